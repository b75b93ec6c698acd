//! Results for people and for programs.

mod advice;
mod bench;
mod check;
mod conflict;
mod json;
mod number;
mod plot;
mod points;
mod sol;
mod table;
mod text;
mod verified;
mod words;

pub(crate) use bench::{Bench, Case};
pub(crate) use check::{summary_json, summary_text};
pub use conflict::Conflict;
pub(crate) use text::progress_line;
pub(crate) use verified::verified_text;
pub(crate) use words::{harmless, status_name};

use dashu_int::IBig;

use crate::interval::Interval;
use crate::problem::{Problem, Sense};
use crate::search::{Loosening, NearMiss, Outcome, Settings};

/// What a report holds beyond the result itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Detail<'a> {
    /// What each test did.
    pub tests: bool,
    /// Whether text has all of each long list.
    pub is_full: bool,
    /// What the model's own commands have printed.
    pub printed: Option<&'a str>,
}

impl Detail<'_> {
    /// How many of `count` lines are shown. A list is not cut for the sake of a few.
    fn shown(self, count: usize, most: usize) -> usize {
        if self.is_full || count <= most + most / 2 { count } else { most }
    }

    /// The line that ends a list which lacks so many.
    fn rest(count: usize) -> String {
        if count == 0 { String::new() } else { format!("  and {count} more, which --full and --json list\n") }
    }
}

/// A run that has ended. Each format is a method, in its own file.
#[derive(Clone, Copy)]
pub(crate) struct Report<'a> {
    /// `None` if the run was stopped before the model was read.
    pub problem: Option<&'a Problem>,
    pub settings: &'a Settings,
    pub outcome: &'a Outcome,
}

impl<'a> Report<'a> {
    fn sense(self) -> Option<Sense> {
        self.problem.map(Problem::sense)
    }

    fn has_objective(self) -> bool {
        self.problem.is_some_and(|problem| problem.objective.is_some())
    }

    /// The names of the sides of a box: the variables, then the defined variables.
    pub fn names(self) -> impl Iterator<Item = &'a str> {
        self.problem.into_iter().flat_map(|problem| {
            let variables = problem.variables.iter().map(|variable| variable.name.as_str());
            variables.chain(problem.defined.iter().map(|defined| defined.name.as_str()))
        })
    }

    /// The sides of the proven point, each with its exact value if it belongs to an integer variable.
    fn point(self) -> Option<impl Iterator<Item = (Interval, Option<&'a IBig>)>> {
        let integer = move |index: usize| self.outcome.integers.get(index).and_then(Option::as_ref);
        Some(self.outcome.point.as_ref()?.iter().enumerate().map(move |(index, &side)| (side, integer(index))))
    }

    fn variable_names(self, indices: &[usize]) -> Vec<&'a str> {
        let names = |problem: &'a Problem| indices.iter().map(|&index| problem.variables[index].name.as_str());
        self.problem.into_iter().flat_map(names).collect()
    }

    /// The active constraints by name, with their multipliers.
    pub fn active(self) -> impl Iterator<Item = (&'a str, f64)> {
        self.problem.into_iter().flat_map(move |problem| {
            let active = self.outcome.active.iter();
            active.map(|active| (problem.constraints[active.constraint].name.as_str(), active.multiplier))
        })
    }

    /// The constraints of a near miss by name, with their tolerances.
    fn missed(self, miss: &'a NearMiss) -> impl Iterator<Item = (&'a str, f64)> {
        self.problem.into_iter().flat_map(|problem| {
            miss.constraints.iter().map(|&(index, tolerance)| (problem.constraints[index].name.as_str(), tolerance))
        })
    }

    /// The most by which a constraint was allowed to be missed.
    fn tolerance(self) -> Option<f64> {
        match &self.outcome.loosening {
            Some(Loosening::For(miss)) => miss.tolerance(),
            _ => self.settings.tolerance.given(),
        }
    }

    /// A point that misses constraints only by rounding, and is better than this result allows.
    fn fragile(self) -> Option<&'a NearMiss> {
        self.outcome.near_miss.as_ref().filter(|miss| miss.beats_enclosure)
    }

    /// The default bound, if a variable got it.
    fn default_bound(self) -> Option<f64> {
        self.settings.default_bound.filter(|_| !self.outcome.default_bounded.is_empty())
    }
}

#[cfg(test)]
mod sample {
    use super::*;
    use crate::problem::{Constraint, Expr, Objective, Variable};
    use crate::search::{Active, Cause, Status};

    /// A name that is markup, a formula and a terminal command at once.
    pub const AWKWARD: &str = "=y['<b>&\"\x1b[2J\u{9b}\n']";

    pub fn problem(sense: Sense) -> Problem {
        let mut problem = Problem::default();
        let x = problem.exprs.push(Expr::Variable(0));
        for name in ["x", AWKWARD] {
            problem.variables.push(Variable { name: name.into(), ..Variable::default() });
        }
        for name in ["slack", "disk"] {
            problem.constraints.push(Constraint { name: name.into(), lower: None, body: x, upper: Some(x) });
        }
        problem.objective = Some(Objective { name: "cost".into(), sense, expr: x });
        problem
    }

    pub fn optimal() -> Outcome {
        Outcome {
            status: Status::Optimal,
            cause: None,
            lower: -0.78615141,
            upper: -0.78615137,
            point: Some(vec![Interval::point(-0.0), Interval::new(0.1, 0.1f64.next_up())]),
            active: vec![Active { constraint: 1, multiplier: -0.25 }],
            ..Outcome::stopped(Cause::Time)
        }
    }

    /// Formats an outcome of the sample problem, with a default bound of 100 on offer.
    pub fn show<T>(sense: Sense, outcome: &Outcome, format: impl FnOnce(Report) -> T) -> T {
        let settings = Settings { default_bound: Some(100.0), map: Some([0, 1]), ..Settings::default() };
        format(Report { problem: Some(&problem(sense)), settings: &settings, outcome })
    }
}
