//! Puts the nodes of a stored graph into a new one as they are, so that a search goes on with the same enclosures.

use super::simplify::HIGHEST_DEGREE;
use super::{Graph, Id, Node, Origin, Program};
use crate::interval::Real;

impl Graph {
    /// A constant that has come about in this way. `value` serves where that is not known, or cannot be repeated.
    pub fn restore_constant(&mut self, origin: Option<Origin>, value: Real) -> Id {
        let folded = origin.and_then(|origin| match origin {
            Origin::Apply(operator, a, b) => self.fold(operator, a, b),
            Origin::Call(function, a) => self.fold_call(function, a),
        });
        folded.unwrap_or_else(|| self.constant(value))
    }

    /// `None` for an operation that no graph has.
    pub fn restore(&mut self, node: Node) -> Option<Id> {
        let is_valid = match node {
            Node::Const(_) => false,
            Node::Sum(ref terms) => !terms.is_empty() && terms.iter().all(|term| self.is_constant(term.weight)),
            Node::Powi(_, exponent) => !matches!(exponent, 0 | 1) && exponent.unsigned_abs() <= HIGHEST_DEGREE,
            _ => true,
        };
        is_valid.then(|| self.intern(node))
    }

    /// The size of the terms of which a constant is [what is left](super::residue).
    pub fn residue(&self, constant: Id) -> Option<f64> {
        self.residues.get(&constant).copied()
    }

    pub fn restore_residue(&mut self, constant: Id, size: f64) {
        self.residues.insert(constant, size);
    }
}

impl Program {
    /// All that has to be stored, each node after those that it refers to.
    pub fn nodes_in_use(&self) -> Vec<Id> {
        let graph = &self.graph;
        let ranges = self.bounds.iter().chain(self.rows.iter().map(|row| &row.range));
        let limits = ranges.flat_map(|range| range.lower.into_iter().chain(range.upper));
        let mut is_used = vec![false; graph.len()];
        for id in self.roots().chain(limits).chain(self.variables.iter().chain(graph.residues.keys()).copied()) {
            is_used[id.index()] = true;
        }
        for id in Vec::from_iter(graph.ids()).into_iter().rev() {
            if !is_used[id.index()] {
                continue;
            }
            let constants = match (&graph[id], graph.origin(id)) {
                (Node::Sum(terms), _) => terms.iter().map(|term| term.weight).collect(),
                (_, Some(Origin::Apply(_, a, b))) => vec![a, b],
                (_, Some(Origin::Call(_, a))) => vec![a],
                (_, None) => Vec::new(),
            };
            graph[id].operands().chain(constants).for_each(|part| is_used[part.index()] = true);
        }
        graph.ids().filter(|id| is_used[id.index()]).collect()
    }
}
