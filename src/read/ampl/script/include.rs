//! Finds and reads the files that a script names.

use std::path::{Path, PathBuf};

use super::{Script, is_table};
use crate::read::ampl::Result;
use crate::read::ampl::commands::without_dots;
use crate::read::ampl::state::{State, locate};
use crate::syntax::ampl::{Cursor, Inclusion, Mode, Reading};
use crate::syntax::{Diagnostic, Sources, quoted, read_bytes};

const MOST_INCLUDE_DEPTH: usize = 32;
const MOST_INCLUDES: usize = 1000;

fn refusal(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot include {}: {cause}", quoted(name)))
}

fn true_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl State {
    /// The folders of `ampl_include` come first. A path is tried beside the including file, then in the current folder.
    fn find_file(&self, name: &str, from: Option<&Path>) -> Result<PathBuf> {
        let from = from.ok_or_else(|| refusal(name, "the model does not come from a file"))?;
        for place in self.options.places_of(name)?.into_iter().chain([PathBuf::from(name)]) {
            if let Some(&span) = self.written.get(&without_dots(&place)) {
                let error = refusal(name, "the script changes it first");
                return Err(error.label(span, "this is not run: a model writes no file"));
            }
            match [from.with_file_name("").join(&place), place].into_iter().find(|path| path.exists()) {
                Some(path) if path.is_file() => return Ok(path),
                Some(_) => return Err(refusal(name, "it is not a plain file")),
                None => {}
            }
        }
        Err(refusal(name, "there is no such file"))
    }

    /// Adds to `files` those that the text from `cursor` on names, directly or not. No statement is run.
    pub(super) fn list_files(
        &self,
        (cursor, text): (Cursor, &str),
        from: Option<&Path>,
        reading: &mut Reading,
        files: &mut Vec<PathBuf>,
    ) {
        for name in cursor.named_files(text, reading) {
            let Ok(path) = self.find_file(&name, from) else { continue };
            if files.contains(&path) || files.len() > MOST_INCLUDES {
                continue;
            }
            files.push(path.clone());
            let mut sources = Sources::default();
            if !is_table(&path)
                && let Ok(file) = read_bytes(&path).and_then(|(name, bytes)| sources.add(&name, &bytes))
            {
                self.list_files((Cursor::new(file, Mode::Model), sources.text(file)), Some(&path), reading, files);
            }
        }
    }
}

impl Script<'_> {
    pub(super) fn include(&mut self, name: &str, mode: Mode, from: Option<&Path>) -> Result<()> {
        let path = self.state.find_file(name, from)?;
        let (own, other) = (from.map(true_path), true_path(&path));
        self.includes += 1;
        if self.open.iter().chain(&own).any(|open| *open == other) {
            return Err(refusal(name, "it includes itself"));
        } else if self.open.len() == MOST_INCLUDE_DEPTH || self.includes > MOST_INCLUDES {
            return Err(refusal(name, &format!("the limit is {MOST_INCLUDES} includes, {MOST_INCLUDE_DEPTH} deep")));
        }
        self.open.extend(own);
        let outcome = self.run_path(&path, mode);
        self.open.pop();
        outcome
    }

    /// GMPL has no `include`, so two plain words that name no file are members, as in `set A := include exclude;`.
    pub(super) fn include_items(&mut self, inclusion: Inclusion, from: Option<&Path>) -> Result<()> {
        let Inclusion { name, span, as_members } = inclusion;
        let Some(members) = as_members.filter(|_| self.state.find_file(&name, from).is_err()) else {
            return self.include(&name, Mode::Data, from).map_err(|error| locate(error, span));
        };
        let warning = Diagnostic::warning(format!("there is no file {} to include", quoted(&name)));
        self.state.warn(warning.label(span, "these are read as two items of data; if they are, write `'include'`"));
        self.reading.add_items(members);
        Ok(())
    }
}
