//! The bound from a convexified Taylor form of the Lagrangian.

use super::pruner::{Anchor, Budget, Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::square_weight;
use crate::interval::Interval;
use crate::proof::Region;

pub(super) const SPEC: Spec = Spec::new("second-order", [204, 51, 17])
    .due_at_root()
    .with(Budget::of(0.03, 5.0))
    .running(Stage::Round, |_| Some(Box::new(SecondOrder)));

/// The best point is near a box if it is within this share of each side.
const NEAR: f64 = 0.3;
/// For that, a side counts as at most this wide.
const WIDEST_NEAR_SIDE: f64 = 1e3;

#[derive(Clone)]
struct SecondOrder;

/// It expands about the best point if that is in the box or near it, and else about the midpoint.
impl Pruner for SecondOrder {
    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        let is_near =
            |(side, &x): (&Interval, &f64)| (side.clamp(x) - x).abs() <= NEAR * side.width().min(WIDEST_NEAR_SIDE);
        let expansion = match &shared.anchor {
            Some(Anchor { x, multipliers, .. }) if region.sides().iter().zip(x).all(is_near) => {
                Expansion::Near { point: x, multipliers }
            }
            _ => Expansion::AtMidpoint,
        };
        second_order(workspace, region, expansion)
    }
}

/// Where to expand, and with which multipliers.
#[derive(Clone, Copy)]
pub(super) enum Expansion<'a> {
    /// The multipliers are estimated on the box.
    AtMidpoint,
    Near {
        point: &'a [f64],
        multipliers: &'a [f64],
    },
}

pub(super) fn second_order(workspace: &mut Workspace, region: &mut Region, expansion: Expansion) -> Outcome {
    if !workspace.evaluator.model().has_affordable_hessian() {
        return Outcome::NotApplicable;
    }
    let Workspace { evaluator, taylor, convexifier, multipliers: estimate, cutoff, objective_unit, .. } = workspace;
    let Some(smooth) = evaluator.smooth_on(region) else { return Outcome::NotApplicable };
    let (near, multipliers) = match expansion {
        Expansion::Near { point, multipliers } => (Some(point), multipliers),
        Expansion::AtMidpoint => {
            estimate.estimate_on_box(smooth.gradients());
            (None, &estimate.values[..])
        }
    };
    let Some(mut quadratic) = taylor.expand(smooth, multipliers, near, square_weight) else {
        return Outcome::NotApplicable;
    };
    quadratic.shift_diagonal(convexifier.shifts(&quadratic));
    for modulus in convexifier.moduli(&quadratic).into_iter().flatten() {
        if let Some(convex) = quadratic.prove_convex(modulus) {
            let minimizer = convexifier.minimizer(convex.quadratic(), *objective_unit);
            return convex.bound(minimizer, *cutoff).into();
        }
    }
    Outcome::NotApplicable
}
