//! Says which data of a table are passed over. That is known only after the last file, since a column may join it.

use super::Columns;
use crate::read::ampl::state::State;
use crate::syntax::ampl::Class;
use crate::syntax::table::Cell;
use crate::syntax::{Diagnostic, closest, quoted};

/// A warning names at most so many columns.
const MOST_NAMED: usize = 8;

/// A column that is not empty, and that has given neither values nor subscripts.
#[derive(Debug)]
pub(in crate::read::ampl) struct UnusedColumn {
    header: Cell,
    /// Whether it has numbers, other than a count of the rows. Without any it is taken for a remark.
    has_numbers: bool,
}

fn counts_rows<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> bool {
    [0, 1].into_iter().any(|first: usize| cells.clone().zip(first..).all(|(cell, row)| cell.text.parse() == Ok(row)))
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether a header is a name but for its spelling, or for more words, as in `Max qty`, `cost (EUR)` or `unit cost`.
fn resembles(header: &str, name: &str) -> bool {
    let (written, wanted) = (words(header), words(name).concat());
    let joined = written.concat();
    joined == wanted
        || written.contains(&wanted)
        || (1..written.len()).any(|count| written[..count].concat() == wanted)
        || closest(&joined, [wanted.as_str()]).is_some()
}

impl State {
    /// Notes the rows above the header, and the columns that fill no parameter.
    pub(super) fn note_unused(&mut self, columns: &Columns) {
        if let Some(cell) = columns.table.titles.iter().find(|cell| cell.is_number()) {
            let warning = Diagnostic::warning("the rows above the header are passed over").at(cell.span);
            self.warn(warning.label(columns.table.header[0].span, "this row is the header"));
        }
        for column in columns.others().filter(|&column| columns.cells(column).any(|cell| !cell.text.is_empty())) {
            let has_numbers = columns.cells(column).any(Cell::is_number) && !counts_rows(columns.cells(column));
            self.unused_columns.push(UnusedColumn { header: columns.table.header[column].clone(), has_numbers });
        }
    }

    pub(super) fn mark_used(&mut self, header: &Cell) {
        self.unused_columns.retain(|column| column.header.span != header.span);
    }

    /// Warns of each column that resembles a parameter without data, and of each table's other columns of numbers.
    pub fn warn_of_unused_columns(&mut self) {
        let lacking = self.of_class(&[Class::Parameter]).into_iter().filter(|&id| self.lacks_data(id));
        let names: Vec<String> = lacking.map(|id| self.full_name(id, &[])).collect();
        let mut others = Vec::new();
        for UnusedColumn { header, has_numbers } in std::mem::take(&mut self.unused_columns) {
            self.arithmetic.budget.keep(names.len());
            if self.arithmetic.budget.is_spent() {
                break;
            }
            match names.iter().find(|name| resembles(&header.text, name)) {
                Some(name) => self.warn(
                    Diagnostic::warning(format!("the column {} is passed over", quoted(&header.text)))
                        .label(header.span, format!("did you mean {}, which gets no data?", quoted(name))),
                ),
                None if has_numbers => others.push(header),
                None => {}
            }
        }
        for headers in others.chunk_by(|first, second| first.span.file == second.span.file) {
            let named: Vec<String> = headers.iter().take(MOST_NAMED).map(|header| quoted(&header.text)).collect();
            let message = match headers.len() {
                1 => format!("the column {} is passed over", named[0]),
                count if count <= MOST_NAMED => format!("the columns {} are passed over", named.join(", ")),
                count => format!("the columns {} and {} more are passed over", named.join(", "), count - MOST_NAMED),
            };
            let note = "a column is read if it is named like a parameter, or like the set or the index of one";
            self.warn(Diagnostic::warning(message).at(headers[0].span).note(note));
        }
    }
}
