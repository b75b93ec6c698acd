//! The cells of a CSV file, as spreadsheets save them.

mod numbers;

pub(crate) use numbers::Notation;

use super::{Deadline, Diagnostic, FileId, Span};

/// In a file of one column they all fit. The first then leaves a decimal comma in its cell.
const SEPARATORS: [u8; 4] = *b";\t,|";
/// The header is among the first so many rows.
const ROWS_TO_HEADER: usize = 100;
const MOST_CELLS: usize = 8_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    /// Without quotes and outer blanks.
    pub text: String,
    pub span: Span,
}

pub(crate) struct Table {
    /// The cells above the header.
    pub titles: Vec<Cell>,
    pub header: Vec<Cell>,
    /// None is empty, and each is as long as the header.
    pub rows: Vec<Vec<Cell>>,
    /// Spreadsheets take semicolons where the comma is the decimal mark.
    pub has_semicolons: bool,
}

/// The rows that have some text, without their empty cells at the end.
fn rows(text: &str, file: FileId, separator: u8) -> impl Iterator<Item = Vec<Cell>> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    // Text from memory with rows of any length gives no error.
    let rows = reader.into_records().map_while(Result::ok).map(move |record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let mut at = text.len() - text[start..].trim_start_matches('\n').len();
        let mut cell = |raw: &str| {
            let is_quoted = text[at..].starts_with('"');
            let length = raw.len() + if is_quoted { 2 + raw.matches('"').count() } else { 0 };
            let (start, end) = (at, text.floor_char_boundary(at + length));
            at = text.floor_char_boundary(end + 1);
            Cell { text: raw.trim().trim_matches('"').to_owned(), span: file.span(start..end) }
        };
        let mut cells: Vec<Cell> = record.iter().map(&mut cell).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1));
        cells
    });
    rows.filter(|cells| !cells.is_empty())
}

/// The separator and the row with the most names, and then without a longer row below it.
fn find_header(text: &str, file: FileId, is_name: &impl Fn(&str) -> bool) -> Option<(u8, usize)> {
    let mut best = ((0, true), None);
    for separator in SEPARATORS {
        let first: Vec<Vec<Cell>> = rows(text, file, separator).take(ROWS_TO_HEADER).collect();
        for (position, row) in first.iter().enumerate() {
            let names = row.iter().filter(|cell| is_name(&cell.text)).count();
            let merit = (names, first[position..].iter().all(|other| other.len() <= row.len()));
            if names > 0 && merit > best.0 {
                best = (merit, Some((separator, position)));
            }
        }
    }
    best.1
}

/// A stray quote takes later rows into its cell, up to the next quote or the end.
fn check_quotes(text: &str, cell: &Cell) -> Result<(), Diagnostic> {
    let written = &text[cell.span.range()];
    if written.starts_with('"') && (!written.ends_with('"') || written.matches('"').count() % 2 == 1) {
        return Err(Diagnostic::error("this quote is not closed").at(Span { end: cell.span.start + 1, ..cell.span }));
    }
    Ok(())
}

impl Table {
    /// `None` if no row has a cell for which `is_name` holds.
    pub fn read(
        text: &str,
        file: FileId,
        deadline: &Deadline,
        is_name: impl Fn(&str) -> bool,
    ) -> Result<Option<Self>, Diagnostic> {
        let Some((separator, title_rows)) = find_header(text, file, &is_name) else { return Ok(None) };
        let mut all = rows(text, file, separator);
        let titles = all.by_ref().take(title_rows).flatten().collect();
        let header = all.next().expect("it was found before");
        let mut table =
            Self { has_semicolons: separator == b';' && header.len() > 1, titles, header, rows: Vec::new() };
        let width = table.header.len();
        for mut row in all {
            deadline.check()?;
            let last = row[row.len() - 1].clone();
            row.iter().filter(|cell| cell.text.contains('\n')).try_for_each(|cell| check_quotes(text, cell))?;
            if row.len() > width {
                let error = Diagnostic::error("this cell has no name above it").at(last.span);
                return Err(error
                    .note("name its column; if this is the end of a decimal comma, save with semicolons or quotes"));
            }
            if table.rows.len() * width >= MOST_CELLS {
                let limit = format!("a table may have {} million cells", MOST_CELLS / 1_000_000);
                return Err(Diagnostic::error("the table is too large").at(last.span).note(limit));
            }
            row.resize(width, Cell { text: String::new(), span: Span { start: last.span.end, ..last.span } });
            table.rows.push(row);
        }
        Ok(Some(table))
    }
}
