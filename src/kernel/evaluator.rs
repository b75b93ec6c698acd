//! Interval values and gradients of a problem as written, without a search.

use super::{Compiler, Engine, HostInterval, Kernel, Matrix};
use crate::interval::{Interval, Requirement};
use crate::ir::{Id, lower};
use crate::problem::{Problem, Sense};

/// The functions are the objective, in the problem's own sense, and then the body of each constraint.
#[derive(Clone)]
pub(crate) struct Evaluator {
    values: Kernel,
    gradients: Matrix,
    requirements: Vec<Requirement>,
    results: Vec<Interval>,
}

impl Evaluator {
    pub fn new(problem: &Problem, engine: Engine) -> Self {
        let (lowered, compiler) = (lower(problem), Compiler::new(engine));
        let (mut graph, domains) = (lowered.program.graph, lowered.program.domains);
        let (minimized, inputs) = (lowered.program.objective, problem.variables.len());
        let objective = if problem.sense() == Sense::Maximize { graph.neg(minimized) } else { minimized };
        let mut roots: Vec<Id> = std::iter::once(objective).chain(lowered.bodies).collect();
        let rows = roots.iter().map(|&function| graph.gradient(function, inputs)).collect();
        let results = vec![Interval::ENTIRE; roots.len()];
        roots.extend(domains.iter().map(|domain| domain.node));
        Self {
            values: Kernel::new(&graph, inputs, &roots, &compiler),
            gradients: Matrix::new(&graph, inputs, &rows, &compiler),
            requirements: domains.iter().map(|domain| domain.requirement).collect(),
            results,
        }
    }

    /// Encloses each function on the part of the box where the whole problem is defined.
    pub fn values(&mut self, region: &[Interval]) -> &[Interval] {
        if region.iter().any(|side| side.is_empty()) {
            self.results.fill(Interval::EMPTY);
        } else {
            self.values.evaluate(region);
            self.results.iter_mut().enumerate().for_each(|(index, result)| *result = self.values.output(index));
        }
        &self.results
    }

    /// Encloses the nonzero partial derivatives of each function, at the points where all is smooth.
    pub fn gradients(&mut self, region: &[Interval], rows: &mut Vec<Vec<(usize, HostInterval)>>) {
        rows.resize_with(self.results.len(), Vec::new);
        rows.iter_mut().for_each(Vec::clear);
        if region.iter().all(|side| !side.is_empty()) {
            self.gradients.kernel.evaluate(region);
            for (function, row) in rows.iter_mut().enumerate() {
                row.extend(self.gradients.row(function).map(|(index, slope)| (index, HostInterval(slope))));
            }
        }
    }

    /// Whether every function is proven to be defined on all of the box.
    pub fn is_defined(&mut self, region: &[Interval]) -> bool {
        let first = self.values(region).len();
        let holds = |(index, requirement): (usize, &Requirement)| requirement.holds(self.values.output(first + index));
        !self.results[0].is_empty() && self.requirements.iter().enumerate().all(holds)
    }
}
