//! Looks for a change of sign of a lone equation, whose slope at the root may be 0 or missing.

use super::Prover;
use crate::guess::snap_to_bounds;
use crate::proof::{End, Equation, FeasiblePoint, Target};

/// The relative radii of the bracket: from the first, by this factor, so many times.
const LEAST_RADIUS: f64 = 1e-15;
const GROWTH: f64 = 4.0;
const RADII: i32 = 21;
/// The variables that are tried.
const MOST_VARIABLES: usize = 4;

pub(super) fn prove(prover: &mut Prover, x: &[f64]) -> Option<FeasiblePoint> {
    let model = prover.verifier.model().clone();
    let equalities: Vec<usize> = (0..model.rows.len()).filter(|&row| model.rows[row].is_equality).collect();
    let [row] = equalities[..] else { return None };
    let (x, _) = snap_to_bounds(x, &model.bounds, 0.0);
    let is_continuous = |&index: &usize| !model.bounds[index].is_integer;
    let variables: Vec<usize> = prover
        .verifier
        .unchecked_gradients(&x)
        .gradient(1 + row)
        .map(|(index, _)| index)
        .filter(is_continuous)
        .collect();
    let radii = (0..RADII).map(|step| LEAST_RADIUS * GROWTH.powi(step));
    let mut brackets =
        radii.flat_map(|radius| variables.iter().take(MOST_VARIABLES).map(move |&variable| (variable, radius)));
    brackets.find_map(|(variable, radius)| {
        let equation = Equation { row, target: Target::Limit(End::Lower), variable };
        let radius = radius * x[variable].abs().max(1.0);
        let point = prover.verifier.by_change_of_sign(&x, equation, radius)?;
        Some(bisected(prover, point, equation, radius))
    })
}

/// Halves the bracket for as long as a part of it shows the change of sign.
fn bisected(prover: &mut Prover, mut point: FeasiblePoint, equation: Equation, mut radius: f64) -> FeasiblePoint {
    while radius > LEAST_RADIUS * point.near[equation.variable].abs().max(1.0) {
        radius *= 0.5;
        let thinner = [0.0, -radius, radius].into_iter().find_map(|shift| {
            let mut centre = point.near.clone();
            centre[equation.variable] += shift;
            prover.verifier.by_change_of_sign(&centre, equation, radius)
        });
        let Some(thinner) = thinner else { break };
        point = thinner;
    }
    point
}
