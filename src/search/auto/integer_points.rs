//! Looks for feasible points of a model with integers: rounds a guess, and then solves for the continuous variables.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Auto;
use crate::feasible::Effort;
use crate::guess::{Dive, is_fractional, random_start};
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
    pub(super) fn find_integer_points(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &Region,
        effort: Effort,
    ) {
        let (model, incumbent, vertex) = (&context.model, &context.incumbent, self.vertex());
        let sides = region.sides().iter().enumerate();
        let mut x: Vec<f64> =
            sides.map(|(i, side)| vertex.map_or(side.mid(), |vertex| side.clamp(vertex[i]))).collect();
        let is_decided = |&i: &usize| region.sides()[i].is_point() || (vertex.is_some() && !is_fractional(x[i]));
        let is_integral = model.integers.iter().all(is_decided);
        if !is_integral {
            if !self.schedule.allows(Step::Rounding) {
                return;
            }
            let (ranges, mut is_rounded) = (self.pruners.propagation.ranges().to_vec(), false);
            self.look(Step::Rounding, context, state, |local, prover| {
                let Some(sides) = local.rounding.as_mut().and_then(|rounding| rounding.dive.round(&ranges, &x)) else {
                    return;
                };
                x.iter_mut().zip(sides).for_each(|(x, side)| *x = side.clamp(*x));
                incumbent.offer(prover.check(&x));
                is_rounded = true;
            });
            if !is_rounded {
                return;
            }
        }
        let is_new = self.local.rounding.as_ref().is_some_and(|rounding| rounding.is_new(&x));
        let is_urgent = is_integral && is_new;
        if is_urgent || effort == Effort::Thorough || self.schedule.allows(Step::Midpoint) {
            self.look(Step::Midpoint, context, state, |_, prover| _ = incumbent.offer(prover.prove(&x, effort)));
        }
        let has_continuous = model.integers.len() < x.len();
        if self.schedule.is_on(Step::LocalSearch)
            && (is_urgent || self.schedule.allows(Step::LocalSearch))
            && has_continuous
            && region.lower() <= state.workspace.closed_above
        {
            self.local.rounding.iter_mut().for_each(|rounding| rounding.remember(&x));
            if !is_new && self.local.random.bool() {
                let sides = if region.is_bounded() { region.sides() } else { &self.local.sides };
                let start = random_start(&mut self.local.random, sides);
                (0..x.len()).filter(|&i| !model.bounds[i].is_integer).for_each(|i| x[i] = start[i]);
            }
            self.look(Step::LocalSearch, context, state, |local, prover| local.complete(context, prover, &x));
        }
    }
}
