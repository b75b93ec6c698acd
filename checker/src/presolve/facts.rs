//! What is known of the nodes at every feasible point. Above all, each node has a value there.
//!
//! Nodes that are known to be equal form a *class*, and share all that is known of them.

use std::cmp::Ordering;

use crate::Limits;
use crate::arithmetic::{Function, Interval, fraction};
use crate::input::Checked;
use crate::model::{Graph, Model, Node, Operation, Relation, Values};

/// How far the range of a node is computed anew from later facts: to this depth, and through so many operands.
const DEEPEST_REFRESH: usize = 16;
const MOST_REFRESHED: usize = 1000;

#[derive(Clone)]
pub struct Class {
    pub range: Interval,
    pub is_integer: bool,
    pub is_nonzero: bool,
    members: Vec<usize>,
    /// The inequalities `a <= b` that have a member on one side.
    inequalities: Vec<(usize, usize)>,
}

pub struct Facts {
    pub graph: Graph,
    /// They follow from each node's own operands, and not from its class.
    pub values: Values,
    classes: Vec<Class>,
    class_of: Vec<usize>,
    /// Whether the factors of a node have been told that it is not 0.
    has_nonzero_factors: Vec<bool>,
    /// Once the facts contradict each other, no point is feasible, and anything holds at all of them.
    pub is_infeasible: bool,
    inequalities: u64,
}

impl Facts {
    pub fn of(model: &Model, limits: &Limits) -> Checked<Self> {
        let (graph, values, classes, class_of, has_nonzero_factors) = Default::default();
        let mut facts =
            Self { graph, values, classes, class_of, has_nonzero_factors, is_infeasible: false, inequalities: 0 };
        for node in &model.graph.nodes {
            limits.check(facts.bytes())?;
            let position = facts.add(node.clone());
            if let Operation::Variable(index) = node.operation {
                facts.classes[position].is_integer = model.variables[index].is_integer;
            }
        }
        for constraint in &model.constraints {
            limits.check(facts.bytes())?;
            match constraint.relation {
                Relation::AtMost => facts.learn_at_most(constraint.left, constraint.right),
                Relation::Equal => facts.learn_equal(constraint.left, constraint.right),
            }
        }
        Ok(facts)
    }

    pub fn bytes(&self) -> u64 {
        self.graph.bytes + self.inequalities * 4 * size_of::<(usize, usize)>() as u64
    }

    pub fn class(&self, node: usize) -> &Class {
        &self.classes[self.class_of[node]]
    }

    pub fn range(&self, node: usize) -> Interval {
        self.class(node).range
    }

    /// Adds a node that has a value at every feasible point. So its operands are in its domain.
    pub fn add(&mut self, node: Node) -> usize {
        self.learn_domain(&node);
        let image = node.image(|operand| self.values.ranges[operand]);
        self.is_infeasible |= image.is_none();
        self.values.push(&node, image.unwrap_or(Interval::ENTIRE));
        let is_integer = self.has_integer_values(&node);
        let position = self.graph.push(node);
        self.classes.push(Class {
            range: self.values.ranges[position],
            is_integer: is_integer || self.values.exact[position].as_ref().is_some_and(|value| value.is_integer()),
            is_nonzero: self.values.is_exactly_nonzero(position),
            members: vec![position],
            inequalities: Vec::new(),
        });
        self.class_of.push(position);
        self.has_nonzero_factors.push(false);
        self.refresh_within(position, 1, &mut { MOST_REFRESHED });
        position
    }

    /// An operand may have become known as an integer after the node was added.
    pub fn is_integer(&self, node: usize) -> bool {
        self.class(node).is_integer || self.has_integer_values(&self.graph[node])
    }

    fn has_integer_values(&self, node: &Node) -> bool {
        let are_integers = |operands: &[usize]| operands.iter().all(|&operand| self.class(operand).is_integer);
        match node.operation {
            Operation::Sum | Operation::Mul | Operation::Max | Operation::Power(0..) => are_integers(&node.operands),
            Operation::Call(Function::Abs) => are_integers(&node.operands),
            Operation::Select => are_integers(&node.operands[1..]),
            Operation::Call(Function::Floor | Function::Ceil | Function::Step) => true,
            _ => false,
        }
    }

    fn learn_domain(&mut self, node: &Node) {
        match (&node.operation, &node.operands[..]) {
            (Operation::Div, &[_, divisor]) | (Operation::Power(..0), &[divisor]) => self.learn_nonzero(divisor),
            (Operation::Pow, &[base, exponent]) => {
                self.narrow(base, Interval::NONNEGATIVE);
                if self.range(exponent).hi <= 0.0 {
                    self.learn_nonzero(base);
                }
            }
            (&Operation::Call(function), &[operand]) => {
                self.narrow(operand, function.closed_domain());
                if matches!(function, Function::Log | Function::Log10) {
                    self.learn_nonzero(operand);
                }
            }
            _ => {}
        }
    }

    /// No factor of it is 0 either.
    fn learn_nonzero(&mut self, node: usize) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            self.classes[self.class_of[node]].is_nonzero = true;
            self.narrow(node, Interval::ENTIRE);
            if std::mem::replace(&mut self.has_nonzero_factors[node], true) {
                continue;
            }
            let Node { operation, operands } = &self.graph[node];
            match operation {
                Operation::Mul | Operation::Div | Operation::Power(1..) => pending.extend(operands),
                Operation::Call(Function::Sqrt | Function::Abs) => pending.extend(operands),
                Operation::Sum if operands.len() == 2 => pending.extend(operands),
                _ => {}
            }
        }
    }

    fn narrow(&mut self, node: usize, range: Interval) {
        let class = &mut self.classes[self.class_of[node]];
        let both = class.range.meet(range).and_then(|both| if class.is_integer { both.integers() } else { Some(both) });
        match both.filter(|&both| !(class.is_nonzero && both == Interval::ZERO)) {
            Some(both) => class.range = both,
            None => self.is_infeasible = true,
        }
    }

    /// Brings facts that came after a node up into its range.
    pub fn refresh(&mut self, node: usize) {
        self.refresh_within(node, DEEPEST_REFRESH, &mut { MOST_REFRESHED });
    }

    fn refresh_within(&mut self, node: usize, depth: usize, budget: &mut usize) {
        let count = self.graph[node].operands.len();
        if count == 0 || depth == 0 || count > *budget {
            return;
        }
        *budget -= count;
        for position in 0..count {
            self.refresh_within(self.graph[node].operands[position], depth - 1, budget);
        }
        let image = self.graph[node].image(|operand| self.range(operand));
        self.narrow(node, image.unwrap_or(Interval::ENTIRE));
    }

    pub fn is_at_most(&self, a: usize, b: usize) -> bool {
        let pair = (self.class_of[a], self.class_of[b]);
        let (first, second) = (&self.class(a).inequalities, &self.class(b).inequalities);
        let shorter = if first.len() < second.len() { first } else { second };
        pair.0 == pair.1
            || self.range(a).hi <= self.range(b).lo
            || self.values.compare(a, b).is_some_and(Ordering::is_le)
            || shorter.iter().any(|&(low, high)| (self.class_of[low], self.class_of[high]) == pair)
    }

    pub fn is_equal(&self, a: usize, b: usize) -> bool {
        self.is_at_most(a, b) && self.is_at_most(b, a)
    }

    /// An integer below a number is below its floor. The number's range may be too wide to show that.
    fn round_at_most(&mut self, a: usize, b: usize) {
        if let Some(limit) = self.values.exact[b].as_ref().filter(|_| self.class(a).is_integer) {
            self.narrow(a, Interval::at_most(fraction::enclose(&limit.floor()).hi));
        }
        if let Some(limit) = self.values.exact[a].as_ref().filter(|_| self.class(b).is_integer) {
            self.narrow(b, Interval::at_least(fraction::enclose(&limit.ceil()).lo));
        }
    }

    pub fn learn_at_most(&mut self, a: usize, b: usize) {
        self.round_at_most(a, b);
        self.is_infeasible |= self.values.compare(a, b).is_some_and(Ordering::is_gt);
        self.narrow(a, Interval::at_most(self.range(b).hi));
        self.narrow(b, Interval::at_least(self.range(a).lo));
        for side in [a, b] {
            self.classes[self.class_of[side]].inequalities.push((a, b));
        }
        self.inequalities += 1;
    }

    pub fn learn_equal(&mut self, a: usize, b: usize) {
        self.round_at_most(a, b);
        self.round_at_most(b, a);
        self.is_infeasible |= self.values.compare(a, b).is_some_and(Ordering::is_ne);
        let size = |node: usize| self.class(node).members.len() + self.class(node).inequalities.len();
        let (kept, dropped) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let (into, from) = (self.class_of[kept], self.class_of[dropped]);
        if into != from {
            let emptied = Class { members: Vec::new(), inequalities: Vec::new(), ..self.classes[from] };
            let other = std::mem::replace(&mut self.classes[from], emptied);
            other.members.iter().for_each(|&member| self.class_of[member] = into);
            let class = &mut self.classes[into];
            class.members.extend(other.members);
            class.inequalities.extend(other.inequalities);
            class.is_integer |= other.is_integer;
            class.is_nonzero |= other.is_nonzero;
            self.narrow(kept, other.range);
        }
        if self.class(kept).is_nonzero {
            [a, b].into_iter().for_each(|node| self.learn_nonzero(node));
        }
    }
}
