//! The place from which the next statement of a file is read.

use super::{Mode, Parser};
use crate::syntax::ampl::scanner::Scanner;
use crate::syntax::ampl::token::Token;
use crate::syntax::ampl::{Names, Reading, Statement, data};
use crate::syntax::{Diagnostic, FileId, Span};

/// A place in a file, between two statements.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub file: FileId,
    at: usize,
    /// Where its statements end, if that is before the end of the file.
    end: Option<usize>,
    mode: Mode,
    /// Whether `display`, `print` and `printf` are read, and not just passed over.
    pub reads_printing: bool,
}

impl Cursor {
    pub fn new(file: FileId, mode: Mode) -> Self {
        Self { file, at: 0, end: None, mode, reads_printing: false }
    }

    /// Leaves out the statements from `later` on.
    pub fn end_at(&mut self, later: Self) {
        self.end = Some(later.at);
    }

    /// Whether only data have come since `data;`.
    pub fn is_in_data(&self) -> bool {
        self.mode == Mode::Data
    }

    fn own_part<'a>(&self, text: &'a str) -> &'a str {
        &text[..self.end.unwrap_or(text.len())]
    }

    /// Whether the rest of the file could print. It goes by words alone.
    pub fn may_print(&self, text: &str) -> bool {
        ["display", "print", "include", "commands"].iter().any(|word| self.own_part(text)[self.at..].contains(word))
    }

    /// The names of all files that the rest of this one could read. It goes by words alone, so some may name no file.
    pub fn named_files(&self, text: &str, reading: &mut Reading) -> Vec<String> {
        let (text, names) = (self.own_part(text), &mut Names::default());
        let mut scanner = Scanner { file: self.file, text, at: self.at, names, reading, default_symbol: None };
        let mut found = Vec::new();
        loop {
            let (start, token, end) = scanner.advance();
            if token == Token::End || scanner.charge(1, start..end).is_err() {
                return found;
            }
            if matches!(&text[start..end], "model" | "data" | "include" | "commands") {
                found.extend(scanner.file_name());
                // The word after a member called `data` may be an `include`.
                scanner.at = end;
            }
        }
    }

    /// The next statement and the place of its first word. After an error it goes on with the one that follows.
    /// `default_symbol` stands for no value in data.
    pub fn next(
        &mut self,
        text: &str,
        names: &mut Names,
        reading: &mut Reading,
        default_symbol: Option<&str>,
    ) -> Option<(Span, Result<Statement, Diagnostic>)> {
        let text = self.own_part(text);
        let scanner = Scanner { file: self.file, text, at: self.at, names, reading, default_symbol };
        let Self { mode, reads_printing, .. } = *self;
        let mut parser =
            Parser { scanner, mode, reads_printing, depth: 0, open_blocks: 0, is_between_statements: false };
        let span = parser.scanner.peek_span();
        let is_out_of_items = parser.scanner.reading.is_inside_data() && data::is_at_end(&parser.scanner);
        if is_out_of_items || parser.scanner.is_exhausted() {
            return None;
        }
        if let Err(error) = parser.scanner.reading.deadline.check() {
            self.end_at(*self);
            return (!span.range().is_empty()).then_some((span, Err(error)));
        }
        let statement = match parser.scanner.reading.open_data.take() {
            Some(open) => data::statement(&mut parser.scanner, open),
            None if parser.scanner.is_at_end() => Ok(Statement::Unread(parser.after_end(span)?)),
            None => parser.statement(),
        };
        if statement.is_err() {
            parser.recover(span);
        }
        (self.at, self.mode) = (parser.scanner.at, parser.mode);
        Some((span, statement))
    }
}
