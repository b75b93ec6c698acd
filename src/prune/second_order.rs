//! The bound from a convexified Taylor form of the Lagrangian.

use super::{Outcome, Workspace};
use crate::guess::square_weight;
use crate::proof::Region;

/// Where to expand, and with which multipliers.
#[derive(Clone, Copy)]
pub(crate) enum Expansion<'a> {
    /// The multipliers are estimated on the box.
    AtMidpoint,
    Near {
        point: &'a [f64],
        multipliers: &'a [f64],
    },
}

pub(crate) fn second_order(workspace: &mut Workspace, region: &mut Region, expansion: Expansion) -> Outcome {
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
