//! Looks for feasible points of a model with integers: rounds a guess, and then solves for the continuous variables.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Auto;
use super::schedule::Schedule;
use crate::feasible::Effort;
use crate::guess::{Dive, is_fractional, random_start};
use crate::interval::Interval;
use crate::proof::{Propagation, Region};
use crate::prune::Step;
use crate::search::worker::{Context, WorkerState};

/// So many choices of the integers are remembered.
const MOST_REMEMBERED: usize = 100_000;

#[derive(Clone)]
pub(super) struct Rounding {
    dive: Dive,
    integers: Vec<usize>,
    /// Hashes of the choices from which a local search has started.
    solved: FxHashSet<u64>,
}

impl Rounding {
    pub fn new(context: &Context, propagation: &Propagation) -> Self {
        let integers = context.model.integers.clone();
        Self { dive: Dive::new(propagation.sandbox(), &integers), integers, solved: FxHashSet::default() }
    }

    pub fn work(&self) -> u64 {
        self.dive.work()
    }

    fn hash(&self, x: &[f64]) -> u64 {
        let values: Vec<u64> = self.integers.iter().map(|&index| (x[index].round() + 0.0).to_bits()).collect();
        FxBuildHasher.hash_one(values)
    }

    fn is_new(&self, x: &[f64]) -> bool {
        !self.solved.contains(&self.hash(x))
    }

    fn remember(&mut self, x: &[f64]) {
        if self.solved.len() == MOST_REMEMBERED {
            self.solved.clear();
        }
        self.solved.insert(self.hash(x));
    }
}

impl Auto {
    /// Completes the start values, if the model gives one to an integer.
    pub(super) fn complete_start(&mut self, context: &Context, state: &mut WorkerState, start: &[f64]) {
        if context.model.integers.iter().any(|&index| context.model.program.start[index].is_some()) {
            self.fix_and_solve(context, state, start);
        }
    }

    /// Tries the points at which every variable is nearest to 0, least, or largest. One of them is feasible in many
    /// packing and covering models, however hard rounding is.
    pub(super) fn try_trivial_points(&mut self, context: &Context, state: &mut WorkerState) {
        let picks: [fn(Interval) -> f64; 3] = [|side| side.clamp(0.0), Interval::lo, Interval::hi];
        for pick in picks {
            let point: Vec<f64> = context.model.bounds.iter().map(|limits| pick(limits.outer)).collect();
            context.incumbent.offer(state.prover.check(&point));
        }
        state.follow(&context.incumbent);
    }

    fn fix_and_solve(&mut self, context: &Context, state: &mut WorkerState, x: &[f64]) {
        let has_continuous = context.model.integers.len() < x.len();
        if has_continuous && self.schedule.is_on(Step::LocalSearch) {
            self.local.rounding.iter_mut().for_each(|rounding| rounding.remember(x));
            self.look(Step::LocalSearch, context, state, |local, prover| local.complete(context, prover, x));
        }
    }

    /// A point near `x` whose integers propagation does not refute. `None` if the dive fails, or is not due.
    fn dive(&mut self, context: &Context, state: &mut WorkerState, x: &[f64]) -> Option<Vec<f64>> {
        let ranges = self.schedule.allows(Step::Rounding).then(|| self.pruners.shared.propagation.ranges().to_vec())?;
        let mut rounded: Option<Vec<f64>> = None;
        self.look(Step::Rounding, context, state, |local, prover| {
            let sides = local.rounding.as_mut().and_then(|rounding| rounding.dive.round(&ranges, x));
            rounded = sides.map(|sides| sides.iter().zip(x).map(|(side, &x)| side.clamp(x)).collect());
            context.incumbent.offer(rounded.as_ref().and_then(|point| prover.check(point)));
        });
        rounded
    }

    /// The same integers, with a random start for the other variables.
    fn scatter(&mut self, context: &Context, region: &Region, x: &[f64]) -> Vec<f64> {
        let sides = if region.is_bounded() { region.sides() } else { &self.local.sides };
        let mut start = random_start(&mut self.local.random, sides);
        context.model.integers.iter().for_each(|&index| start[index] = x[index]);
        start
    }

    pub(super) fn find_integer_points(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &Region,
        effort: Effort,
    ) {
        let guess = self.guess_in(region);
        let is_decided = |&i: &usize| region.sides()[i].is_point() || (self.has_vertex && !is_fractional(guess[i]));
        let is_integral = context.model.integers.iter().all(is_decided);
        let Some(x) = (if is_integral { Some(guess) } else { self.dive(context, state, &guess) }) else { return };
        let is_new = self.local.rounding.as_ref().is_some_and(|rounding| rounding.is_new(&x));
        // No fraction is left to split, so only a point can close this box soon. The schedule is not asked.
        let is_urgent = is_integral && is_new;
        let is_due = |schedule: &Schedule, step: Step| schedule.allows(step) || (is_urgent && schedule.is_on(step));
        if is_due(&self.schedule, Step::Midpoint) || effort == Effort::Thorough {
            self.look(Step::Midpoint, context, state, |_, prover| {
                _ = context.incumbent.offer(prover.prove(&x, effort))
            });
        }
        if is_due(&self.schedule, Step::LocalSearch) && region.lower() <= state.workspace.closed_above {
            let start = if !is_new && self.local.random.bool() { self.scatter(context, region, &x) } else { x };
            self.fix_and_solve(context, state, &start);
        }
    }
}
