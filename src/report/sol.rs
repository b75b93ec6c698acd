//! The `.sol` file of D. M. Gay's "Hooking Your Solver to AMPL", as text.

use std::fmt::Display;

use dashu_int::IBig;

use super::Report;
use crate::interval::Interval;
use crate::problem::NlHeader;
use crate::search::{Cause, Outcome, Status};

/// The kinds of suffix: a real number (4) on the objective (2), and on the problem (3).
const OBJECTIVE_SUFFIX: u8 = 4 | 2;
const PROBLEM_SUFFIX: u8 = 4 | 3;
/// The `solve_result_num` for the time limit, with a proven point.
const TIME_LIMIT: u16 = 400;

fn lines(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| format!("{item}\n")).collect()
}

/// Reads back as the same binary64 value.
fn number(value: f64) -> String {
    format!("{:?}", value + 0.0).replace("inf", "Infinity")
}

/// AMPL's `solve_result_num`. Clients take anything below 200 for a solution, so that needs a proven point.
fn result_number(outcome: &Outcome) -> u16 {
    let limit = match outcome.cause {
        Some(Cause::Time) => TIME_LIMIT,
        Some(Cause::Memory) => 401,
        Some(Cause::Interrupted) => 402,
        _ => 403,
    };
    match (outcome.status, outcome.point.is_some()) {
        (Status::Optimal, _) => 0,
        (Status::Imprecise, true) => 100,
        (Status::Infeasible, _) => 200,
        (Status::Unbounded, _) => 300,
        (Status::Limit, true) => limit,
        (Status::Limit | Status::Imprecise, false) => limit + 70,
    }
}

/// Values by index. A suffix without values is left out.
///
/// None has a table of names for its values: Pyomo fails to skip that in a suffix which its user has not declared.
pub(super) fn suffix(kind: u8, name: &str, values: &[(usize, impl Display)]) -> String {
    if values.is_empty() {
        return String::new();
    }
    let header = format!("suffix {kind} {} {} 0 0", values.len(), name.len() + 1);
    let list: String = values.iter().map(|(index, value)| format!("{index} {value}\n")).collect();
    format!("{header}\n{name}\n{list}")
}

impl Report<'_> {
    /// The answer to the `.nl` file that has this header.
    pub fn sol(self, header: &NlHeader) -> String {
        let (duals, values) = (self.duals(header.constraints), self.values(header.variables));
        let headline = self.headline().replace("--tolerance ", "tolerance=").replace("--relative-eps", "relative_eps");
        // Pyomo shows a colon as `\x3a`.
        let mut text = format!("fjopt {}, {}", env!("CARGO_PKG_VERSION"), headline.replace(": ", ", "));
        if self.has_conflicting_bound() {
            text += "  the values are only the start values, and NOT FEASIBLE\n";
        } else if self.outcome.point.is_none() && !values.is_empty() {
            text += "  the values are those of a nearly feasible point, and NOT PROVEN\n";
        }
        if result_number(self.outcome) == TIME_LIMIT {
            // JuMP hands the point to its user only if it finds these words.
            text += "  time limit, feasible solution\n";
        }
        text.push('\n');
        if !header.options.is_empty() {
            // The format counts a bound tolerance as two options, and puts it after the sizes.
            let count = header.options.len() + if header.bound_tolerance.is_some() { 2 } else { 0 };
            text += &format!("Options\n{count}\n{}", lines(&header.options));
            text += &lines([header.constraints, duals.len(), header.variables, values.len()]);
            text += &lines(header.bound_tolerance.map(number));
        }
        text += &lines(duals.into_iter().map(number).chain(values));
        text + &format!("objno 0 {}\n", result_number(self.outcome)) + &self.suffixes() + &self.iis_suffixes()
    }

    fn values(self, count: usize) -> Vec<String> {
        let value =
            |(side, integer): (Interval, Option<&IBig>)| integer.map_or_else(|| number(side.mid()), IBig::to_string);
        match (self.point(), &self.outcome.near_point) {
            (Some(point), _) => point.take(count).map(value).collect(),
            // Pyomo takes a suffix on a variable only together with a value. A start value leaves it as it was.
            (None, _) if self.has_conflicting_bound() => {
                let variables = self.problem.iter().flat_map(|problem| &problem.variables);
                variables.take(count).map(|variable| number(variable.start.unwrap_or(0.0))).collect()
            }
            (None, Some(near)) => near.values[..count].iter().copied().map(number).collect(),
            (None, None) => Vec::new(),
        }
    }

    fn has_conflicting_bound(self) -> bool {
        self.outcome.conflict.as_ref().is_some_and(|conflict| !conflict.bounds.is_empty())
    }

    fn duals(self, count: usize) -> Vec<f64> {
        let mut duals = Vec::new();
        if self.outcome.point.is_some() {
            duals.resize(count, 0.0);
            self.outcome.active.iter().for_each(|active| duals[active.constraint] = active.multiplier);
        }
        duals
    }

    fn suffixes(self) -> String {
        if self.problem.is_none_or(|problem| problem.objective.is_none()) {
            return String::new();
        }
        let bounds = [("proven_lower", self.outcome.lower), ("proven_upper", self.outcome.upper)];
        let suffixes = |kind| bounds.map(|(name, bound)| suffix(kind, name, &[(0, number(bound))]));
        [OBJECTIVE_SUFFIX, PROBLEM_SUFFIX].into_iter().flat_map(suffixes).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::sample::{optimal, show};
    use super::*;
    use crate::problem::Sense;
    use crate::search::NearPoint;

    /// The message, and the rest with spaces for its line ends.
    fn sol(outcome: &Outcome, options: &[i32], bound_tolerance: Option<f64>) -> (String, String) {
        let header = NlHeader { options: options.to_vec(), bound_tolerance, variables: 1, constraints: 2 };
        let text = show(Sense::Minimize, outcome, |report| report.sol(&header));
        let (message, rest) = text.split_once("\n\n").unwrap();
        (message.to_owned(), rest.replace('\n', " "))
    }

    #[test]
    fn an_optimum_has_duals_values_and_bounds() {
        let (message, rest) = sol(&optimal(), &[1, 1, 0], None);
        assert!(message.contains("optimal") && message.contains("[-0.78615141, -0.78615137]"), "{message}");
        let bounds = |kind| {
            format!(
                "suffix {kind} 1 13 0 0 proven_lower 0 -0.78615141 suffix {kind} 1 13 0 0 proven_upper 0 -0.78615137 "
            )
        };
        assert_eq!(rest, format!("Options 3 1 1 0 2 2 1 1 0.0 -0.25 0.0 objno 0 0 {}{}", bounds(6), bounds(7)));
    }

    #[test]
    fn an_unproven_point_is_marked_and_a_tolerance_is_echoed() {
        let near_point = Some(NearPoint { values: vec![1.5, 2.0], objective: 3.0, violation: 1e-9 });
        let (message, rest) = sol(&Outcome { near_point, ..Outcome::stopped(Cause::Time) }, &[1, 3, 0], Some(1e-9));
        assert!(message.contains("NOT PROVEN"), "{message}");
        assert!(rest.starts_with("Options 5 1 3 0 2 0 1 1 1e-9 1.5 objno 0 470 "), "{rest}");
        assert!(rest.contains("proven_lower 0 -Infinity "), "{rest}");
    }

    #[test]
    fn only_a_proven_point_at_the_time_limit_gets_the_words_that_jump_reads() {
        let has_words = |outcome: Outcome| sol(&outcome, &[], None).0.contains("time limit, feasible solution");
        assert!(has_words(Outcome { point: optimal().point, ..Outcome::stopped(Cause::Time) }));
        assert!(!has_words(Outcome { point: optimal().point, ..Outcome::stopped(Cause::Memory) }));
        assert!(!has_words(Outcome::stopped(Cause::Time)) && !has_words(optimal()));
    }

    #[test]
    fn an_open_gap_without_a_point_is_never_called_solved() {
        let imprecise = Outcome { status: Status::Imprecise, ..Outcome::stopped(Cause::Resolution) };
        assert_eq!(result_number(&imprecise), 473);
        assert_eq!(result_number(&Outcome { point: optimal().point, ..imprecise }), 100);
    }
}
