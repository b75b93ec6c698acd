//! Finds a small part of an infeasible model that is proven infeasible on its own.
//!
//! Parts are left out in ever smaller groups, and stay out if a search proves that the rest is still infeasible. A part
//! is *needed* once a point is proven that meets all the others. It then stays needed in every smaller set.

use super::summary::Summary;
use super::{Conflict, Loosening, Method, Monitor, Outcome, Run, Settings, Status};
use crate::ir::lower;
use crate::problem::{Constraint, Problem};
use crate::proof::End;
use crate::syntax::Diagnostic;

/// One trial may take this many times the work of the first search, or else the next amount.
const TRIAL_FACTOR: u64 = 3;
const LEAST_TRIAL_WORK: u64 = 20_000_000;
/// The same for all trials together.
const TOTAL_FACTOR: u64 = 10;
const LEAST_TOTAL_WORK: u64 = 500_000_000;
/// What a trial takes before its search, for each variable and expression.
const SETUP_WORK: u64 = 500;

#[derive(Clone, Copy)]
enum Part {
    /// Only its domain counts.
    Objective,
    Constraint(usize),
    Bound(usize, End),
}

#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Infeasible,
    Feasible,
    Undecided,
}

struct Trials<'a> {
    run: &'a Run<'a>,
    settings: Settings,
    /// A copy of the problem, whose parts each trial replaces.
    problem: Problem,
    /// How many bounds the whole problem has.
    all_bounds: usize,
    work_left: u64,
}

fn work_of(outcome: &Outcome) -> u64 {
    outcome.stats.tests.iter().map(|(_, stats)| stats.work).sum()
}

/// Bounds come last, since a trial without them is harder.
fn parts(problem: &Problem) -> Vec<Part> {
    let bounds = problem.variables.iter().enumerate().flat_map(|(index, variable)| {
        [
            variable.lower.and(Some(Part::Bound(index, End::Lower))),
            variable.upper.and(Some(Part::Bound(index, End::Upper))),
        ]
    });
    let objective = problem.objective.iter().map(|_| Part::Objective);
    objective.chain((0..problem.constraints.len()).map(Part::Constraint)).chain(bounds.flatten()).collect()
}

fn count_bounds(parts: &[Part]) -> usize {
    parts.iter().filter(|part| matches!(part, Part::Bound(..))).count()
}

impl Conflict {
    fn of(parts: &[Part], is_minimal: bool) -> Self {
        let mut conflict = Self { is_minimal, ..Self::default() };
        for &part in parts {
            match part {
                Part::Objective => conflict.needs_objective = true,
                Part::Constraint(index) => conflict.constraints.push(index),
                Part::Bound(index, end) => conflict.bounds.push((index, end)),
            }
        }
        conflict
    }

    /// What is known before any trial.
    pub(super) fn whole(problem: &Problem) -> Self {
        Self::of(&parts(problem), false)
    }
}

/// `infeasible` is the outcome of the first search.
pub(super) fn find(run: &Run, infeasible: &Outcome) -> Conflict {
    let most_work = work_of(infeasible).saturating_mul(TRIAL_FACTOR).max(LEAST_TRIAL_WORK);
    let Settings { tolerance, default_bound, memory_limit, engine, .. } = *run.settings;
    let settings = Settings {
        method: Method::Auto,
        threads: Some(1),
        most_work: Some(most_work),
        tolerance,
        default_bound,
        memory_limit,
        engine,
        ..Settings::default()
    };
    let problem = Problem { objective: None, defined: Vec::new(), ..run.problem.clone() };
    let work_left = work_of(infeasible).saturating_mul(TOTAL_FACTOR).max(LEAST_TOTAL_WORK);
    let mut kept = parts(run.problem);
    let mut trials = Trials { run, settings, problem, all_bounds: count_bounds(&kept), work_left };
    let mut size = kept.len().next_power_of_two();
    loop {
        size = size.div_ceil(2);
        let (mut start, mut are_needed) = (0, true);
        while start < kept.len() {
            let group = start..kept.len().min(start + size);
            match trials.judge(&[&kept[..start], &kept[group.end..]].concat()) {
                None => return Conflict::of(&kept, false),
                Some(Finding::Infeasible) => drop(kept.drain(group)),
                Some(finding) => (start, are_needed) = (group.end, are_needed && finding == Finding::Feasible),
            }
        }
        if size == 1 {
            return Conflict::of(&kept, are_needed);
        }
    }
}

impl Trials<'_> {
    fn keep_only(&mut self, parts: &[Part]) {
        let (whole, Problem { variables, constraints, .. }) = (self.run.problem, &mut self.problem);
        constraints.clear();
        variables.iter_mut().for_each(|variable| (variable.lower, variable.upper) = (None, None));
        for &part in parts {
            match part {
                Part::Objective => constraints.extend(whole.objective.iter().map(|objective| Constraint {
                    name: objective.name.clone(),
                    lower: None,
                    body: objective.expr,
                    upper: None,
                })),
                Part::Constraint(index) => constraints.push(whole.constraints[index].clone()),
                Part::Bound(index, End::Lower) => variables[index].lower = whole.variables[index].lower,
                Part::Bound(index, End::Upper) => variables[index].upper = whole.variables[index].upper,
            }
        }
    }

    /// `None` once the work or the time is spent.
    fn judge(&mut self, parts: &[Part]) -> Option<Finding> {
        let size = self.problem.variables.len() + self.problem.exprs.len();
        self.work_left = self.work_left.checked_sub(SETUP_WORK * size as u64)?;
        (!self.run.stop.is_set()).then_some(())?;
        // The default bound would take the place of one that is left out, and may be tighter than that.
        if self.settings.default_bound.is_some() && count_bounds(parts) < self.all_bounds {
            return Some(Finding::Undecided);
        }
        self.keep_only(parts);
        // A bound can be what decides the domain of a power.
        if self.problem.check_exponents().iter().any(Diagnostic::is_error) {
            return Some(Finding::Undecided);
        }
        let (problem, settings, monitor) = (&self.problem, &self.settings, &Monitor::default());
        let run = Run { problem, settings, monitor, start: self.run.start, stop: self.run.stop.clone() };
        let loosening = settings.tolerance.given().map(Loosening::All);
        let Ok((outcome, _)) =
            run.search(&mut Summary::new(problem, lower(problem), settings, loosening, run.start), None)
        else {
            return Some(Finding::Infeasible);
        };
        self.work_left = self.work_left.saturating_sub(work_of(&outcome));
        Some(match outcome.status {
            Status::Infeasible => Finding::Infeasible,
            _ if outcome.point.is_some() => Finding::Feasible,
            _ => Finding::Undecided,
        })
    }
}
