//! Propagation and shaving, and the way in for every pruner that works on the ranges of the nodes.

use super::{Outcome, Workspace};
use crate::guess::SLICES;
use crate::proof::{Propagated, Propagation, Region, Verdict};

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
