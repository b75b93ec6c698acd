//! Data statements. Their shape depends on the declarations, so here they are only a heading and a flat list.

mod statement;

use std::ops::Range;

use logos::Logos;

use super::scanner::Scanner;
use super::token::{extend, skip_comment, start_word};
use super::{Constant, Name, continues_name};
use crate::interval::{DecimalError, parse_decimal};
use crate::syntax::{Diagnostic, Span, quoted};
pub(crate) use statement::Inclusion;
pub(super) use statement::{OpenData, is_at_end, statement};

/// Each item is compared with the default symbol, so that has at most this many bytes.
const LONGEST_SYMBOL: usize = 64;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n,]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Token {
    /// A number, or a string without quotes.
    #[regex(r"[A-Za-z0-9_.+\-]+", |lexer| extend(lexer, continues_word))]
    #[regex(r"[^\x00-\x7f]", |lexer| start_word(lexer, continues_word))]
    Word,
    #[regex(r"'([^'\n]|'')*'")]
    #[regex(r#""([^"\n]|"")*""#)]
    Quoted,
    #[token("/*", skip_comment)]
    Stray,
    #[regex(":?=")]
    Assign,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("*")]
    Star,
    #[regex(r"[(\[]")]
    Open,
    #[regex(r"[)\]]")]
    Close,
    /// A default symbol that is no other token.
    Symbol,
}

fn continues_word(character: char) -> bool {
    continues_name(character) || matches!(character, '.' | '+' | '-')
}

#[derive(Debug, PartialEq)]
pub(crate) enum DatumKind {
    Value(Constant),
    /// The default symbol, which stands for no value. If it is a word, it may be a subscript too.
    Gap(Option<Constant>),
    /// A list in brackets. `None` is a `*`.
    Template(Vec<Option<Constant>>),
    Transpose,
    Colon,
    Assign,
}

#[derive(Debug)]
pub(crate) struct Datum {
    pub kind: DatumKind,
    pub span: Span,
    /// Whether it looks like the whole part of a number with a decimal comma.
    pub has_comma: bool,
}

impl Datum {
    /// What it is in a place where no value of a parameter is due.
    pub fn label(&self) -> Option<&Constant> {
        match &self.kind {
            DatumKind::Value(label) | DatumKind::Gap(Some(label)) => Some(label),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Subject {
    Set(Name, Span),
    /// A parameter, or the start values of a variable.
    Values(Name, Span),
    /// Several of those side by side, and perhaps the set of their subscripts.
    Columns(Option<(Name, Span)>, Vec<(Name, Span)>),
}

impl Subject {
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Set(name, _) | Self::Values(name, _) => vec![*name],
            Self::Columns(set, columns) => set.iter().chain(columns).map(|&(name, _)| name).collect(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Data {
    pub subject: Subject,
    pub default: Option<(Constant, Span)>,
    pub items: Vec<Datum>,
    pub warning: Option<Diagnostic>,
}

/// A change to the stack of default symbols.
#[derive(Debug)]
pub(crate) enum SymbolChange {
    /// With `None`, every item is a value.
    Push(Option<String>),
    Pop,
}

/// Whether a character ends an item, whatever that item is.
fn is_delimiter(character: char) -> bool {
    character.is_whitespace() || ",;:=#()[]'\"".contains(character)
}

pub(crate) fn check_default_symbol(symbol: &str, span: Span) -> Result<(), Diagnostic> {
    if symbol.len() > LONGEST_SYMBOL || symbol.contains(is_delimiter) || symbol.contains("/*") {
        return Err(Diagnostic::error(format!("{} is not supported as a `defaultsym`", quoted(symbol)))
            .label(span, "it must be one short item of data"));
    }
    Ok(())
}

/// Reads what follows `word`, which is `defaultsym` or `nodefaultsym`.
pub(super) fn symbol_change(scanner: &mut Scanner, word: &str) -> Result<SymbolChange, Diagnostic> {
    let change = match peek(scanner) {
        _ if word == "nodefaultsym" => SymbolChange::Push(None),
        None | Some((Token::Semicolon, _)) => SymbolChange::Pop,
        Some((token, mut place)) => {
            let symbol = if token == Token::Quoted {
                scanner.unquoted(place.clone())
            } else {
                place.end += scanner.text[place.end..].find(is_delimiter).unwrap_or(0);
                scanner.text[place.clone()].to_owned()
            };
            scanner.at = place.end;
            check_default_symbol(&symbol, scanner.file.span(place))?;
            SymbolChange::Push(Some(symbol).filter(|symbol| !symbol.is_empty()))
        }
    };
    scanner.expect_semicolon().map(|()| change)
}

fn peek(scanner: &Scanner) -> Option<(Token, Range<usize>)> {
    let mut lexer = Token::lexer(scanner.text);
    lexer.bump(scanner.at);
    Some((lexer.next()?.unwrap_or(Token::Stray), lexer.span()))
}

fn next(scanner: &mut Scanner) -> Result<(Token, Range<usize>), Diagnostic> {
    let (mut token, mut place) = peek(scanner).ok_or_else(|| scanner.missing_semicolon())?;
    let is_word = token == Token::Word && &scanner.text[place.clone()] != "include";
    if is_word && scanner.starts_statement(place.start, place.end) && opens_data(scanner, &place) {
        return Err(scanner.missing_semicolon());
    }
    // The default symbol is one token even if it is no word, like `?` or `n/a`.
    if let Some(symbol) = scanner.default_symbol
        && let Some(rest) = scanner.text[place.start..].strip_prefix(symbol)
        && rest.starts_with(is_delimiter)
        && (token == Token::Stray || symbol.len() > place.len())
    {
        (token, place.end) = (Token::Symbol, place.start + symbol.len());
    }
    scanner.at = place.end;
    scanner.charge(1, place.clone())?;
    if token == Token::Stray {
        return Err(scanner.stray(place.start));
    }
    Ok((token, place))
}

/// Whether a word is followed by a declared name, and so is no member of a set.
fn opens_data(scanner: &Scanner, word: &Range<usize>) -> bool {
    let mut lexer = Token::lexer(&scanner.text[word.end..]);
    lexer.next() == Some(Ok(Token::Colon)) || scanner.names.is_declared(lexer.slice())
}

/// `None` at the end of the statement.
fn datum(scanner: &mut Scanner) -> Result<Option<Datum>, Diagnostic> {
    let (token, place) = next(scanner)?;
    let kind = match token {
        Token::Semicolon => return Ok(None),
        Token::Assign => DatumKind::Assign,
        Token::Colon => DatumKind::Colon,
        Token::Open => template(scanner)?,
        _ => value_or_gap(scanner, token, place.clone())?,
    };
    let has_comma = matches!(kind, DatumKind::Value(Constant::Integer(_)))
        && matches!(scanner.text.as_bytes()[place.end..], [b',', b'0'..=b'9', ..])
        && !scanner.text[..place.start].ends_with(',');
    Ok(Some(Datum { kind, span: scanner.file.span(place.start..scanner.at), has_comma }))
}

fn value_or_gap(scanner: &mut Scanner, token: Token, place: Range<usize>) -> Result<DatumKind, Diagnostic> {
    let word = &scanner.text[place.clone()];
    if scanner.default_symbol == Some(word) {
        // Among subscripts, a `.` is far more often a slip than a member.
        let is_label = token == Token::Word && word != ".";
        return Ok(DatumKind::Gap(is_label.then(|| constant(scanner, token, place).ok()).flatten()));
    }
    let value = constant(scanner, token, place.clone())?;
    if let Some(symbol) = scanner.default_symbol.filter(|&symbol| symbol != ".")
        && parse_decimal(symbol).is_ok_and(|number| value.rational() == Some(number))
    {
        return Err(Diagnostic::error(format!("cannot decide whether this is the `defaultsym` {}", quoted(symbol)))
            .label(scanner.file.span(place), "it is the same number, written another way"));
    }
    Ok(DatumKind::Value(value))
}

fn template(scanner: &mut Scanner) -> Result<DatumKind, Diagnostic> {
    let (start, mut components) = (scanner.at, Vec::new());
    loop {
        match next(scanner)? {
            (Token::Close, end) if scanner.text[start..end.start].trim() == "tr" => return Ok(DatumKind::Transpose),
            (Token::Close, _) => return Ok(DatumKind::Template(components)),
            (Token::Star, _) => components.push(None),
            (token, place) => components.push(Some(constant(scanner, token, place)?)),
        }
    }
}

fn constant(scanner: &mut Scanner, token: Token, place: Range<usize>) -> Result<Constant, Diagnostic> {
    let word = &scanner.text[place.clone()];
    let unexpected = |label| {
        Diagnostic::error(format!("unexpected {}", quoted(word))).label(scanner.file.span(place.clone()), label)
    };
    match (token, word) {
        (Token::Quoted, _) => Ok(Constant::Text(scanner.string(place))),
        (Token::Word, "Infinity" | "+Infinity") => Ok(Constant::Infinity),
        (Token::Word, "-Infinity") => Ok(Constant::MinusInfinity),
        (Token::Word, _) if parse_decimal(word) != Err(DecimalError::Malformed) => scanner.number(place),
        (Token::Word, _) if word.contains("..") => Err(unexpected("a range belongs in the model, not in data")),
        (Token::Word, _) => Ok(Constant::Text(scanner.names.intern(word))),
        _ => Err(unexpected("expected a number or a string")),
    }
}
