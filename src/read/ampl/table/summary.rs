//! Tells the totals and means that a spreadsheet keeps among its rows from data.
//!
//! A label alone does not decide that, since a supplier may be called Total. A row is refused if one of its numbers
//! does sum up others. With the label alone it is read as data, and gets a warning.

use super::Columns;
use crate::interval::Real;
use crate::read::ampl::Result;
use crate::read::ampl::entity::Content;
use crate::read::ampl::state::State;
use crate::syntax::ampl::Kind;
use crate::syntax::table::{Cell, Notation};
use crate::syntax::{Diagnostic, quoted};

/// The first or last word in the label of a sum, as spreadsheets write it in several languages.
const SUMS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "subtotals",
    "sum",
    "sums",
    "subsum",
    "overall",
    "gesamt",
    "summe",
    "zwischensumme",
    "gesamtsumme",
    "gesamtergebnis",
    "ergebnis",
    "somme",
    "suma",
    "totale",
    "totaal",
    "итого",
    "合计",
    "合計",
    "小計",
];
/// The same for a mean.
const MEANS: [&str; 9] =
    ["mean", "average", "avg", "median", "mittelwert", "durchschnitt", "moyenne", "promedio", "平均"];
/// The relative error of a summary that is saved with only the digits that the sheet shows.
const ROUNDING: f64 = 1e-3;
/// A summary covers at least so many rows. That a row equals one other is no evidence.
const FEWEST_ROWS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Sum,
    Mean,
}

impl Statistic {
    fn named_by(label: &str) -> Option<Self> {
        let mut words = label.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        [words.next(), words.next_back()].into_iter().flatten().map(str::to_lowercase).find_map(|word| {
            let is_among = |list: &[&str]| list.contains(&word.as_str());
            is_among(&SUMS).then_some(Self::Sum).or(is_among(&MEANS).then_some(Self::Mean))
        })
    }
}

/// A row that may be a summary.
struct Suspect<'a> {
    row: usize,
    label: &'a Cell,
    statistic: Statistic,
}

/// A column of numbers.
struct Numbers {
    values: Vec<Option<f64>>,
    /// Before each row and after the last: the sum and the count of the values so far, without those of suspects.
    running: Vec<(f64, usize)>,
}

impl Numbers {
    fn new<'a>(cells: impl Iterator<Item = &'a Cell>, notation: Notation, suspects: &[Suspect]) -> Self {
        let values: Vec<_> = cells.map(|cell| Some(Real::from(notation.read(cell).ok()?).nearest())).collect();
        let mut running = vec![(0.0, 0)];
        for (row, value) in values.iter().enumerate() {
            let (sum, count) = running[row];
            let is_suspect = suspects.binary_search_by_key(&row, |suspect| suspect.row).is_ok();
            running.push(value.filter(|_| !is_suspect).map_or((sum, count), |value| (sum + value, count + 1)));
        }
        Self { values, running }
    }

    /// Whether the value of a suspect is what its label says, of the rows from `start` to before `end`.
    fn confirms(&self, suspect: &Suspect, [start, end]: [usize; 2]) -> bool {
        let (sum, count) = (self.running[end].0 - self.running[start].0, self.running[end].1 - self.running[start].1);
        let exact = if suspect.statistic == Statistic::Sum { sum } else { sum / count as f64 };
        // A column of zeros is no evidence.
        let is_close = |value: f64| value != 0.0 && (value - exact).abs() <= ROUNDING * exact.abs();
        count >= FEWEST_ROWS && self.values[suspect.row].is_some_and(is_close)
    }
}

impl State {
    /// `numeric` are the columns that fill parameters with numbers.
    pub(super) fn check_summaries(&mut self, columns: &Columns, numeric: &[usize], notation: Notation) -> Result<()> {
        let rows = &columns.table.rows;
        let labels: Vec<usize> = (0..columns.table.header.len()).filter(|column| !numeric.contains(column)).collect();
        let suspect_at = |row: usize| {
            let mut cells = labels.iter().map(|&column| &rows[row][column]);
            cells.find_map(|label| Some(Suspect { row, label, statistic: Statistic::named_by(&label.text)? }))
        };
        let mut suspects: Vec<Suspect> = (0..rows.len()).filter_map(suspect_at).collect();
        suspects.retain(|suspect| !self.is_declared_member(suspect.label, columns));
        let unlabelled = unlabelled_last_row(columns, &labels)
            .filter(|last| suspects.last().is_none_or(|suspect| suspect.row < last.row));
        let labelled = suspects.len();
        suspects.extend(unlabelled);
        if suspects.is_empty() {
            return Ok(());
        }
        let numbers: Vec<_> = numeric.iter().map(|&at| Numbers::new(columns.cells(at), notation, &suspects)).collect();
        for (place, suspect) in suspects.iter().enumerate() {
            let previous = place.checked_sub(1).map_or(0, |before| suspects[before].row);
            let next = suspects.get(place + 1).map_or(rows.len(), |next| next.row);
            // A summary stands below its group or above it, or it covers the whole table.
            let groups = [[previous, suspect.row], [suspect.row, next], [0, suspect.row], [0, rows.len()]];
            let is_summary =
                groups.into_iter().any(|group| numbers.iter().any(|column| column.confirms(suspect, group)));
            let span = suspect.label.span;
            if is_summary && place < labelled {
                return Err(Diagnostic::error("this row is a summary of others, and no data")
                    .label(span, "remove the row")
                    .note("if it is data, rename it, or list it among the members of its set"));
            } else if is_summary {
                let warning = Diagnostic::warning("the last row is read as data, but it is the sum of the others");
                self.warn(warning.label(span, "remove the row, or give it a name"));
            }
        }
        if let Some(Suspect { label, .. }) = suspects[..labelled].first() {
            let warning = Diagnostic::warning(format!("the row {} is read as data", quoted(&label.text)));
            self.warn(warning.label(label.span, "if it is a summary of others, remove it"));
        }
        Ok(())
    }

    /// Whether a set of the table's parameters has this member already.
    fn is_declared_member(&mut self, cell: &Cell, columns: &Columns) -> bool {
        let key = [self.label(cell)];
        let declarations = columns.filled.iter().map(|&(id, _)| &self.entities[id].declaration);
        let items = declarations.flat_map(|declaration| &declaration.indexing).flat_map(|indexing| &indexing.items);
        let sets = items.filter_map(|item| match item.set.kind {
            Kind::Entity(set) if item.set.operands.is_empty() => Some(set),
            _ => None,
        });
        let sets: Vec<usize> = sets.collect();
        sets.into_iter()
            .any(|set| matches!(self.content(set, &[], cell.span), Ok(Content::Set(set)) if set.contains(&key)))
    }
}

/// The last row, if it alone is empty in one of the columns of `labels`.
fn unlabelled_last_row<'a>(columns: &Columns<'a>, labels: &[usize]) -> Option<Suspect<'a>> {
    let (last, others) = columns.table.rows.split_last()?;
    let is_gap = |&&at: &&usize| last[at].text.is_empty() && others.iter().all(|row| !row[at].text.is_empty());
    labels.iter().find(is_gap).map(|&at| Suspect { row: others.len(), label: &last[at], statistic: Statistic::Sum })
}
