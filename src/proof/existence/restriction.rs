//! For degenerate points, where equations repeat or lose their rank and Newton's method fails.
//!
//! **Theorem.** Narrow any bounds or limits of a program to one value that they admit, and presolve it exactly. A
//! feasible point of the result is one of the whole, with the same objective and the same values of the model's
//! variables. Presolve removes what the fixed values make linear, constant or dependent.
//!
//! **Theorem.** Fix the variables that have one value in a box, and presolve exactly. If no point is left, the box has
//! none, and if the objective has become a constant, that bounds it. So an integer point is decided where it misses a
//! row, or a jump, by less than a rounding error.

use super::Verifier;
use crate::interval::Rational;
use crate::ir::{Graph, Id, Program, Purpose, Range, presolve};
use crate::kernel::{Compiled, Compiler, Engine};
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{Cutoff, End, Region, Verdict};

#[derive(Clone)]
pub(crate) struct Restriction(Program);

/// Leaves the range as it is unless it is proven to admit the value.
fn fix(graph: &Graph, range: &mut Range, value: Option<Id>) {
    if value.is_some_and(|value| range.admits(graph, value) == Some(true)) {
        *range = Range { lower: value, upper: value };
    }
}

fn hold(graph: &Graph, range: &mut Range, end: End) {
    fix(graph, range, if end == End::Lower { range.lower } else { range.upper });
}

impl Restriction {
    /// Presolve carries `start` along, as a hint for the variables that are left.
    pub fn of(model: &Compiled, start: &[f64]) -> Self {
        Self(Program { start: start.iter().copied().map(Some).collect(), ..model.program.clone() })
    }

    pub fn program(&self) -> &Program {
        &self.0
    }

    pub fn fix_variable(&mut self, index: usize, value: Rational) {
        let value = self.0.graph.constant(value.into());
        fix(&self.0.graph, &mut self.0.bounds[index], Some(value));
    }

    pub fn hold_variable(&mut self, index: usize, end: End) {
        hold(&self.0.graph, &mut self.0.bounds[index], end);
    }

    pub fn hold_row(&mut self, row: usize, end: End) {
        hold(&self.0.graph, &mut self.0.rows[row].range, end);
    }

    /// `None` if no point is left, which says nothing about the whole program.
    pub fn presolved(self) -> Option<Self> {
        presolve(self.0, Purpose::FeasiblePoint).map(Self)
    }

    pub fn verifier(&self) -> Verifier {
        Verifier::new(&Compiled::new(self.0.clone(), &Compiler::new(Engine::Interpreter)))
    }
}

/// The second theorem.
pub(crate) fn check_exactly(model: &Compiled, region: &mut Region, cutoff: Cutoff) -> Verdict {
    let mut restriction = Restriction::of(model, &vec![0.0; region.sides.len()]);
    for (index, side) in region.sides.iter().enumerate() {
        if let Some(value) = Rational::try_from(side.lo()).ok().filter(|_| side.is_point()) {
            restriction.fix_variable(index, value);
        }
    }
    let Some(Restriction(program)) = restriction.presolved() else { return exclude_unless(false) };
    region.raise(program.graph.enclosure(program.objective).lo(), cutoff)
}
