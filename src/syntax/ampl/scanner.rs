//! Reads tokens one by one, and gives each word the meaning that it has at its place.

use std::ops::Range;

use logos::Logos;

use super::letters::misplaced;
use super::token::Token;
use super::{Constant, Name, Names, Reading, Relation};
use crate::syntax::{Diagnostic, FileId, Span, stray_character};

/// The most tokens in all the files of a model. It bounds the memory that syntax trees take.
const MOST_TOKENS: usize = 8_000_000;

/// The functions that need no brackets around an indexing expression.
const SET_FUNCTIONS: [&str; 4] = ["card", "first", "last", "arity"];

/// The commands that print, and may have an indexing.
pub(super) const PRINTING: [&str; 7] = ["display", "_display", "csvdisplay", "print", "printf", "expand", "solexpand"];

pub(super) type Spanned = (usize, Token, usize);

pub(super) struct Scanner<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub at: usize,
    pub names: &'a mut Names,
    pub reading: &'a mut Reading,
    /// What stands for no value in data.
    pub default_symbol: Option<&'a str>,
}

impl<'a> Scanner<'a> {
    /// The next token as the lexer gives it.
    pub fn peek(&self) -> Spanned {
        let mut lexer = Token::lexer(self.text);
        lexer.bump(self.at);
        match lexer.next() {
            Some(token) => (lexer.span().start, token.unwrap_or(Token::Stray), lexer.span().end),
            None => (self.text.len(), Token::End, self.text.len()),
        }
    }

    pub fn peek_text(&self) -> &'a str {
        let (start, _, end) = self.peek();
        &self.text[start..end]
    }

    pub fn peek_span(&self) -> Span {
        let (start, _, end) = self.peek();
        self.file.span(start..end)
    }

    pub fn advance(&mut self) -> Spanned {
        let token = self.peek();
        self.at = token.2;
        token
    }

    /// Passes over the next token if it is written so.
    pub fn take(&mut self, text: &str) -> bool {
        let (start, _, end) = self.peek();
        let is_next = &self.text[start..end] == text;
        if is_next {
            self.at = end;
        }
        is_next
    }

    /// Whether the file has no more statements, or says `end;`.
    pub fn is_at_end(&mut self) -> bool {
        let start = self.at;
        let says_end = self.take("end") && self.take(";");
        let is_at_end = says_end || self.peek().1 == Token::End;
        self.at = start;
        is_at_end
    }

    pub fn is_exhausted(&self) -> bool {
        self.reading.tokens > MOST_TOKENS
    }

    pub fn charge(&mut self, tokens: usize, place: Range<usize>) -> Result<(), Diagnostic> {
        self.reading.deadline.check()?;
        self.reading.tokens += tokens;
        if self.is_exhausted() {
            let limit = format!("a model and its data may have {} million tokens", MOST_TOKENS / 1_000_000);
            return Err(Diagnostic::error("the model is too long").at(self.file.span(place)).note(limit));
        }
        Ok(())
    }

    pub fn number(&mut self, place: Range<usize>) -> Result<Constant, Diagnostic> {
        let number = Constant::number(&self.text[place.clone()], self.file.span(place.clone()))?;
        self.charge(number.words(), place)?;
        Ok(number)
    }

    pub fn string(&mut self, place: Range<usize>) -> Name {
        self.names.intern(&self.unquoted(place))
    }

    pub fn unquoted(&self, place: Range<usize>) -> String {
        let (quote, inside) = self.text[place.start..place.end - 1].split_at(1);
        inside.replace(&quote.repeat(2), quote).replace("\\\n", "\n")
    }

    /// The error for text that is no token.
    pub fn stray(&self, start: usize) -> Diagnostic {
        if self.text[start..].starts_with("/*") {
            return Diagnostic::error("this comment has no closing `*/`").at(self.file.span(start..start + 2));
        }
        if self.text[start..].starts_with('|') {
            let error = Diagnostic::error("unexpected character `|`").at(self.file.span(start..start + 1));
            return error.note("an absolute value is written `abs(x)`");
        }
        let character = self.text[start..].chars().next().filter(|character| !character.is_ascii());
        let own = character.and_then(|found| misplaced(found, self.file.span(start..start + found.len_utf8())));
        own.unwrap_or_else(|| stray_character(self.text, self.file.span(start..start)))
    }

    /// The next token for the grammar. Where a declaration `names` something, only a reserved word is no name.
    pub fn token(&mut self, names: bool) -> Result<Spanned, Diagnostic> {
        let (start, token, end) = self.advance();
        self.charge(1, start..end)?;
        let token = match token {
            Token::Word if !names && &self.text[start..end] == "interval" && self.opens_interval() => {
                return self.token(false);
            }
            Token::Word => self.word(&self.text[start..end], names),
            Token::Number => Token::Constant(self.number(start..end)?),
            Token::Quoted => Token::Text(self.string(start..end)),
            Token::Stray | Token::UnclosedComment => return Err(self.stray(start)),
            Token::Factor(_) if self.text[start..].starts_with("//") => {
                return Err(
                    Diagnostic::error("`//` starts no comment").label(self.file.span(start..start + 2), "write `#`")
                );
            }
            other => other,
        };
        Ok((start, token, end))
    }

    fn opens_interval(&self) -> bool {
        matches!(self.peek().1, Token::Open | Token::OpenSquare) && !self.names.is_declared("interval")
    }

    fn word(&mut self, word: &str, names: bool) -> Token {
        if !names && SET_FUNCTIONS.contains(&word) && self.peek().1 == Token::OpenCurly && !self.names.is_declared(word)
        {
            return Token::SetFunction(self.names.intern(word));
        }
        let iteration = || Token::iteration(word).filter(|_| self.peek().1 == Token::OpenCurly);
        let keyword = || Token::keyword(word).filter(|_| !self.names.is_declared(word));
        let special = Token::reserved(word).or_else(|| if names { None } else { iteration().or_else(keyword) });
        special.unwrap_or_else(|| Token::Name(self.names.intern(word)))
    }

    /// Whether the token at `start` is the first of its line, and a word that starts statements.
    pub fn starts_statement(&self, start: usize, end: usize) -> bool {
        let word = &self.text[start..end];
        (Token::opening(word).is_some() || matches!(word, "data" | "solve" | "include" | "for"))
            && self.is_new_line(start, end)
    }

    /// Whether a word is the first of its line, and is not declared.
    pub fn is_new_line(&self, start: usize, end: usize) -> bool {
        let before = self.text[..start].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')) && !self.names.is_declared(&self.text[start..end])
    }

    /// Whether the word that was just read is the first of its line, and the name of a new constraint.
    fn starts_constraint(&mut self, start: usize, end: usize) -> bool {
        let word = &self.text[start..end];
        self.is_new_line(start, end)
            && match self.peek().1 {
                Token::Colon => true,
                Token::OpenCurly => !PRINTING.contains(&word) && matches!(self.word(word, false), Token::Name(_)),
                _ => false,
            }
    }

    /// Whether the rest of the statement is one comparison, as the body of a constraint is. It consumes nothing.
    ///
    /// A comma or a string shows a list to print. A `>` before a name that is not declared redirects that.
    pub fn is_at_comparison(&mut self) -> bool {
        let (start, mut open, mut has_relation) = (self.at, 0, false);
        let is_comparison = loop {
            let (from, token, to) = self.advance();
            // The condition of an `if` counts as a bracket.
            let word = &self.text[from..to];
            open += token.nesting() + isize::from(word == "if") - isize::from(word == "then");
            match token {
                Token::Semicolon | Token::End => break has_relation,
                _ if open > 0 => {}
                Token::Comma | Token::Quoted => break false,
                Token::Relation(Relation::Greater) => {
                    break has_relation || self.peek().1 == Token::Number || self.names.is_declared(self.peek_text());
                }
                Token::Relation(_) | Token::Equals => has_relation = true,
                _ => {}
            }
        };
        self.at = start;
        is_comparison
    }

    /// Passes over the rest of a statement. Without its `;`, it stops before the next statement and fails.
    pub fn skip_statement(&mut self) -> Result<(), Diagnostic> {
        loop {
            let before = self.at;
            match self.advance() {
                (_, Token::Semicolon | Token::End, _) => return Ok(()),
                (start, Token::UnclosedComment, _) => return Err(self.stray(start)),
                (start, Token::Stray, _) if self.text[start..].starts_with(['\'', '"']) => {
                    return Err(self.stray(start));
                }
                (start, Token::Word, end)
                    if self.starts_statement(start, end) || self.starts_constraint(start, end) =>
                {
                    self.at = before;
                    return Err(self.missing_semicolon());
                }
                _ => {}
            }
        }
    }

    /// Passes over the rest of a statement, and gives what `inspect` finds in it.
    pub fn skim<T>(&mut self, inspect: impl FnOnce(&mut Self) -> T) -> Result<T, Diagnostic> {
        let start = self.at;
        self.skip_statement()?;
        let end = std::mem::replace(&mut self.at, start);
        let found = inspect(self);
        self.at = end;
        Ok(found)
    }

    pub fn missing_semicolon(&self) -> Diagnostic {
        Diagnostic::error("a `;` is missing").label(self.file.span(self.at..self.at), "expected `;`")
    }

    pub fn expect_semicolon(&mut self) -> Result<(), Diagnostic> {
        if self.take(";") || self.peek().1 == Token::End { Ok(()) } else { Err(self.missing_semicolon()) }
    }

    /// The name of a file, in quotes or bare.
    pub fn file_name(&mut self) -> Result<String, Diagnostic> {
        let (start, token, end) = self.advance();
        if token == Token::Quoted {
            return Ok(self.unquoted(start..end));
        }
        let name = self.text[start..].split([' ', '\t', '\n', ';']).next().unwrap_or("");
        if name.is_empty() || name.starts_with(['(', '$']) {
            return Err(Diagnostic::error("expected the name of a file")
                .label(self.file.span(start..end), "write it out, in quotes if it holds a space"));
        }
        self.at = start + name.len();
        Ok(name.to_owned())
    }
}
