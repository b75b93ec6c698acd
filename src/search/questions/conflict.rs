//! Finds a small part of an infeasible model that is proven infeasible on its own.
//!
//! This is a deletion filter. Parts are left out in ever smaller groups, and stay out if a search proves that the rest is
//! still infeasible. A part is *needed* once a point is proven that meets all the others. It then stays needed in every
//! smaller set. The parts are those of the file, so all of this works on [`Problem::as_declared`].

use rustc_hash::FxHashSet;

use crate::interval::Rational;
use crate::ir::lower;
use crate::problem::{Constraint, Expr, ExprId, Problem, Variable};
use crate::proof::End;
use crate::search::run::Run;
use crate::search::{Conflict, Loosening, Outcome, Settings, Status};

/// One trial may take this many times the work of the first search.
const TRIAL_FACTOR: u64 = 3;
/// It may always take this much.
const LEAST_TRIAL_WORK: u64 = 20_000_000;
/// All trials together may take this many times the work of the first search.
const TOTAL_FACTOR: u64 = 20;
/// They may always take this much.
const LEAST_TOTAL_WORK: u64 = 500_000_000;
/// What a search takes before its first box, for each variable and expression.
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
    declared: Problem,
    /// The default bound below and above. It is no part, and stands only where the model has no bound.
    default_bounds: Option<[ExprId; 2]>,
    work_left: u64,
}

fn setup_work(problem: &Problem) -> u64 {
    SETUP_WORK * (problem.variables.len() + problem.exprs.len()) as u64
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
    pub(in crate::search) fn whole(problem: &Problem) -> Self {
        Self::of(&parts(&problem.as_declared()), false)
    }
}

/// `infeasible` is the outcome of the first search.
pub(in crate::search) fn find(run: &Run, infeasible: &Outcome) -> Conflict {
    let mut trials = Trials::new(run, infeasible.stats.work() + setup_work(run.problem));
    let mut kept = parts(&trials.declared);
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

impl<'a> Trials<'a> {
    fn new(run: &'a Run, first_work: u64) -> Self {
        let most_work = first_work.saturating_mul(TRIAL_FACTOR).max(LEAST_TRIAL_WORK);
        let settings = Settings { threads: Some(1), default_bound: None, ..run.settings.for_trial(most_work) };
        let mut declared = run.problem.as_declared().into_owned();
        let default_bounds = run.settings.default_bound.map(|bound| {
            let exact = |end: f64| Rational::try_from(end).expect("a default bound is finite");
            [-bound, bound].map(|end| declared.exprs.push(Expr::Number(exact(end))))
        });
        let work_left = first_work.saturating_mul(TOTAL_FACTOR).max(LEAST_TOTAL_WORK);
        Self { run, settings, declared, default_bounds, work_left }
    }

    /// A variable with the bounds that `is_kept` names, and with the default ones that the first search gave it.
    fn variable(&self, index: usize, is_kept: impl Fn(End) -> bool) -> Variable {
        let own = &self.declared.variables[index];
        let defaults = self.default_bounds.filter(|_| index < self.run.problem.variables.len());
        let lower = own.lower.map_or(defaults.map(|[lower, _]| lower), |lower| is_kept(End::Lower).then_some(lower));
        let upper = own.upper.map_or(defaults.map(|[_, upper]| upper), |upper| is_kept(End::Upper).then_some(upper));
        Variable { lower, upper, ..own.clone() }
    }

    fn subproblem(&self, parts: &[Part]) -> Problem {
        let whole = &self.declared;
        let (mut constraints, mut bounds, mut exact_constraint) = (Vec::new(), FxHashSet::default(), None);
        for &part in parts {
            match part {
                Part::Objective => constraints.extend(whole.objective.iter().map(|objective| Constraint {
                    name: objective.name.clone(),
                    lower: None,
                    body: objective.expr,
                    upper: None,
                })),
                Part::Constraint(index) => {
                    if whole.exact_constraint == Some(index) {
                        exact_constraint = Some(constraints.len());
                    }
                    constraints.push(whole.constraints[index].clone());
                }
                Part::Bound(index, end) => _ = bounds.insert((index, end)),
            }
        }
        let variable = |index: usize| self.variable(index, |end| bounds.contains(&(index, end)));
        let bounded = bounds.iter().map(|&(index, _)| index);
        Problem { exact_constraint, ..whole.subproblem(constraints, bounded, variable) }
    }

    /// The problem that a file of these parts would be read as. `None` if a missing bound changes the domain of a power.
    fn as_read(&self, parts: &[Part]) -> Option<Problem> {
        let mut problem = self.subproblem(parts);
        let has_fixed_exponents = !self.run.problem.substitutions.fixed_exponents.is_empty();
        if has_fixed_exponents {
            problem.substitute_fixed_exponents();
        }
        // A warning says that an exponent varies and cuts off negative bases, which a fixed one allowed.
        let is_changed = problem.check_exponents().iter().any(|doubt| doubt.is_error() || has_fixed_exponents);
        (!is_changed).then_some(problem)
    }

    /// `None` once the work or the time is spent.
    fn judge(&mut self, parts: &[Part]) -> Option<Finding> {
        (!self.run.stop.is_set()).then_some(())?;
        let problem = self.as_read(parts);
        self.work_left =
            self.work_left.checked_sub(problem.as_ref().map_or(SETUP_WORK * parts.len() as u64, setup_work))?;
        let Some(problem) = problem else { return Some(Finding::Undecided) };
        let loosening = self.run.settings.tolerance.given().map(Loosening::All);
        let outcome = self.run.trial(&problem, lower(&problem), &self.settings, loosening);
        self.work_left = self.work_left.saturating_sub(outcome.stats.work());
        Some(match outcome.status {
            Status::Infeasible => Finding::Infeasible,
            _ if outcome.point.is_some() => Finding::Feasible,
            _ => Finding::Undecided,
        })
    }
}
