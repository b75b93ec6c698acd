//! The sections of the text report that list variables and constraints. Each says what is proven of its digits.

use dashu_int::IBig;

use super::table::{Align, table};
use super::words::{counted, harmless};
use super::{Detail, Report, number};
use crate::interval::Interval;
use crate::search::{Minimizer, PRINTED_DIGITS};

/// A gap of 1e-6 fixes about three digits of a minimizer, and a local search a few more.
const POINT_DIGITS: i32 = 7;
const MULTIPLIER_DIGITS: i32 = 6;
/// These keep a report within a screen.
const MOST_VARIABLES: usize = 12;
const MOST_ACTIVE: usize = 5;
const MOST_LINES_OF_BOXES: usize = 24;

impl Report<'_> {
    /// A row for each variable. A list that is cut short starts with those that are not 0.
    fn named(self, rows: impl Iterator<Item = Vec<String>>, detail: Detail) -> String {
        let mut rows: Vec<Vec<String>> =
            self.names().zip(rows).map(|(name, row)| [vec![harmless(name)], row].concat()).collect();
        let (count, shown) = (rows.len(), detail.shown(rows.len(), MOST_VARIABLES));
        if shown < count {
            rows.sort_by_key(|row| row[1] == "0");
        }
        table(Align::Left, rows.into_iter().take(shown)) + &Detail::rest(count - shown)
    }

    pub(super) fn point_section(self, detail: Detail) -> Option<String> {
        let Some(point) = self.point() else { return self.near_point_section(detail) };
        let lists_solutions = self.outcome.minimizers.iter().flatten().any(|solution| solution.has_solution);
        let value = |(side, integer): (Interval, Option<&IBig>)| {
            vec![integer.map_or_else(|| number::rounded_side(side, POINT_DIGITS), IBig::to_string)]
        };
        let rows = Some(self.named(point.map(value), detail)).filter(|rows| !rows.is_empty() && !lists_solutions)?;
        let may_differ = self.has_objective() && self.outcome.minimizers.is_none();
        let caveat = format!(
            "These are the digits of this point. Those of a {} may differ: --all-minimizers proves them.\n",
            self.optimizer()
        );
        let kind = if self.has_objective() { " with an objective in that range" } else { "" };
        Some(format!(
            "A proven feasible point{kind}, rounded to {POINT_DIGITS} digits\n{rows}{}",
            if may_differ { &caveat } else { "" }
        ))
    }

    fn near_point_section(self, detail: Detail) -> Option<String> {
        let near = self.outcome.near_point.as_ref()?;
        Some(format!(
            "NOT PROVEN: a nearly feasible point, with objective {} and violation {}\n{}",
            number::about(near.objective, POINT_DIGITS),
            number::about(near.violation, 2),
            self.named(near.values.iter().map(|&value| vec![number::about(value, POINT_DIGITS)]), detail)
        ))
    }

    /// A list that is cut short starts with the largest multipliers.
    pub(super) fn active_section(self, detail: Detail) -> Option<String> {
        let mut active: Vec<(&str, f64)> = self.active().filter(|_| self.has_objective()).collect();
        let (count, shown) = (active.len(), detail.shown(active.len(), MOST_ACTIVE));
        if shown < count {
            active.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        }
        let row = |(name, multiplier)| vec![harmless(name), number::about(multiplier, MULTIPLIER_DIGITS)];
        let rows = table(Align::Left, active.into_iter().take(shown).map(row)) + &Detail::rest(count - shown);
        (count > 0).then(|| format!("Active constraints and their multipliers (estimates)\n{rows}"))
    }

    fn box_section(self, number: usize, own: &Minimizer, detail: Detail) -> String {
        let is_integer = |index: usize| {
            self.problem.and_then(|problem| problem.variables.get(index)).is_some_and(|own| own.is_integer)
        };
        let rows_by = |continuous: fn(Interval) -> Vec<String>| {
            let row = |(index, &side): (usize, &Interval)| {
                if is_integer(index) { vec![number::integer_side(side)] } else { continuous(side) }
            };
            self.named(own.region.iter().enumerate().map(row), detail)
        };
        if own.unique && own.has_solution {
            let rows = rows_by(|side| vec![number::rounded_side(side, PRINTED_DIGITS)]);
            return format!("solution {number}, rounded to {PRINTED_DIGITS} proven digits\n{rows}");
        }
        let proof = match own {
            Minimizer { unique: true, .. } => format!(", proven to hold exactly one local {}", self.optimizer()),
            Minimizer { has_solution: true, .. } => ", proven to hold a solution, and perhaps more".to_owned(),
            _ if self.has_objective() => String::new(),
            _ => ", which may or may not hold a solution".to_owned(),
        };
        let row = |side: Interval| {
            let digits = number::certain_digits(side.lo(), side.hi(), PRINTED_DIGITS).filter(|_| !side.is_point());
            vec![number::side(side), digits.map_or(String::new(), |digits| format!("certain digits: {digits}"))]
        };
        format!("box {number}{proof}\n{}", rows_by(row))
    }

    pub(super) fn minimizers_section(self, detail: Detail) -> Option<String> {
        let all = self.outcome.minimizers.as_ref().filter(|all| !all.is_empty())?;
        let lines_of_one = 1 + detail.shown(all[0].region.len(), MOST_VARIABLES);
        let shown = detail.shown(all.len(), (MOST_LINES_OF_BOXES / lines_of_one).max(1));
        let boxes: String =
            all.iter().zip(1..=shown).map(|(own, number)| self.box_section(number, own, detail)).collect();
        let count = counted(all.len() as u64, "box", "boxes");
        let heading = match self.has_objective() {
            true => format!("Every global {} lies in {count}\n", self.optimizer()),
            false if all.iter().all(|own| own.unique) => String::new(),
            false => format!("Every solution lies in {count}\n"),
        };
        Some(heading + &boxes + Detail::rest(all.len() - shown).trim_start())
    }
}
