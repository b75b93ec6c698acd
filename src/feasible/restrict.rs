//! Guesses which variables and rows to fix, so that presolve can remove what is then dependent.

use super::Prover;
use crate::guess::PRESOLVE_WORK_PER_NODE;
use crate::interval::Rational;
use crate::ir::{Graph, Id, Range, Row};
use crate::kernel::Compiled;
use crate::proof::{End, Restriction};

/// What is held at a limit that it is near.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Held {
    Variables,
    VariablesAndLinearRows,
    VariablesAndRows,
}

/// The model with each integer variable at the integer nearest to `x`.
pub(super) fn fix_integers(model: &Compiled, x: &[f64]) -> Option<Restriction> {
    let mut restriction = Restriction::of(model, x);
    for &index in &model.integers {
        let value = model.bounds[index].outer.clamp(x[index]).round();
        restriction.fix_variable(index, Rational::try_from(value).ok()?);
    }
    Some(restriction)
}

fn near_end(graph: &Graph, range: Range, value: f64, tolerance: f64) -> Option<End> {
    let is_near = |limit: Id| (graph.enclosure(limit) - value).mag() <= tolerance * value.abs().max(1.0);
    let ends = [(End::Lower, range.lower), (End::Upper, range.upper)];
    ends.into_iter().find_map(|(end, limit)| limit.is_some_and(is_near).then_some(end))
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

pub(super) fn presolved(prover: &mut Prover, restriction: Restriction) -> Option<Restriction> {
    prover.work += PRESOLVE_WORK_PER_NODE * restriction.program().graph.len() as u64;
    if prover.stop.is_set() { None } else { restriction.presolved() }
}
