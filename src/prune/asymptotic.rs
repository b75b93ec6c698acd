//! Series near a pole, at a 0/0 and far out.

use std::cell::OnceCell;

use super::propagation::with_ranges;
use super::pruner::{Budget, Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::{Gauges, LEAST_T_FOR_ORDERS, SERIES};
use crate::proof::{self, Region, SeriesEffort};

pub(super) const SPEC: Spec = Spec::new("asymptotic", [90, 50, 110])
    .certifiable()
    .with(Budget::of(0.03, 20.0))
    .running(Stage::AfterRounds, |_| Some(Box::new(Asymptotic::default())));

/// Series cost far more than intervals. So on a box that has a bound, they wait until the search has done this much work.
pub(super) const WAIT_FOR_SERIES: u64 = 10_000_000;
/// No split takes a direction off an unbounded box, so there the series get this much work to refute them all.
const FAR_SERIES_WORK: u64 = 30_000_000;

#[derive(Clone, Default)]
struct Asymptotic {
    gauges: OnceCell<Gauges>,
}

impl Pruner for Asymptotic {
    fn applies_to(&self, region: &Region, shared: &Shared) -> bool {
        !region.lower().is_finite() || shared.work >= WAIT_FOR_SERIES
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        let gauges = self.gauges.get_or_init(|| Gauges::new(shared.propagation.program()));
        let effort = if region.is_bounded() { SERIES } else { SeriesEffort { work: FAR_SERIES_WORK, ..SERIES } };
        with_ranges(workspace, region, &mut shared.propagation, |_, propagated| {
            let gauges = gauges.propose(propagated.propagation());
            if gauges.is_empty() {
                Ok(())
            } else if propagated.propagation().is_traced() {
                proof::leading_orders(propagated, &gauges, LEAST_T_FOR_ORDERS)
            } else {
                proof::asymptotic(propagated, &gauges, effort)
            }
        })
    }
}
