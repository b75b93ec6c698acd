//! What the pruners of one thread share.

use std::sync::Arc;

use crate::guess::{Convexifier, MidpointInverse, Multipliers};
use crate::kernel::{Compiled, Stop};
use crate::proof::{ActiveSet, Cutoff, Evaluator, NewtonSystem, ProductBound, Shaving, Stationarity, Taylor};

#[derive(Clone)]
pub(crate) struct Workspace {
    pub evaluator: Evaluator,
    pub cutoff: Cutoff,
    /// A lower bound above this is good enough.
    pub closed_above: f64,
    /// What guesses take for 1, when they judge values of the objective.
    pub objective_unit: f64,
    /// Work that nothing else here counts, in units of roughly a nanosecond.
    pub other_work: u64,
    pub(super) active: ActiveSet,
    pub(super) newton: NewtonSystem,
    pub(super) preconditioner: MidpointInverse,
    pub(super) stationarity: Stationarity,
    pub(super) taylor: Taylor,
    pub(super) products: ProductBound,
    pub(super) convexifier: Convexifier,
    pub(super) multipliers: Multipliers,
    pub(super) shaving: Shaving,
    pub stop: Stop,
}

impl Workspace {
    pub fn new(model: &Arc<Compiled>, stop: &Stop) -> Self {
        Self {
            evaluator: Evaluator::new(model),
            cutoff: Cutoff::NONE,
            closed_above: f64::INFINITY,
            objective_unit: 1.0,
            other_work: 0,
            active: ActiveSet::default(),
            newton: NewtonSystem::default(),
            preconditioner: MidpointInverse::default(),
            stationarity: Stationarity::default(),
            taylor: Taylor::default(),
            products: ProductBound::default(),
            convexifier: Convexifier::default(),
            multipliers: Multipliers::default(),
            shaving: Shaving::default(),
            stop: stop.clone(),
        }
    }

    /// How far a lower bound has yet to rise, as a measure for its progress. Its own size stands in for a far cutoff.
    pub(super) fn gap_above(&self, bound: f64) -> f64 {
        (self.closed_above - bound).min(bound.abs().max(self.objective_unit))
    }

    pub fn work(&self) -> u64 {
        let of_second_order =
            self.taylor.work() + self.products.work() + self.convexifier.work() + self.multipliers.work();
        self.evaluator.work() + self.newton.work + of_second_order + self.other_work
    }
}
