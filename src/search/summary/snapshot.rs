//! The status and the enclosure of a search at one moment, and the way back to the model's own variables.

use std::sync::Arc;
use std::time::Instant;

use dashu_int::IBig;

use crate::interval::Interval;
use crate::ir::{Id, Lowered, Program};
use crate::kernel::{Compiled, Compiler, Engine, Kernel};
use crate::problem::{Problem, Sense};
use crate::proof::{FeasiblePoint, Frontier, LowerBound};
use crate::prune::{Step, StepStats};
use crate::search::worker::goal::Goal;
use crate::search::worker::rounding::is_clearly_below;
use crate::search::worker::{Context, WorkerState};
use crate::search::{Cause, Loosening, Minimizer, Moment, Outcome, Settings, Stats, Status, UserBox};

/// A proven objective beyond this, without a finite bound, makes a problem unbounded.
const UNBOUNDED: f64 = 1e100;
const MOST_MOMENTS: usize = 2000;

pub(in crate::search) struct Summary {
    /// The program before presolve.
    pub written: Arc<Compiled>,
    /// For each of its rows, the constraint that it came from, if any.
    pub origins: Vec<Option<usize>>,
    /// See [`Problem::exact_constraint`].
    pub exact_constraint: Option<usize>,
    /// For each defined variable, its value and whether it has one.
    defined: Kernel,
    sense: Sense,
    pub has_objective: bool,
    default_bounded: Vec<usize>,
    loosening: Option<Loosening>,
    start: Instant,
    history: Vec<Moment>,
}

/// Whether the bounds of the search make the problem unbounded. A huge factor on the objective alone does not.
pub(in crate::search) fn is_unbounded(goal: Goal, lower: f64, upper: f64) -> bool {
    lower == f64::NEG_INFINITY && upper.max(goal.unscaled(lower, upper).1) < -UNBOUNDED
}

pub(in crate::search) fn lower_bound(context: &Context, states: &[&WorkerState]) -> LowerBound {
    Frontier::lower_bound(states.iter().map(|state| &state.frontier), &context.model, context.incumbent.cutoff())
}

impl Summary {
    /// Applies the default bound and the loosening, which every result then mentions.
    pub fn new(
        problem: &Problem,
        mut lowered: Lowered,
        settings: &Settings,
        loosening: Option<Loosening>,
        start: Instant,
    ) -> Self {
        let default_bounded =
            settings.default_bound.map_or(Vec::new(), |bound| lowered.program.apply_default_bound(bound));
        if let Some(loosening) = &loosening {
            lowered.loosen_constraints(&loosening.amounts(problem.constraints.len()));
        }
        let written = Compiled::new(lowered.program, &Compiler::new(Engine::Interpreter));
        let defined: Vec<Id> = lowered.defined.into_iter().flat_map(|(value, has_one)| [value, has_one]).collect();
        Self {
            loosening,
            defined: written.kernel_for(&defined),
            written,
            origins: lowered.origins,
            exact_constraint: lowered.exact_constraint,
            sense: problem.sense(),
            has_objective: problem.objective.is_some(),
            default_bounded,
            start,
            history: Vec::new(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.written.program
    }

    /// Turns bounds on the minimized objective to the problem's own sense, and back.
    pub fn in_sense(&self, lower: f64, upper: f64) -> (f64, f64) {
        if self.sense == Sense::Minimize { (lower + 0.0, upper + 0.0) } else { (0.0 - upper, 0.0 - lower) }
    }

    /// Cuts a box that holds some feasible points down to the bounds, and adds the defined variables.
    pub fn complete(&self, mut variables: Vec<Interval>) -> UserBox {
        for (side, limits) in variables.iter_mut().zip(&self.written.bounds) {
            let allowed = side.meet(limits.outer);
            *side = Some(if limits.is_integer { allowed.integers() } else { allowed })
                .filter(|side| !side.is_empty())
                .unwrap_or(*side);
        }
        let defined = self.defined.clone().outputs_on(&variables);
        variables.extend(defined.chunks(2).map(|pair| if pair[1].lo() > 0.0 { pair[0] } else { Interval::ENTIRE }));
        variables
    }

    pub fn integers(&self, point: &FeasiblePoint) -> Vec<Option<IBig>> {
        let values = point.integers().iter().zip(&self.written.bounds);
        values.map(|(value, limits)| value.clone().filter(|_| limits.is_integer)).collect()
    }

    pub fn user_box(&self, context: &Context, inputs: &[Interval]) -> UserBox {
        self.complete(context.model.variables().outputs_on(inputs))
    }

    pub fn infeasible(&self) -> Outcome {
        let (lower, upper) = self.in_sense(f64::INFINITY, f64::INFINITY);
        let stats = Stats { seconds: self.start.elapsed().as_secs_f64(), threads: 1, ..Stats::default() };
        let default_bounded = self.default_bounded.clone();
        Outcome {
            status: Status::Infeasible,
            cause: None,
            lower,
            upper,
            default_bounded,
            loosening: self.loosening.clone(),
            stats,
            ..Outcome::stopped(Cause::Time)
        }
    }

    /// The status of a search that has these bounds and ends for `cause`, and what has kept it from its goal.
    fn status(&self, context: &Context, (lower, upper): (f64, f64), cause: Cause) -> (Status, Option<Cause>) {
        let (goal, lists) = (context.incumbent.goal, context.settings.lists_minimizers());
        let is_stopped = !matches!(cause, Cause::WidthRule | Cause::Resolution);
        let is_within_eps = goal.is_within_eps(lower, upper);
        let is_narrow = is_within_eps && (goal.is_within_relative_eps(lower, upper) || !self.has_objective);
        if is_unbounded(goal, lower, upper) {
            (Status::Unbounded, None)
        } else if is_narrow && !lists {
            (Status::Optimal, None)
        } else if is_stopped {
            (Status::Limit, Some(cause))
        } else if is_narrow {
            (Status::Limit, Some(Cause::Listing))
        } else if is_within_eps && cause == Cause::Resolution {
            (Status::Imprecise, Some(Cause::RelativeGap))
        } else {
            (Status::Imprecise, Some(cause))
        }
    }

    /// The result if the search ends now for `cause`, without the parts that take long.
    pub fn snapshot(&mut self, context: &Context, states: &[&WorkerState], cause: Cause) -> Outcome {
        if let Cause::KnownSolution(_) = cause {
            // Either the search or its user is wrong, so no bound is claimed.
            return Outcome { stats: self.stats(context, states), ..Outcome::stopped(cause) };
        }
        let incumbent = &context.incumbent;
        let (upper, proof) = (incumbent.upper(), incumbent.best().proof.clone());
        let lower = lower_bound(context, states).value();
        let is_infeasible = Frontier::proves_infeasible(states.iter().map(|state| &state.frontier), incumbent.cutoff());
        let (status, shortfall) =
            if is_infeasible { (Status::Infeasible, None) } else { self.status(context, (lower, upper), cause) };
        let misses_relative_gap = (status == Status::Optimal || shortfall == Some(Cause::Listing))
            && context.settings.relative_eps.is_none()
            && incumbent.misses_relative_gap(lower);
        let (lower, upper) = incumbent.goal.unscaled(lower, upper);
        let (bound, narrow) = (lower, incumbent.goal.unscaled(context.narrow_discards.lower(), upper).0);
        let (lower, upper) = self.in_sense(lower, upper);
        if self.history.len() == MOST_MOMENTS {
            self.history = self.history.iter().step_by(2).copied().collect();
        }
        self.history.push(Moment { seconds: self.start.elapsed().as_secs_f64(), lower, upper });
        let whole =
            || vec![Minimizer { region: self.complete(self.written.outer_box()), unique: false, has_solution: false }];
        Outcome {
            status,
            cause: shortfall,
            lower,
            upper,
            misses_relative_gap,
            may_be_fragile: self.loosening.is_none() && is_clearly_below(narrow, bound),
            loosening: self.loosening.clone(),
            integers: proof.as_ref().map_or(Vec::new(), |proof| self.integers(proof)),
            point: proof.map(|proof| self.complete(proof.variables().to_vec())),
            minimizers: context
                .settings
                .lists_minimizers()
                .then(|| if status == Status::Infeasible { Vec::new() } else { whole() }),
            default_bounded: self.default_bounded.clone(),
            stats: self.stats(context, states),
            history: self.history.clone(),
            ..Outcome::stopped(cause)
        }
    }

    fn stats(&self, context: &Context, states: &[&WorkerState]) -> Stats {
        let total = |of: &dyn Fn(&WorkerState) -> u64| states.iter().map(|&state| of(state)).sum::<u64>();
        let in_queues = |step: Step| {
            if step == Step::Cutoff { total(&|state| state.frontier.waiting().closed_while_waiting()) } else { 0 }
        };
        let of_step = |step: Step| StepStats {
            calls: total(&|state| state.log.stats(step).calls) + in_queues(step),
            discarded: total(&|state| state.log.stats(step).discarded) + in_queues(step),
            contracted: total(&|state| state.log.stats(step).contracted),
            work: total(&|state| state.log.stats(step).work),
        };
        let fritz_john = of_step(Step::FritzJohn);
        Stats {
            seconds: self.start.elapsed().as_secs_f64(),
            iterations: total(&|state| state.iterations + state.by_others.boxes),
            queued: total(&|state| state.frontier.waiting().len() as u64),
            result_boxes: 0,
            wfe: total(&|state| state.workspace.evaluator.weighted_evaluations() + state.prover.weighted_evaluations()),
            fj_tests: fritz_john.calls,
            fj_successes: fritz_john.discarded + fritz_john.contracted,
            compiled_kernels: context.model.compiler.compiled_kernels(),
            threads: states.len(),
            earlier: context.earlier,
            pieces: None,
            tests: Step::ALL
                .into_iter()
                .map(|step| (step, of_step(step)))
                .filter(|(_, stats)| stats.calls > 0)
                .collect(),
        }
    }
}
