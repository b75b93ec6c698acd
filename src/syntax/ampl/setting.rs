//! Finds what matters in commands that are otherwise passed over: a few options, and the files that they write.
//!
//! The scanner stands after the first word of a command that is known to have an end.

use super::scanner::Scanner;
use super::token::Token;
use super::{Command, Relation};
use crate::syntax::{Diagnostic, Span};

/// The options that bear on how files are read, or on the problem that AMPL would hand to a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionKind {
    DefaultSymbol,
    IncludePath,
    ProjectFixed,
    RelaxIntegrality,
    /// It lets AMPL round numbers or move bounds.
    Tolerance,
}

const OPTIONS: [(&str, OptionKind); 8] = [
    ("defaultsym", OptionKind::DefaultSymbol),
    ("ampl_include", OptionKind::IncludePath),
    ("project_fixed_vars", OptionKind::ProjectFixed),
    ("relax_integrality", OptionKind::RelaxIntegrality),
    ("presolve_eps", OptionKind::Tolerance),
    ("presolve_fixeps", OptionKind::Tolerance),
    ("constraint_drop_tol", OptionKind::Tolerance),
    ("output_precision", OptionKind::Tolerance),
];

/// The names of the only environment that there can be.
const ENVIRONMENTS: [&str; 2] = ["Initial.", "Current."];

#[derive(Debug)]
pub(crate) struct Setting {
    pub name: &'static str,
    pub kind: OptionKind,
    /// `None` if it is computed.
    pub value: Option<String>,
    pub span: Span,
}

/// A name, or a part of a value.
enum Piece {
    Literal(String),
    /// A `$name` or an expression in brackets, with the text that it is known to end in.
    Computed(String),
}

/// Reads what follows `option`.
pub(super) fn options(scanner: &mut Scanner) -> Result<Command, Diagnostic> {
    let mut settings = Vec::new();
    loop {
        let start = scanner.peek().0;
        let pieces: Vec<_> = std::iter::from_fn(|| piece(scanner)).collect();
        if let [name, value @ ..] = &pieces[..]
            && !value.is_empty()
        {
            let span = scanner.file.span(start..scanner.at);
            let value = if let [Piece::Literal(text)] = value { Some(text.clone()) } else { None };
            settings.extend(option_named(name, span)?.map(|(name, kind)| Setting { name, kind, value, span }));
        }
        if !scanner.take(",") {
            return Ok(Command::Options(settings));
        }
    }
}

fn option_named(name: &Piece, span: Span) -> Result<Option<(&'static str, OptionKind)>, Diagnostic> {
    let bare = |name| ENVIRONMENTS.iter().find_map(|prefix| str::strip_prefix(name, prefix)).unwrap_or(name);
    let could_be = |option: &str| match name {
        Piece::Literal(pattern) => bare(pattern).split('*').all(|part| option.contains(part)),
        Piece::Computed(ending) => option.ends_with(ending) || ending.ends_with(option),
    };
    if let Piece::Literal(name) = name
        && !name.contains('*')
    {
        return Ok(OPTIONS.into_iter().find(|option| option.0 == bare(name)));
    }
    match OPTIONS.iter().find(|option| could_be(option.0)) {
        Some((option, _)) => Err(Diagnostic::error("options with computed names are not supported")
            .label(span, format!("this could set `{option}`: write the name out"))),
        None => Ok(None),
    }
}

fn ends_setting(token: &Token) -> bool {
    matches!(token, Token::Comma | Token::Semicolon | Token::End | Token::Relation(Relation::Greater))
}

fn piece(scanner: &mut Scanner) -> Option<Piece> {
    if ends_setting(&scanner.peek().1) {
        return None;
    }
    let (start, token, end) = scanner.advance();
    match token {
        Token::Quoted => return Some(Piece::Literal(scanner.unquoted(start..end))),
        Token::Open => return Some(Piece::Computed(bracketed(scanner))),
        _ => {}
    }
    while let (next, token, _) = scanner.peek()
        && next == scanner.at
        && !ends_setting(&token)
        && !matches!(token, Token::Quoted | Token::Open | Token::Equals | Token::Assign)
    {
        scanner.advance();
    }
    let word = &scanner.text[start..scanner.at];
    Some(if word.contains('$') { Piece::Computed(String::new()) } else { Piece::Literal(word.to_owned()) })
}

/// Passes over a string expression after its `(`, and gives the text that it is known to end in.
fn bracketed(scanner: &mut Scanner) -> String {
    let (mut open, mut ending, mut has_branches) = (1, String::new(), false);
    while !matches!(scanner.peek().1, Token::Semicolon | Token::End) {
        let (start, token, end) = scanner.advance();
        open += token.nesting();
        if open == 0 {
            break;
        }
        has_branches |= &scanner.text[start..end] == "if";
        ending = if token == Token::Quoted && !has_branches { scanner.unquoted(start..end) } else { String::new() };
    }
    ending
}

/// The file that a command sends its output to, unless its name is computed.
pub(super) fn redirection(scanner: &mut Scanner) -> Option<String> {
    let (mut open, mut after_sign) = (0, None);
    loop {
        match scanner.advance() {
            (_, Token::Semicolon | Token::End, _) => break,
            (_, Token::Relation(Relation::Greater), end) if open == 0 => after_sign = Some(end),
            (_, token, _) => open += token.nesting(),
        }
    }
    scanner.at = after_sign?;
    scanner.file_name().ok()
}
