//! The bound from one point of a convex model.

use super::pruner::{Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::CURVATURE_RADII;
use crate::interval::Interval;
use crate::proof::{ConvexObjective, Region};

pub(super) const SPEC: Spec = Spec::new("convexity", [60, 160, 230])
    .due_at_root()
    .running(Stage::Round, |model| Some(Box::new(ConvexObjective::of(model)?)));

/// A smaller variable is taken to have this size.
const LEAST_SIZE: f64 = 0.1;
/// A variable this near an end of its side, relative to its size, is held there.
const NEAR_END: f64 = 1e-8;

impl Pruner for ConvexObjective {
    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        let Some(anchor) = &shared.anchor else { return Outcome::NotApplicable };
        convexity(workspace, region, self, &anchor.x, &anchor.multipliers)
    }
}

fn convexity(
    workspace: &mut Workspace,
    region: &mut Region,
    convex: &ConvexObjective,
    point: &[f64],
    multipliers: &[f64],
) -> Outcome {
    let Workspace { evaluator, cutoff, .. } = workspace;
    let Some(mut tangent) = convex.tangent(evaluator, region, point, multipliers) else {
        return Outcome::NotApplicable;
    };
    match tangent.bound_by_plane(*cutoff) {
        Ok(f64::NEG_INFINITY) if evaluator.model().has_affordable_hessian() => {}
        verdict => return verdict.map(drop).into(),
    }
    // A slope towards a bound counts against the curvature unless the point is exactly on it.
    let on_ends: Vec<f64> = point.iter().zip(region.sides()).map(|(&x, &side)| on_near_end(x, side)).collect();
    let Some(mut tangent) = convex.tangent(evaluator, region, &on_ends, multipliers) else { return Outcome::Kept };
    let with_share = |share: f64| tangent.bound_by_curvature(evaluator, |x| share * x.abs().max(LEAST_SIZE), *cutoff);
    CURVATURE_RADII.into_iter().find_map(with_share).into()
}

fn on_near_end(x: f64, side: Interval) -> f64 {
    let is_near = |end: &f64| (x - end).abs() <= NEAR_END * x.abs().max(LEAST_SIZE);
    [side.lo(), side.hi()].into_iter().find(is_near).unwrap_or(x)
}
