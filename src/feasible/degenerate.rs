//! Guesses which variables and rows to fix at a degenerate point, so that presolve can remove what is dependent.

use super::fixed_integers::fix_integers;
use super::{Effort, Prover};
use crate::guess::PRESOLVE_WORK_PER_NODE;
use crate::interval::Rational;
use crate::ir::{Graph, Id, Range, Row};
use crate::proof::{End, FeasiblePoint, Restriction};

/// What is held at a limit that it is near.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Held {
    Variables,
    VariablesAndLinearRows,
    VariablesAndRows,
}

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

fn near_end(graph: &Graph, range: Range, value: f64, tolerance: f64) -> Option<End> {
    let is_near = |limit: Id| (graph.enclosure(limit) - value).mag() <= tolerance * value.abs().max(1.0);
    let ends = [(End::Lower, range.lower), (End::Upper, range.upper)];
    ends.into_iter().find_map(|(end, limit)| limit.is_some_and(is_near).then_some(end))
}

pub(super) fn prove(prover: &mut Prover, x: &[f64]) -> Option<FeasiblePoint> {
    let plans = TOLERANCES.map(|tolerance| [(tolerance, Held::Variables), (tolerance, Held::VariablesAndRows)]);
    let mut point = plans.into_iter().flatten().find_map(|(tolerance, held)| prove_by(prover, x, tolerance, held))?;
    point.near = x.to_vec();
    Some(point)
}

/// Also fixes the integer variables, and the variables that are near 0.
pub(super) fn hold_near_limits(prover: &mut Prover, x: &[f64], tolerance: f64, held: Held) -> Option<Restriction> {
    let model = prover.verifier.model().clone();
    let (program, mut restriction) = (&model.program, fix_integers(&model, x)?);
    for (index, &value) in x.iter().enumerate().filter(|&(index, _)| !program.is_integer[index]) {
        match near_end(&program.graph, program.bounds[index], value, tolerance) {
            Some(end) => restriction.hold_variable(index, end),
            None if value.abs() <= tolerance => restriction.fix_variable(index, Rational::ZERO),
            None => {}
        }
    }
    if held != Held::Variables {
        let at_x = prover.verifier.evaluate(x);
        let may_hold = |row: &Row| held == Held::VariablesAndRows || program.graph.is_linear(row.node);
        for (index, row) in program.rows.iter().enumerate().filter(|(_, row)| may_hold(row)) {
            if let Some(end) = near_end(&program.graph, row.range, at_x.value(1 + index).mid(), tolerance) {
                restriction.hold_row(index, end);
            }
        }
    }
    presolved(prover, restriction)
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

pub(super) fn presolved(prover: &mut Prover, restriction: Restriction) -> Option<Restriction> {
    prover.work += PRESOLVE_WORK_PER_NODE * restriction.program().graph.len() as u64;
    if prover.stop.is_set() { None } else { restriction.presolved() }
}

fn prove_in(prover: &mut Prover, restriction: &Restriction) -> Option<FeasiblePoint> {
    let x: Vec<f64> = restriction.program().start.iter().map(|start| start.unwrap_or(0.0)).collect();
    let mut inner = Prover::with(restriction.verifier(), &prover.stop);
    let point = inner.prove(&x, Effort::Quick);
    prover.work += inner.work();
    point
}
