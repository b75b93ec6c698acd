//! The pruners that need no storage and hardly a guess.

use super::{Outcome, Workspace};
use crate::guess::PRESOLVE_WORK_PER_NODE;
use crate::proof::{self, Region};

pub(crate) fn feasibility(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    proof::check_feasibility(workspace.evaluator.enclose(region)).into()
}

pub(crate) fn cutoff(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    proof::bound_objective(workspace.evaluator.enclose(region), workspace.cutoff).into()
}

pub(crate) fn centred_forms(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    if !region.is_bounded() {
        return Outcome::NotApplicable;
    }
    workspace.evaluator.smooth_on(region).map(|smooth| proof::centred_forms(smooth, workspace.cutoff)).into()
}

pub(crate) fn concavity(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    if !workspace.evaluator.model().has_affordable_hessian() {
        return Outcome::NotApplicable;
    }
    workspace.evaluator.enclose(region).unconstrained().map(proof::concavity).into()
}

/// For a box whose integers are fixed, and that intervals have left open.
pub(crate) fn exact_feasibility(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    let model = workspace.evaluator.model();
    let verdict = proof::check_exactly(model, region, workspace.cutoff);
    workspace.other_work += PRESOLVE_WORK_PER_NODE * model.program.graph.len() as u64;
    verdict.into()
}
