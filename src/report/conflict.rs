//! Why a model is infeasible, in each format.

use std::borrow::Cow;

use serde_json::{Value, json};

use super::sol::suffix;
use super::table::{Align, table};
use super::words::{harmless, shortened};
use super::{Detail, Report};
use crate::problem::Problem;
use crate::proof::End;
use crate::search;
use crate::write::excerpt;

const MOST_PARTS: usize = 15;
const LONGEST_BOUND: usize = 30;
/// The value of the suffix `iis` that AMPL's solvers call `mem`.
const IIS_OF_CONSTRAINT: u8 = 4;
/// The kinds of suffix: an integer on the variables, and on the constraints.
const VARIABLE_SUFFIX: u8 = 0;
const CONSTRAINT_SUFFIX: u8 = 1;

/// Constraints and bounds, by name, that are proven infeasible on their own. Integer variables stay integers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// The constraints that take part.
    pub constraints: Vec<String>,
    /// The variables whose lower bounds take part.
    pub lower_bounds: Vec<String>,
    /// The variables whose upper bounds take part.
    pub upper_bounds: Vec<String>,
    /// Whether the domain of the objective takes part.
    pub needs_objective: bool,
    /// Whether each part is proven to be needed.
    pub is_minimal: bool,
}

/// Which bounds of a variable take part. The numbers are those of `iis`.
#[derive(Clone, Copy)]
enum Sides {
    Lower = 1,
    Both = 2,
    Upper = 3,
}

/// Each variable once.
fn sides(conflict: &search::Conflict) -> impl Iterator<Item = (usize, Sides)> {
    conflict.bounds.chunk_by(|a, b| a.0 == b.0).map(|ends| match *ends {
        [(index, End::Lower)] => (index, Sides::Lower),
        [(index, End::Upper)] => (index, Sides::Upper),
        _ => (ends[0].0, Sides::Both),
    })
}

impl<'a> Report<'a> {
    fn problem_and_conflict(self) -> Option<(Cow<'a, Problem>, &'a search::Conflict)> {
        let conflict = self.outcome.conflict.as_ref()?;
        Some((self.problem?.as_declared(), conflict))
    }

    pub fn conflict(self) -> Option<Conflict> {
        let (problem, &search::Conflict { ref constraints, ref bounds, needs_objective, is_minimal }) =
            self.problem_and_conflict()?;
        let constraints = constraints.iter().map(|&index| problem.constraints[index].name.clone()).collect();
        let [lower_bounds, upper_bounds] = [End::Lower, End::Upper].map(|wanted| {
            let variables = bounds.iter().filter(|&&(_, end)| end == wanted);
            variables.map(|&(index, _)| problem.variables[index].name.clone()).collect()
        });
        Some(Conflict { constraints, lower_bounds, upper_bounds, needs_objective, is_minimal })
    }

    pub(super) fn conflict_section(self, detail: Detail) -> Option<String> {
        let (problem, conflict) = self.problem_and_conflict()?;
        let row = |name: String, place: Option<String>| vec![harmless(&name), harmless(&place.unwrap_or_default())];
        let objective = problem.objective.iter().filter(|_| conflict.needs_objective);
        let objective = objective.map(|own| row(format!("{} has a value", own.name), problem.place_of_objective()));
        let constraint =
            |&index: &usize| row(problem.constraints[index].name.clone(), problem.place_of_constraint(index));
        let bound = |&(index, end): &(usize, End)| {
            let variable = &problem.variables[index];
            let (relation, bound) = if end == End::Lower { (">=", variable.lower) } else { ("<=", variable.upper) };
            let bound = bound.map_or(String::new(), |bound| shortened(&excerpt(&problem, bound), LONGEST_BOUND));
            row(format!("{} {relation} {bound}", variable.name), problem.place_of_variable(index))
        };
        let count = usize::from(conflict.needs_objective) + conflict.constraints.len() + conflict.bounds.len();
        let rows =
            conflict.constraints.iter().map(constraint).chain(conflict.bounds.iter().map(bound)).chain(objective);
        let shown = detail.shown(count, MOST_PARTS);
        let integers = if problem.variables.iter().any(|variable| variable.is_integer) {
            ", with the integer variables,"
        } else {
            ""
        };
        let verdict = match conflict.is_minimal {
            true => "Without any one of them, the others can be met.",
            false => "Fewer of them may be infeasible too: this set is not proven minimal.",
        };
        let (rows, rest) = (table(Align::Left, rows.take(shown)), Detail::rest(count - shown));
        Some(format!("These{integers} are proven infeasible on their own\n{rows}{rest}{verdict}\n"))
    }

    pub(super) fn json_conflict(self) -> Option<Value> {
        let (problem, conflict) = self.problem_and_conflict()?;
        let side = |(_, sides): (usize, Sides)| match sides {
            Sides::Lower => "lower",
            Sides::Both => "both",
            Sides::Upper => "upper",
        };
        Some(json!({
            "constraints": Value::from_iter(conflict.constraints.iter().map(|&index| &problem.constraints[index].name[..])),
            "bounds": Value::from_iter(sides(conflict).map(|(index, _)| &problem.variables[index].name[..])),
            "sides": Value::from_iter(sides(conflict).map(side)),
            "objective": conflict.needs_objective,
            "minimal": conflict.is_minimal,
        }))
    }

    pub(super) fn iis_suffixes(self) -> String {
        let Some(conflict) = &self.outcome.conflict else { return String::new() };
        let variables: Vec<_> = sides(conflict).map(|(index, sides)| (index, sides as u8)).collect();
        let constraints: Vec<_> = conflict.constraints.iter().map(|&index| (index, IIS_OF_CONSTRAINT)).collect();
        [(VARIABLE_SUFFIX, variables), (CONSTRAINT_SUFFIX, constraints)]
            .map(|(kind, values)| suffix(kind, "iis", &values))
            .concat()
    }
}
