//! An interval Newton step on the gradient, where no row is active.

use super::pruner::{Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::linalg::MOST_DENSE;
use crate::proof::{self, Keeps, Region};

pub(super) const SPEC: Spec = Spec::new("newton", [170, 68, 153])
    .running(Stage::Round, |model| (model.bounds.len() <= MOST_FOR_NEWTON).then(|| Box::new(Newton) as _));

/// Interval Newton steps are dense, and succeed on hardly any box of more variables than this.
pub(super) const MOST_FOR_NEWTON: usize = 100;

#[derive(Clone)]
struct Newton;

impl Pruner for Newton {
    fn applies_to(&self, region: &Region, _: &Shared) -> bool {
        region.admits(Keeps::EveryMinimizer)
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, _: &mut Shared) -> Outcome {
        newton(workspace, region)
    }
}

pub(crate) fn newton(workspace: &mut Workspace, region: &mut Region) -> Outcome {
    if region.sides().len() > MOST_DENSE {
        return Outcome::NotApplicable;
    }
    let Workspace { evaluator, newton, preconditioner, .. } = workspace;
    let Some(unconstrained) = evaluator.enclose(region).unconstrained() else { return Outcome::NotApplicable };
    proof::newton_on_gradient(unconstrained, newton, preconditioner).into()
}
