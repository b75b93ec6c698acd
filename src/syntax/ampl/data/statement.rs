//! Collects the items of a data statement, through the files that it includes, and parts its heading from them.

use super::{Data, Datum, DatumKind, Subject, Token, datum, peek};
use crate::interval::parse_decimal;
use crate::syntax::ampl::scanner::{PRINTING, Scanner};
use crate::syntax::ampl::{Command, Constant, Statement, token};
use crate::syntax::{Diagnostic, Span};

/// The words that start a statement, beside those of the grammar and those that print.
const COMMANDS: [&str; 9] = ["solve", "end", "quit", "exit", "model", "data", "commands", "option", "reset"];

/// A data statement whose `;` is still to come.
pub(in crate::syntax::ampl) struct OpenData {
    /// The place of its `set`, `param` or `var`.
    pub keyword: Span,
    pub is_set: bool,
    pub items: Vec<Datum>,
}

/// An `include` among the items of a data statement. As in AMPL, the text of the file takes its place.
#[derive(Debug)]
pub(crate) struct Inclusion {
    pub name: String,
    pub span: Span,
    /// The two words as items, if the name has neither quotes, a folder nor an extension.
    pub as_members: Option<Vec<Datum>>,
}

/// Whether the file has no more items.
pub(in crate::syntax::ampl) fn is_at_end(scanner: &Scanner) -> bool {
    peek(scanner).is_none()
}

/// Reads items up to the `;`. At an `include`, or at the end of a file that one has named, the statement stays open.
pub(in crate::syntax::ampl) fn statement(scanner: &mut Scanner, mut open: OpenData) -> Result<Statement, Diagnostic> {
    let is_included = open.keyword.file != scanner.file;
    let interruption = loop {
        if is_included && is_at_end(scanner) {
            break Statement::Command(Command::PassedOver);
        }
        let Some(datum) = datum(scanner)? else { return close(scanner, open).map(Statement::Data) };
        if starts_inclusion(scanner, &datum) {
            break Statement::IncludeItems(inclusion(scanner, datum)?);
        }
        open.items.push(datum);
    };
    scanner.reading.open_data = Some(open);
    Ok(interruption)
}

/// Whether the item just read is the word `include`, and what follows could name a file.
fn starts_inclusion(scanner: &Scanner, datum: &Datum) -> bool {
    if &scanner.text[datum.span.range()] != "include" || scanner.names.is_declared("include") {
        return false;
    }
    let Some((token, place)) = peek(scanner) else { return false };
    let is_number = parse_decimal(&scanner.text[place.clone()]).is_ok() || &scanner.text[place.clone()] == ".";
    let could_name_file = match token {
        Token::Word => !is_number || scanner.text[place.end..].starts_with(['/', '\\']),
        _ => matches!(token, Token::Quoted | Token::Stray) || scanner.text[place.start..].starts_with('('),
    };
    could_name_file && !scanner.text[scanner.at..].trim_start().starts_with(',')
}

fn inclusion(scanner: &mut Scanner, keyword: Datum) -> Result<Inclusion, Diagnostic> {
    let word = peek(scanner).filter(|(token, _)| *token == Token::Word);
    let name = scanner.file_name()?;
    let span = Span { end: scanner.at as u32, ..keyword.span };
    let as_members = word.filter(|(_, place)| place.end == scanner.at && !name.contains('.')).map(|(_, place)| {
        let kind = DatumKind::Value(Constant::Text(scanner.names.intern(&name)));
        vec![keyword, Datum { kind, span: scanner.file.span(place), has_comma: false }]
    });
    Ok(Inclusion { name, span, as_members })
}

/// A set takes any word as a member, so without its `;` it swallows the next statement.
fn swallowed_statement(scanner: &Scanner, items: &[Datum]) -> Option<Diagnostic> {
    let mut places = items.iter().rev().map(|datum| datum.span).take_while(|span| span.file == scanner.file);
    let is_first_of_line = |span: &Span| scanner.is_new_line(span.range().start, span.range().end);
    let span = places.find(is_first_of_line)?;
    let word = &scanner.text[span.range()];
    (COMMANDS.contains(&word) || PRINTING.contains(&word) || token::Token::opening(word).is_some()).then(|| {
        Diagnostic::warning(format!("`{word}` is read as a member of the set"))
            .label(span, "if it is one, put it in quotes; if not, a `;` is missing before it")
    })
}

/// Parts the heading from the items, after the `;`.
fn close(scanner: &Scanner, OpenData { is_set, mut items, .. }: OpenData) -> Result<Data, Diagnostic> {
    let end = scanner.file.span(scanner.at - 1..scanner.at);
    let name_at = |at: usize| match items.get(at) {
        Some(datum) if let Some(&Constant::Text(name)) = datum.label() => Ok((name, datum.span)),
        other => Err(Diagnostic::error("expected a name").at(other.map_or(end, |datum| datum.span))),
    };
    let is = |at: usize, kind: DatumKind| items.get(at).is_some_and(|datum| datum.kind == kind);
    // The length tells the keyword from a string in quotes.
    let is_default = |word: &Datum| {
        matches!(word.label(), Some(&Constant::Text(name)) if scanner.names.text(name) == "default")
            && word.span.range().len() == "default".len()
    };
    let default_at = |at: usize| match items.get(at..at + 2) {
        Some([word, value]) if is_default(word) => Some((value.label()?.clone(), value.span)),
        _ => None,
    };
    let mut default = default_at(0);
    let mut at = if default.is_some() { 2 } else { 0 };
    let subject = if !is_set && is(at, DatumKind::Colon) {
        let set = is(at + 2, DatumKind::Colon).then(|| name_at(at + 1)).transpose()?;
        at += if set.is_some() { 3 } else { 1 };
        let mut columns = Vec::new();
        while columns.is_empty() || !is(at, DatumKind::Assign) {
            columns.push(name_at(at)?);
            at += 1;
        }
        Subject::Columns(set, columns)
    } else {
        let (name, span) = name_at(0)?;
        default = default_at(1).filter(|_| !is_set);
        at = if default.is_some() { 3 } else { 1 };
        if is_set { Subject::Set(name, span) } else { Subject::Values(name, span) }
    };
    items.drain(..at);
    let warning = is_set.then(|| swallowed_statement(scanner, &items)).flatten();
    Ok(Data { subject, default, items, warning })
}
