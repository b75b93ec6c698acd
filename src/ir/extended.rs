//! Evaluates nodes at one point in [fixed point](Fixed), with over twice the digits of binary64.

use rustc_hash::FxHashMap;

use super::{Graph, Id, Node, Origin};
use crate::interval::{Fixed, Operator};

/// A constant that is more operations away from exact numbers keeps its enclosure in binary64.
const DEEPEST_ORIGIN: usize = 16;

pub(crate) struct ExtendedValues<'a> {
    graph: &'a Graph,
    values: FxHashMap<Id, Fixed>,
}

impl<'a> ExtendedValues<'a> {
    /// Encloses the `roots` at a point where they are defined. `None` if a value is not bounded.
    pub fn at(graph: &'a Graph, roots: impl IntoIterator<Item = Id>, inputs: &[Fixed]) -> Option<Self> {
        let mut known = Self { graph, values: FxHashMap::default() };
        for id in graph.reachable(roots) {
            let value = known.evaluate(id, inputs)?;
            known.values.insert(id, value);
        }
        Some(known)
    }

    /// The value of a root.
    pub fn of(&self, id: Id) -> &Fixed {
        &self.values[&id]
    }

    fn evaluate(&mut self, id: Id, inputs: &[Fixed]) -> Option<Fixed> {
        let graph = self.graph;
        match graph[id] {
            Node::Input(index) => Some(inputs[index].clone()),
            Node::Const(_) => self.constant(id, DEEPEST_ORIGIN),
            Node::Sum(ref terms) => terms.iter().try_fold(Fixed::integer(0), |sum, term| {
                let weight = self.constant(term.weight, DEEPEST_ORIGIN)?;
                Some(&sum + &(&weight * self.of(term.node)))
            }),
            Node::Mul(a, b) => Some(self.of(a) * self.of(b)),
            Node::Div(a, b) => Some(self.of(a) * &self.of(b).recip()?),
            Node::Powi(a, exponent) => self.of(a).powi(exponent),
            Node::Pow(a, b) => self.of(a).pow(self.of(b)),
            Node::Call(function, a) => self.of(a).call(function),
            Node::Max(a, b) => Some(self.of(a).max(self.of(b))),
            Node::Select(condition, a, b) => match self.of(condition).enclosure() {
                condition if condition.lo() > 0.0 => Some(self.of(a).clone()),
                condition => (condition.hi() < 1.0).then(|| self.of(b).clone()),
            },
        }
    }

    fn constant(&mut self, id: Id, depth: usize) -> Option<Fixed> {
        if let Some(known) = self.values.get(&id) {
            return Some(known.clone());
        }
        let value = match self.graph.real(id)?.exact() {
            Some(exact) => Fixed::around(exact),
            None => self.by_origin(id, depth).or_else(|| Fixed::of(self.graph.enclosure(id)))?,
        };
        self.values.insert(id, value.clone());
        Some(value)
    }

    fn by_origin(&mut self, id: Id, depth: usize) -> Option<Fixed> {
        let depth = depth.checked_sub(1)?;
        match self.graph.origin(id)? {
            Origin::Call(function, a) => self.constant(a, depth)?.call(function),
            Origin::Apply(operator, a, b) => {
                let (a, b) = (self.constant(a, depth)?, self.constant(b, depth)?);
                match operator {
                    Operator::Add => Some(&a + &b),
                    Operator::Sub => Some(&a - &b),
                    Operator::Mul => Some(&a * &b),
                    Operator::Div => Some(&a * &b.recip()?),
                    Operator::Pow | Operator::RealPow if a.enclosure().lo() > 0.0 => a.pow(&b),
                    _ => None,
                }
            }
        }
    }
}
