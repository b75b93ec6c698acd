//! The monotonicity test, in the geometrical form that allows active rows.

use super::pruner::{Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::proof::{self, Keeps, Region};

pub(super) const SPEC: Spec =
    Spec::new("geometric", [255, 187, 102]).running(Stage::Round, |_| Some(Box::new(Geometric)));

#[derive(Clone)]
struct Geometric;

impl Pruner for Geometric {
    fn applies_to(&self, region: &Region, _: &Shared) -> bool {
        region.admits(Keeps::EveryMinimizer)
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, _: &mut Shared) -> Outcome {
        geometric(workspace, region)
    }
}

fn geometric(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    workspace.evaluator.smooth_on(region).map(proof::monotonicity).into()
}

/// The paper's test is the geometrical one, on a box where no row reaches a limit.
pub(crate) fn monotonicity(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    if !workspace.evaluator.enclose(region).values().is_slack() {
        return Outcome::NotApplicable;
    }
    geometric(workspace, region)
}
