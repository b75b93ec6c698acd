//! What the reading of a model carries from one statement to the next, and from file to file.

use super::data::{Datum, OpenData};
use crate::syntax::{Deadline, Diagnostic, FileId};

pub(crate) struct Reading {
    /// The tokens read so far.
    pub(super) tokens: usize,
    pub(super) deadline: Deadline,
    /// A data statement that an `include` has interrupted. The next items of any file go on with it.
    pub(super) open_data: Option<OpenData>,
}

impl Reading {
    pub fn new(deadline: Deadline) -> Self {
        Self { tokens: 0, deadline, open_data: None }
    }

    /// For statements that will be read again, so that their tokens count once.
    pub fn lookahead(&self) -> Self {
        Self { tokens: self.tokens, ..Self::new(self.deadline.clone()) }
    }

    pub fn is_inside_data(&self) -> bool {
        self.open_data.is_some()
    }

    /// Adds to the interrupted data statement.
    pub fn add_items(&mut self, items: impl IntoIterator<Item = Datum>) {
        if let Some(open) = &mut self.open_data {
            open.items.extend(items);
        }
    }

    /// Fails if a data statement that began in this file is still open.
    pub fn end_file(&mut self, file: FileId) -> Result<(), Diagnostic> {
        match self.open_data.take_if(|open| open.keyword.file == file) {
            Some(open) => Err(Diagnostic::error("a `;` is missing").label(open.keyword, "this statement has no end")),
            None => Ok(()),
        }
    }
}
