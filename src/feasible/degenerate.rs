//! Proves a degenerate point in what presolve leaves of the model, once its active constraints are held.

use super::Prover;
use super::restrict::{Held, hold_near_limits, presolved};
use crate::interval::Rational;
use crate::proof::{FeasiblePoint, Restriction};

/// The relative distances that count as near, in the order in which they are tried.
const TOLERANCES: [f64; 2] = [1e-7, 1e-4];
/// What is then left is rounded to simple fractions: within this, and then within a multiple of the tolerance.
const FINE_ROUNDING: f64 = 1e-8;
const COARSE_ROUNDING: f64 = 10.0;

/// The simplest fraction within a relative `tolerance` of `x`.
fn simple_fraction(x: f64, tolerance: f64) -> Option<Rational> {
    let radius = tolerance * x.abs().max(1.0);
    let (lower, upper) = (Rational::try_from(x - radius).ok()?, Rational::try_from(x + radius).ok()?);
    Some(if x.abs() <= radius { Rational::ZERO } else { Rational::simplest_in(lower, upper) })
}

pub(super) fn prove(prover: &mut Prover, x: &[f64]) -> Option<FeasiblePoint> {
    let plans = TOLERANCES.map(|tolerance| [(tolerance, Held::Variables), (tolerance, Held::VariablesAndRows)]);
    let mut point = plans.into_iter().flatten().find_map(|(tolerance, held)| prove_by(prover, x, tolerance, held))?;
    point.near = x.to_vec();
    Some(point)
}

fn prove_by(prover: &mut Prover, x: &[f64], tolerance: f64, held: Held) -> Option<FeasiblePoint> {
    let reduced = hold_near_limits(prover, x, tolerance, held)?;
    prove_in(prover, &reduced).or_else(|| {
        [FINE_ROUNDING, COARSE_ROUNDING * tolerance].into_iter().find_map(|tolerance| {
            let rounded = presolved(prover, rounded(&reduced, tolerance))?;
            prove_in(prover, &rounded)
        })
    })
}

fn rounded(restriction: &Restriction, tolerance: f64) -> Restriction {
    let mut rounded = restriction.clone();
    for (index, start) in restriction.program().start.iter().enumerate() {
        if let Some(value) = start.and_then(|value| simple_fraction(value, tolerance)) {
            rounded.fix_variable(index, value);
        }
    }
    rounded
}

fn prove_in(prover: &mut Prover, restriction: &Restriction) -> Option<FeasiblePoint> {
    let x: Vec<f64> = restriction.program().start.iter().map(|start| start.unwrap_or(0.0)).collect();
    let mut inner = Prover::with(restriction.verifier(), &prover.stop);
    let point = inner.prove_quickly(&x);
    prover.work += inner.work();
    point
}
