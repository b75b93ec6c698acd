//! The operations of the graph on [series](super::series).

use super::{Algebra, Coefficient, Series};
use crate::interval::Interval;
use crate::ir::{Graph, Id, Node};

impl Algebra {
    /// The series of a node, from those of its operands that are no constants.
    pub fn apply(&mut self, graph: &Graph, id: Id, operand: impl Fn(Id) -> Series) -> Series {
        let of =
            |id: Id| if graph.is_constant(id) { Series::constant(Coefficient::of(graph, id)) } else { operand(id) };
        match graph[id] {
            Node::Input(_) | Node::Const(_) => of(id),
            Node::Sum(ref terms) => {
                self.collect(terms.iter().flat_map(|term| of(term.node).scaled(&Coefficient::of(graph, term.weight)).0))
            }
            Node::Mul(a, b) => self.mul(&of(a), &of(b)),
            Node::Div(a, b) => self.div(&of(a), &of(b)),
            Node::Powi(a, exponent) => self.power(&of(a), &exponent.into()),
            Node::Pow(a, b) => match graph.real(b).and_then(|exponent| exponent.exact()) {
                Some(exponent) => self.power(&of(a), exponent),
                None if self.is_positive(&of(a)) => {
                    let log = self.log(&of(a));
                    let product = self.mul(&of(b), &log);
                    self.exp(&product)
                }
                None => Series::constant(self.range(&of(a)).pow(self.range(&of(b)))),
            },
            Node::Call(function, a) => self.call(function, &of(a)),
            Node::Max(a, b) => self.max(&of(a), &of(b)),
            Node::Select(condition, then, otherwise) => match self.range(&of(condition)) {
                condition if condition.lo() > 0.0 => of(then),
                condition if condition.hi() < 1.0 => of(otherwise),
                _ => self.homogeneous(&of(then), &of(otherwise), Interval::hull),
            },
        }
    }
}
