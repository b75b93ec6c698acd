//! Cuts the text into statements, and these into tokens.
//!
//! GAMS needs this layer above its lexer: a `;` may be left out before a keyword, and a description needs no
//! quotes. Statements that are parsed one by one also give several errors in one run.

use logos::{Lexer, Logos};

use super::token::{Keyword, Token, keyword};
use super::{Place, Text};
use crate::syntax::{Deadline, Diagnostic, quoted};

/// The most brackets that may be open at once.
const DEEPEST: isize = 10_000;

/// The most tokens in a file. The largest models of GLOBALLib have about a million.
const MOST_TOKENS: usize = 10_000_000;

pub(super) type Spanned = (usize, Token, usize);

/// Why a statement has no tokens to parse.
pub(super) enum Fault {
    Local(Diagnostic),
    /// What follows would only give more errors of the same cause.
    Fatal(Diagnostic),
}

pub(super) struct Scanner<'a> {
    text: &'a Text,
    lexer: Lexer<'a, Token>,
    /// A token that was read too early.
    pending: Option<Spanned>,
    tokens: usize,
    deadline: &'a Deadline,
    /// The name and the value of each option so far.
    pub options: Vec<(Place, Place)>,
}

fn place((start, _, end): Spanned) -> Place {
    Place::new(start..end)
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a Text, deadline: &'a Deadline) -> Self {
        Self { text, lexer: Token::lexer(&text.lowercase), pending: None, tokens: 0, deadline, options: Vec::new() }
    }

    fn next(&mut self) -> Option<Spanned> {
        self.pending.take().or_else(|| {
            self.tokens += 1;
            let token = self.lexer.next().filter(|_| self.tokens <= MOST_TOKENS)?.unwrap_or(Token::Stray);
            Some((self.lexer.span().start, token, self.lexer.span().end))
        })
    }

    fn keyword(&self, token: Spanned) -> Option<Keyword> {
        if token.1 == Token::Name { keyword(self.text.key(place(token))) } else { None }
    }

    /// The next token of the present statement.
    fn next_inside(&mut self) -> Option<Spanned> {
        let token = self.next().filter(|token| token.1 != Token::Semicolon)?;
        if self.keyword(token).is_some() {
            self.pending = Some(token);
            return None;
        }
        Some(token)
    }

    /// Fills `tokens` with the next statement and a `;`, or with nothing if it is one to pass over.
    pub fn statement(&mut self, tokens: &mut Vec<Spanned>) -> Option<Result<(), Fault>> {
        tokens.clear();
        let outcome = self.next().map(|first| self.fill(first, tokens));
        if let Err(error) = self.deadline.check().and_then(|()| self.check_size()) {
            return Some(Err(Fault::Fatal(error)));
        }
        if let Some(&(_, _, end)) = tokens.last() {
            let written = self.lexer.span();
            let is_written = self.pending.is_none() && self.lexer.slice() == ";";
            tokens.push(if is_written {
                (written.start, Token::Semicolon, written.end)
            } else {
                (end, Token::Semicolon, end)
            });
        }
        outcome
    }

    fn check_size(&self) -> Result<(), Diagnostic> {
        let message = || format!("the model is too large: it has more than {MOST_TOKENS} names, numbers and signs");
        if self.tokens > MOST_TOKENS { Err(self.text.error(Place::new(self.lexer.span()), message())) } else { Ok(()) }
    }

    fn fill(&mut self, first: Spanned, tokens: &mut Vec<Spanned>) -> Result<(), Fault> {
        let word = || quoted(self.text.written(place(first)));
        match self.keyword(first) {
            None if first.1 == Token::Semicolon => Ok(()),
            None if first.1 == Token::Star => {
                self.lexer.bump(self.lexer.remainder().find('\n').unwrap_or(0));
                Err(Fault::Local(self.text.error(place(first), "the `*` of a comment must be in the first column")))
            }
            None => self.plain(first, tokens),
            Some(Keyword::Solve) => self.plain((first.0, Token::Solve, first.2), tokens),
            Some(Keyword::Declares(token)) => self.declarations((first.0, token, first.2), tokens),
            Some(Keyword::Kind(kind)) => match self.next() {
                Some(second) if self.keyword(second) == Some(Keyword::Declares(Token::Variables(None))) => {
                    self.declarations((first.0, Token::Variables(Some(kind)), second.2), tokens)
                }
                _ => {
                    let message = format!("expected `Variables` after the reserved word {}", word());
                    Err(Fault::Fatal(self.text.error(place(first), message)))
                }
            },
            Some(keyword @ (Keyword::Option | Keyword::Output)) => self.pass_over(keyword == Keyword::Option),
            Some(Keyword::Indexed) => Err(Fault::Fatal(self.text.indexed(place(first)))),
            Some(Keyword::Refused) => {
                let message = format!("the statement {} is not supported before the solve", word());
                Err(Fault::Fatal(self.text.error(place(first), message)))
            }
        }
    }

    fn plain(&mut self, first: Spanned, tokens: &mut Vec<Spanned>) -> Result<(), Fault> {
        tokens.push(first);
        // A bracket too many makes it negative, and the parser reports that.
        let mut depth = 0isize;
        while let Some(token) = self.next_inside() {
            match token.1 {
                Token::Open | Token::OpenSquare | Token::OpenCurly => depth += 1,
                Token::Close | Token::CloseSquare | Token::CloseCurly => depth -= 1,
                _ => {}
            }
            if depth > DEEPEST {
                let message = format!("brackets are nested more than {DEEPEST} deep");
                return Err(Fault::Fatal(self.text.error(place(token), message)));
            }
            tokens.push(token);
        }
        // An indexed operation such as `sum` cuts the statement short.
        match self.pending.filter(|&next| self.keyword(next) == Some(Keyword::Indexed)) {
            Some(next) => Err(Fault::Fatal(self.text.indexed(place(next)))),
            None => Ok(()),
        }
    }

    fn declarations(&mut self, first: Spanned, tokens: &mut Vec<Spanned>) -> Result<(), Fault> {
        tokens.push(first);
        let mut in_data = false;
        while let Some(token) = self.next_inside() {
            tokens.push(token);
            in_data ^= token.1 == Token::Slash;
            if token.1 == Token::Name && !in_data {
                tokens.extend(self.description(token)?);
            }
        }
        Ok(())
    }

    /// The unquoted text after a name, up to a `,`, a `/`, a `;` or the end of the line.
    fn description(&mut self, name: Spanned) -> Result<Option<Spanned>, Fault> {
        let rest = self.lexer.remainder();
        if rest.starts_with(['(', '[']) {
            return Err(Fault::Fatal(self.text.indexed(place(name))));
        }
        let text = rest.trim_start_matches([' ', '\t']);
        if text.len() == rest.len() || text.starts_with(['"', '\'', '.', '=', '$']) {
            return Ok(None);
        }
        let (start, length) = (name.2 + rest.len() - text.len(), text.find([',', '/', ';', '\n']).unwrap_or(0));
        self.lexer.bump(start + length - name.2);
        Ok((length > 0).then_some((start, Token::Description, start + length)))
    }

    /// Skips a statement that does not change the model, but none that a missing `;` has joined to it.
    fn pass_over(&mut self, is_option: bool) -> Result<(), Fault> {
        let (mut previous, mut depth, mut fault) = (Token::Semicolon, 0, None);
        let mut name = None;
        while let Some(token) = self.next_inside() {
            if is_option && previous == Token::Equals {
                self.options.extend(name.map(|name| (name, place(token))));
            }
            if token.1 == Token::Name {
                name = Some(place(token));
            }
            depth += i32::from(token.1 == Token::Open) - i32::from(token.1 == Token::Close);
            let assigns = token.1 == Token::Equals && depth == 0 && (!is_option || previous == Token::Attribute);
            let word = self.text.key(place(token));
            if assigns || token.1 == Token::Dots {
                let error = self.text.error(place(token), format!("unexpected `{word}`"));
                fault = fault.or(Some(error.note("a `;` may be missing before this statement")));
            } else if is_option && matches!(word, "clear" | "kill") {
                fault = fault.or(Some(self.text.error(place(token), format!("the option `{word}` is not supported"))));
            }
            previous = token.1;
        }
        fault.map_or(Ok(()), |error| Err(Fault::Local(error)))
    }

    /// Reads all that follows the solve. Gives the next solve, and the names in declarations of variables:
    /// GAMS compiles the whole file before it runs any of it, so those act on the first solve too.
    pub fn epilogue(&mut self) -> Result<(Option<Place>, Vec<Place>), Diagnostic> {
        let (mut solve, mut tokens) = (None, Vec::new());
        while let Some(token) = self.next() {
            match self.keyword(token) {
                Some(Keyword::Solve) => solve = solve.or(Some(place(token))),
                // An indexed declaration ends the list, but the names before it have been kept.
                Some(Keyword::Declares(Token::Variables(_))) => drop(self.declarations(token, &mut tokens)),
                _ => {}
            }
        }
        let names = tokens.into_iter().filter(|token| token.1 == Token::Name);
        self.check_size().map(|()| (solve, names.map(place).collect()))
    }
}
