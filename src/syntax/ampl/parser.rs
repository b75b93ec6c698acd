//! Splits a file into statements. The grammar reads each, but for the frames of compound commands.
//!
//! It goes one statement at a time, since each may change how the next is read.

mod compound;
mod cursor;
mod printing;

use lalrpop_util::ParseError;

use super::data::OpenData;
use super::explain::{explain, unsupported_statement};
use super::grammar::PhraseParser;
use super::scanner::{PRINTING, Scanner, Spanned};
use super::statement::Phrase;
use super::token::Token;
use super::{Command, Meaning, Statement, Style, data, setting};
use crate::syntax::{Diagnostic, Span};
pub(crate) use cursor::Cursor;

/// The commands that leave the problem as it is, beside those that print.
const PASSED_OVER: [&str; 6] = ["show", "xref", "write", "close", "suffix", "unload"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Model,
    Data,
    /// A command has followed data. A statement about a declared name is still data.
    AfterData,
}

fn writing(file: Option<String>, span: Span) -> Command {
    file.map_or(Command::PassedOver, |file| Command::Write(file, span))
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    mode: Mode,
    reads_printing: bool,
    depth: u32,
    open_blocks: isize,
    /// Whether the statement with an error has been read to its end.
    is_between_statements: bool,
}

impl Parser<'_> {
    /// Whether the first word of a statement is the name of a constraint, though a command may have it too.
    fn names_constraint(&mut self, word: &str, next: &str) -> bool {
        match next {
            _ if Token::opening(word).is_some() => false,
            ":" => !PRINTING.contains(&word) || self.scanner.is_at_comparison(),
            "{" => !PRINTING.contains(&word) && !matches!(word, "for" | "repeat" | "if"),
            _ => false,
        }
    }

    /// Text after `end;` is not read. It gets a warning if it starts like a statement, as when files are joined.
    fn after_end(&mut self, end: Span) -> Option<Diagnostic> {
        let has_ended = self.scanner.take("end") && self.scanner.take(";");
        let (word, span) = (self.scanner.peek_text(), self.scanner.peek_span());
        self.scanner.at = self.scanner.text.len();
        (has_ended && (word == "data" || Token::opening(word).is_some())).then(|| {
            let warning = Diagnostic::warning("the text after `end;` is not read");
            warning.label(span, "this looks like a statement").label(end, "the file ends here")
        })
    }

    /// `display {i in I}: x[i] <= 1;` is a command, but it may be meant as a constraint.
    fn printing_passed_over(&mut self, word: &str, span: Span) -> Result<Command, Diagnostic> {
        let is_like_constraint = self.scanner.peek().1 == Token::OpenCurly && self.scanner.is_at_comparison();
        let command = writing(self.scanner.skim(setting::redirection)?, span);
        if !is_like_constraint {
            return Ok(command);
        }
        let warning = Diagnostic::warning(format!("this is read as the command `{word}`"));
        Ok(Command::Doubtful(warning.label(span, "a constraint of this name needs `subject to`")))
    }

    fn recover(&mut self, first: Span) {
        let scanner = &mut self.scanner;
        scanner.at = scanner.at.max(first.end as usize);
        if !self.is_between_statements && !scanner.text[..scanner.at].ends_with(';') {
            // Only the first error of a statement is reported.
            let _ = scanner.skip_statement();
        }
        while self.open_blocks > 0 {
            match scanner.advance().1 {
                Token::End => break,
                token @ (Token::OpenCurly | Token::CloseCurly) => self.open_blocks += token.nesting(),
                _ => {}
            }
        }
    }

    fn statement(&mut self) -> Result<Statement, Diagnostic> {
        let (start, token, end) = self.scanner.advance();
        self.scanner.charge(1, start..end)?;
        let (word, span) = (&self.scanner.text[start..end], self.scanner.file.span(start..end));
        let next = self.scanner.peek_text();
        let is_about_data = next == ":" || next == "default" || self.scanner.names.is_declared(next);
        if matches!(word, "set" | "param" | "var")
            && (self.mode == Mode::Data || (self.mode == Mode::AfterData && is_about_data))
        {
            let hint = |error: Diagnostic| error.note("this is read as data: a declaration needs `model;` before it");
            let open = OpenData { keyword: span, is_set: word == "set", items: Vec::new() };
            return data::statement(&mut self.scanner, open)
                .map_err(|error| if is_about_data { error } else { hint(error) });
        }
        if matches!(word, "defaultsym" | "nodefaultsym") && !self.names_constraint(word, next) {
            if self.mode == Mode::Model {
                return Err(Diagnostic::error(format!("`{word}` belongs after `data;`, or in a data file")).at(span));
            }
            return data::symbol_change(&mut self.scanner, word).map(Statement::DefaultSymbol);
        }
        if self.mode == Mode::Data && !matches!(word, ";" | "include") {
            self.mode = Mode::AfterData;
        }
        let command = match word {
            ";" => Command::PassedOver,
            _ if token == Token::Word && self.names_constraint(word, next) => {
                return self.bare_constraint(start);
            }
            // Alone, these only print.
            "check" | "objective" | "drop" | "restore" | "fix" | "unfix" | "problem" if self.scanner.take(";") => {
                Command::PassedOver
            }
            "model" | "data" | "include" | "commands" => return self.include(word),
            "reset" => return self.reset(),
            "for" => self.for_loop(span)?,
            "repeat" => self.repeat(span)?,
            "if" => self.branch(span)?,
            "break" => self.scanner.expect_semicolon().map(|()| Command::Break(span))?,
            "continue" => self.scanner.expect_semicolon().map(|()| Command::Continue(span))?,
            "solve" | "quit" | "exit" => self.scanner.skip_statement().map(|()| Command::Solve)?,
            "shell" => {
                self.scanner.skip_statement()?;
                Command::Doubtful(Diagnostic::warning("`shell` is not run").at(span))
            }
            "option" | "options" => self.scanner.skim(setting::options)??,
            "remove" => writing(self.scanner.skim(|scanner| scanner.file_name().ok())?, span),
            "display" if self.reads_printing => self.printing(Style::Display)?,
            "print" if self.reads_printing => self.printing(Style::Print)?,
            "printf" if self.reads_printing => self.printing(Style::Printf)?,
            _ if PRINTING.contains(&word) => self.printing_passed_over(word, span)?,
            _ if PASSED_OVER.contains(&word) => writing(self.scanner.skim(setting::redirection)?, span),
            _ if let Some(error) = unsupported_statement(word, span) => {
                if matches!(word, "function" | "node" | "arc") {
                    self.give_up_on(next);
                }
                return Err(error);
            }
            _ if let Some(opening) = Token::opening(word) => {
                if word.starts_with("subj") && !self.scanner.take("to") {
                    return Err(Diagnostic::error(format!("expected `to` after `{word}`")).at(self.scanner.peek_span()));
                }
                return self.simple((start, opening, end));
            }
            _ => return self.bare_constraint(start),
        };
        Ok(Statement::Command(command))
    }

    fn give_up_on(&mut self, word: &str) {
        if !self.scanner.names.is_declared(word) {
            let name = self.scanner.names.intern(word);
            self.scanner.names.define(name, Meaning::Faulty);
        }
    }

    /// `subject to` may be left out.
    fn bare_constraint(&mut self, start: usize) -> Result<Statement, Diagnostic> {
        self.scanner.at = start;
        self.simple((start, Token::SubjectTo, start))
    }

    fn simple(&mut self, opening: Spanned) -> Result<Statement, Diagnostic> {
        let declares = matches!(opening.1, Token::Declare(_) | Token::Optimize(_) | Token::SubjectTo);
        let has_keyword = opening.0 < opening.2;
        let name = self.scanner.peek_text();
        let read = || {
            let mut tokens = vec![opening, self.scanner.token(declares)?];
            while !matches!(tokens[tokens.len() - 1].1, Token::Semicolon | Token::End) {
                tokens.push(self.scanner.token(false)?);
            }
            Ok(tokens)
        };
        match { read }().and_then(|tokens| self.phrase(&tokens)) {
            Ok(Phrase::Declaration(declaration)) => Ok(Statement::Declaration(declaration)),
            Ok(Phrase::Check(check)) => Ok(Statement::Check(check)),
            Ok(Phrase::Change(change)) => Ok(Statement::Command(Command::Change(Box::new(change)))),
            Ok(Phrase::Loop(_) | Phrase::Condition(_)) => unreachable!("the first token decides the kind of phrase"),
            Err(error) => {
                if declares && has_keyword {
                    self.give_up_on(name);
                }
                Err(error)
            }
        }
    }

    fn phrase(&mut self, tokens: &[Spanned]) -> Result<Phrase, Diagnostic> {
        let outcome = PhraseParser::new().parse(self.scanner.file, tokens.iter().cloned().map(Ok));
        outcome.map(|phrase| *phrase).map_err(|error| {
            if let ParseError::UnrecognizedToken { token: (start, _, end), .. } = error
                && start > tokens[0].0
                && self.scanner.starts_statement(start, end)
            {
                let before = tokens.iter().rfind(|token| token.0 < start).map_or(start, |token| token.2);
                (self.scanner.at, self.is_between_statements) = (before, true);
                return self.scanner.missing_semicolon();
            }
            explain(&self.scanner, tokens, error)
        })
    }

    fn include(&mut self, word: &str) -> Result<Statement, Diagnostic> {
        let mode = match word {
            "data" => Mode::Data,
            "include" => self.mode,
            _ => Mode::Model,
        };
        if matches!(word, "model" | "data") && self.depth == 0 && self.scanner.take(";") {
            self.mode = mode;
            return Ok(Statement::Command(Command::PassedOver));
        }
        let name = self.scanner.file_name()?;
        self.scanner.take(";");
        Ok(Statement::Include(name, mode))
    }

    fn reset(&mut self) -> Result<Statement, Diagnostic> {
        if self.scanner.take("options") {
            return self.scanner.expect_semicolon().map(|()| Statement::Command(Command::ResetOptions));
        }
        if self.scanner.take("problem") {
            self.scanner.take("Initial");
            return self.scanner.expect_semicolon().map(|()| Statement::Command(Command::ResetProblem));
        }
        if !self.scanner.take("data") {
            self.mode = Mode::Model;
            return self.scanner.expect_semicolon().map(|()| Statement::Reset);
        }
        let mut names = Vec::new();
        while self.scanner.peek().1 == Token::Word {
            if let (start, Token::Name(name), end) = self.scanner.token(true)? {
                names.push((name, self.scanner.file.span(start..end)));
            }
            self.scanner.take(",");
        }
        self.scanner.expect_semicolon().map(|()| Statement::ResetData(names))
    }
}
