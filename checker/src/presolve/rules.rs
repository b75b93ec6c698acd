//! The lines of a certificate that add nodes and facts. They stand for the solver's simplification and presolve.

use super::polynomial::{multiply, subtract};
use super::{Budget, Facts, Polynomial, Unfolding};
use crate::input::{Checked, Words, ensure};
use crate::model::{Node, Operation, Sense};

/// The work for one identity.
const MOST_WORK: u64 = 1_000_000;

impl Facts {
    pub fn apply(&mut self, words: &mut Words) -> Checked {
        if words.accept("equal") {
            let [a, b] = self.references(words)?;
            ensure(self.is_infeasible || self.proves_equal(a, b), "these nodes are not proven to be equal")?;
            self.learn_equal(a, b);
            Ok(())
        } else if words.accept("follows") {
            self.follow(self.references(words)?)
        } else {
            self.define(words)
        }
    }

    fn references<const N: usize>(&self, words: &mut Words) -> Checked<[usize; N]> {
        let mut nodes = [0; N];
        nodes.iter_mut().try_for_each(|node| self.graph.read_reference(words).map(|read| *node = read))?;
        Ok(nodes)
    }

    /// Whether the polynomial exists, and is proven to be 0.
    fn is_identity(&self, polynomial: impl FnOnce(&Unfolding) -> Option<Polynomial>) -> bool {
        let mut budget = Budget(MOST_WORK);
        let mut unfolding = Unfolding::new(&self.graph, &self.values, &mut budget);
        polynomial(&unfolding).is_some_and(|polynomial| unfolding.is_zero(polynomial))
    }

    /// Whether they are one operation on equal operands. They are then equal, and if one has a value, so has the other.
    fn are_alike(&self, a: &Node, b: &Node) -> bool {
        let are_equal = |(&a, &b): (&usize, &usize)| self.is_equal(a, b);
        let in_order = || a.operands.iter().zip(&b.operands).all(are_equal);
        let exchanged = || a.operation == Operation::Max && a.operands.iter().rev().zip(&b.operands).all(are_equal);
        a.operation == b.operation && a.operands.len() == b.operands.len() && (in_order() || exchanged())
    }

    fn is_defined(&self, node: &Node) -> bool {
        node.is_defined(|operand| self.range(operand), |operand| self.class(operand).is_nonzero)
    }

    /// A new node must have a value at every feasible point, or it would cut some off.
    fn define(&mut self, words: &mut Words) -> Checked {
        self.graph.read_label(words)?;
        let node = self.graph.read_node(words)?;
        if words.accept("like") {
            let twin = self.graph.read_reference(words)?;
            let is_alike = self.is_infeasible || self.are_alike(&node, &self.graph[twin]);
            ensure(is_alike, "these nodes are not one operation on equal operands")?;
            let position = self.add(node);
            self.learn_equal(twin, position);
            return Ok(());
        }
        if !self.is_defined(&node) {
            node.operands.iter().for_each(|&operand| self.refresh(operand));
            ensure(self.is_infeasible || self.is_defined(&node), "this node may lack a value at a feasible point")?;
        }
        self.add(node);
        Ok(())
    }

    /// Two positive numbers are also equal if their logarithms are.
    fn proves_equal(&self, a: usize, b: usize) -> bool {
        self.is_equal(a, b)
            || self.are_alike(&self.graph[a], &self.graph[b])
            || self.is_identity(|nodes| Some(subtract(nodes.exponent(a)?, nodes.exponent(b)?)))
            || self.is_identity(|nodes| Some(nodes.difference(a, b)))
    }

    /// **Theorem.** If a - b = w (p - q), then the signs of w and of p - q give that of a - b.
    fn follow(&mut self, [a, b, w, p, q]: [usize; 5]) -> Checked {
        let right_side = |nodes: &Unfolding| multiply(&nodes.node(w), &nodes.difference(p, q));
        let holds = self.is_identity(|nodes| Some(subtract(nodes.difference(a, b), right_side(nodes)?)));
        ensure(self.is_infeasible || holds, "this identity is not proven")?;
        self.refresh(w);
        let (is_below, is_above, factor) = (self.is_at_most(p, q), self.is_at_most(q, p), self.range(w));
        if is_below && is_above {
            self.learn_equal(a, b);
        } else if (is_below && factor.lo >= 0.0) || (is_above && factor.hi <= 0.0) {
            self.learn_at_most(a, b);
        } else if (is_above && factor.lo >= 0.0) || (is_below && factor.hi <= 0.0) {
            self.learn_at_most(b, a);
        } else {
            ensure(self.is_infeasible, "nothing follows, since a sign is not known")?;
        }
        Ok(())
    }

    /// Whether a node is the objective, or for a supremum its negative.
    pub fn is_goal(&self, goal: usize, sense: Sense, objective: usize) -> bool {
        let excess = |nodes: &Unfolding| match sense {
            Sense::Minimize => nodes.difference(goal, objective),
            Sense::Maximize => [nodes.node(goal), nodes.node(objective)].concat(),
        };
        self.is_infeasible || self.is_identity(|nodes| Some(excess(nodes)))
    }
}
