//! Numbers as spreadsheets write them. They are read exactly, and never by a guess.

use super::Cell;
use crate::interval::{Rational, parse_decimal};
use crate::syntax::{Diagnostic, quoted};

/// What can stand between groups of digits, beside the other of the point and the comma.
const GROUP_MARKS: [char; 3] = [' ', '\'', '’'];

/// The decimal mark of a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    Point,
    Comma,
    /// No cell tells. One that both marks can read must then mean the same with both.
    Unknown,
}

/// The digits of a whole number, if any marks in it part groups of three.
fn without_groups(whole: &str, mark: char) -> Option<String> {
    let groups: Vec<&str> = whole.split(|c| c == mark || GROUP_MARKS.contains(&c)).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    (groups.len() == 1 || is_grouped).then(|| groups.concat())
}

fn read_with(text: &str, decimal: char, group: char) -> Option<Rational> {
    let text = text.replace('\u{2212}', "-");
    let (sign, size) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let (digits, exponent) = size.split_once(['e', 'E']).unwrap_or((size, "0"));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let whole = without_groups(whole, group)?;
    whole.chars().chain(fraction.chars()).all(|c| c.is_ascii_digit()).then_some(())?;
    parse_decimal(&format!("{sign}{whole}.{fraction}e{exponent}")).ok()
}

/// With a decimal point, and with a decimal comma.
fn readings(cell: &Cell) -> [Option<Rational>; 2] {
    [read_with(&cell.text, '.', ','), read_with(&cell.text, ',', '.')]
}

impl Cell {
    /// With either decimal mark.
    pub fn is_number(&self) -> bool {
        readings(self).iter().any(Option::is_some)
    }
}

impl Notation {
    /// From the cells that only one mark can read. Without any, `1.234` has a decimal point, unless the file has semicolons.
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell>, has_semicolons: bool) -> Result<Self, Diagnostic> {
        let (mut found, mut has_comma) = (None::<(Self, &Cell)>, false);
        for cell in cells {
            has_comma |= cell.text.contains(',');
            let own = match readings(cell) {
                [Some(_), None] => Self::Point,
                [None, Some(_)] => Self::Comma,
                _ => continue,
            };
            let &mut (notation, first) = found.get_or_insert((own, cell));
            if notation != own {
                let error = Diagnostic::error("the table has both decimal points and decimal commas").at(cell.span);
                return Err(error.label(first.span, "this has the other mark"));
            }
        }
        Ok(found.map_or(if has_semicolons || has_comma { Self::Unknown } else { Self::Point }, |found| found.0))
    }

    pub fn read(self, cell: &Cell) -> Result<Rational, Diagnostic> {
        let error = |what: &str| Diagnostic::error(format!("{} {what}", quoted(&cell.text))).at(cell.span);
        match (self, readings(cell)) {
            (Self::Point, [Some(value), _]) | (Self::Comma, [_, Some(value)]) => Ok(value),
            (_, [Some(first), Some(second)]) if first == second => Ok(first),
            (_, [Some(_), Some(_)]) => Err(error("is ambiguous: its mark may part thousands or decimals")
                .note("remove a mark for thousands; to a decimal, add a 0 at the end")),
            _ => Err(error("is not a number").note("a cell holds a plain number, without a unit, a currency or a `%`")),
        }
    }
}
