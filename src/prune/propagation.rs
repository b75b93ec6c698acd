//! The pruners that work on the ranges of the nodes.

use super::{Outcome, Workspace};
use crate::guess::{GROWTH, Gauges, LEAST_T_FOR_ORDERS, SERIES, SLICES};
use crate::proof::{self, Differences, Propagated, Propagation, Region, SeriesEffort, Verdict};

/// No split takes a direction off an unbounded box, so there the series get this much work to refute them all.
const FAR_SERIES_WORK: u64 = 30_000_000;

/// Brings the ranges to the region, applies a theorem to them, and counts the work.
pub(super) fn with_ranges(
    workspace: &mut Workspace,
    region: &mut Region,
    propagation: &mut Propagation,
    theorem: impl FnOnce(&mut Workspace, Propagated) -> Verdict,
) -> Outcome {
    let work = propagation.work();
    let verdict = propagation.on(region, workspace.cutoff).and_then(|propagated| theorem(workspace, propagated));
    workspace.other_work += propagation.work() - work;
    verdict.into()
}

pub(crate) fn propagate(workspace: &mut Workspace, region: &mut Region, propagation: &mut Propagation) -> Outcome {
    with_ranges(workspace, region, propagation, |_, _| Ok(()))
}

pub(crate) fn growth(workspace: &mut Workspace, region: &mut Region, propagation: &mut Propagation) -> Outcome {
    with_ranges(workspace, region, propagation, |_, propagated| proof::growth(propagated, GROWTH))
}

pub(crate) fn differences(
    workspace: &mut Workspace,
    region: &mut Region,
    propagation: &mut Propagation,
    differences: &Differences,
) -> Outcome {
    with_ranges(workspace, region, propagation, |_, propagated| differences.narrow(propagated))
}

pub(crate) fn asymptotic(
    workspace: &mut Workspace,
    region: &mut Region,
    propagation: &mut Propagation,
    gauges: &Gauges,
) -> Outcome {
    let effort = if region.is_bounded() { SERIES } else { SeriesEffort { work: FAR_SERIES_WORK, ..SERIES } };
    with_ranges(workspace, region, propagation, |_, propagated| {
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

pub(crate) fn shave(
    workspace: &mut Workspace,
    region: &mut Region,
    propagation: &mut Propagation,
    variables: &[usize],
) -> Outcome {
    with_ranges(workspace, region, propagation, |workspace, propagated| {
        workspace.shaving.shave(propagated, variables, SLICES)
    })
}
