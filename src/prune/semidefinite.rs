//! The bound from the semidefinite relaxation of a quadratic program.

use super::{Outcome, Workspace};
use crate::guess::{Semidefinite, uniform_shifts};
use crate::proof::{Lifted, Region};

pub(crate) fn semidefinite(
    workspace: &mut Workspace,
    region: &mut Region,
    lifted: &Lifted,
    relaxation: &Semidefinite,
) -> Outcome {
    let Workspace { products, convexifier, cutoff, objective_unit, .. } = workspace;
    let verdict = products.subtract(region, lifted, relaxation.multipliers()).and_then(|mut quadratic| {
        quadratic.shift_diagonal(&uniform_shifts(&quadratic)?);
        let convex = quadratic.prove_convex(0.0)?;
        let minimizer = convexifier.minimizer(convex.quadratic(), *objective_unit);
        Some(convex.bound(minimizer, *cutoff))
    });
    verdict.into()
}
