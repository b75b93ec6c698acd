//! The graph's storage: equal nodes are one node, and constants are folded without rounding.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::{Id, Node, Note, Origin, Term};
use crate::interval::{Function, Interval, Operator, Rational, Real};

/// An inexact constant as a fraction times a unit.
pub(super) type Multiple = (Rational, Id);

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Id>,
    constants: Vec<(Real, Interval)>,
    exact: FxHashMap<Rational, Id>,
    folded: FxHashMap<Origin, Id>,
    pub(super) origins: FxHashMap<Id, Origin>,
    /// Terms that may still be copied out of long inner sums. It keeps chains of sums linear in cost.
    pub(super) flattening_budget: usize,
    /// Constants that are left of nearly cancelling terms, with the size of those.
    pub(super) residues: FxHashMap<Id, f64>,
    /// Inexact constants that are exact multiples of others, and the one that is pi.
    pub(super) multiples: FxHashMap<Id, Multiple>,
    pub(super) pi: Option<Id>,
    /// Whether constructors do nothing but fold constants.
    pub(super) is_verbatim: bool,
    /// While a certificate is to follow the rewrites.
    pub(super) journal: Option<Vec<Note>>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            constants: Vec::new(),
            exact: FxHashMap::default(),
            folded: FxHashMap::default(),
            origins: FxHashMap::default(),
            flattening_budget: 2_000_000,
            residues: FxHashMap::default(),
            multiples: FxHashMap::default(),
            pi: None,
            is_verbatim: false,
            journal: None,
        };
        for value in [0, 1, -1] {
            graph.integer(value);
        }
        graph
    }
}

impl Index<Id> for Graph {
    type Output = Node;
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Each after its operands.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        (0..self.len()).map(Id::at)
    }

    fn push(&mut self, node: Node) -> Id {
        let id = Id::at(self.nodes.len());
        self.nodes.push(node);
        id
    }

    pub(super) fn intern(&mut self, node: Node) -> Id {
        self.find(&node).unwrap_or_else(|| {
            let id = self.push(node.clone());
            self.ids.insert(node, id);
            id
        })
    }

    pub fn find(&self, node: &Node) -> Option<Id> {
        self.ids.get(node).copied()
    }

    pub fn input(&mut self, index: usize) -> Id {
        self.intern(Node::Input(index))
    }

    pub fn constant(&mut self, value: Real) -> Id {
        if let Some(&id) = value.exact().and_then(|value| self.exact.get(value)) {
            return id;
        }
        let id = self.push(Node::Const(self.constants.len()));
        if let Some(value) = value.exact() {
            self.exact.insert(value.clone(), id);
        }
        let enclosure = value.enclosure();
        self.constants.push((value, enclosure));
        id
    }

    pub fn integer(&mut self, value: i64) -> Id {
        self.constant(value.into())
    }

    pub fn real(&self, id: Id) -> Option<&Real> {
        if let Node::Const(index) = self[id] { Some(&self.constants[index].0) } else { None }
    }

    /// How an inexact constant came about, if by an operation.
    pub fn origin(&self, id: Id) -> Option<Origin> {
        self.origins.get(&id).copied()
    }

    pub fn is_constant(&self, id: Id) -> bool {
        matches!(self[id], Node::Const(_))
    }

    /// The enclosure of a constant. Any other node may be anything.
    pub fn enclosure(&self, id: Id) -> Interval {
        if let Node::Const(index) = self[id] { self.constants[index].1 } else { Interval::ENTIRE }
    }

    fn remember(&mut self, origin: Origin, value: impl FnOnce(&Self) -> Option<Real>) -> Option<Id> {
        if let Some(&id) = self.folded.get(&origin) {
            return Some(id);
        }
        let value = value(self)?;
        let id = self.constant(value);
        self.folded.insert(origin, id);
        if !self.is_exact(id) {
            self.origins.insert(id, origin);
        }
        match origin {
            Origin::Apply(operator, a, b) => self.note_operation(id, operator, a, b),
            Origin::Call(function, a) => self.note_call(id, function, a),
        }
        if let Origin::Apply(Operator::Mul, Id::MINUS_ONE, operand) = origin {
            self.folded.entry(Origin::Apply(Operator::Mul, Id::MINUS_ONE, id)).or_insert(operand);
        }
        Some(id)
    }

    /// The constant `a operator b`, if both are constants and it is proven to be defined.
    pub(super) fn fold(&mut self, operator: Operator, a: Id, b: Id) -> Option<Id> {
        self.real(a).and(self.real(b))?;
        self.remember(Origin::Apply(operator, a, b), |graph| graph.real(a)?.apply(operator, graph.real(b)?).ok())
    }

    pub(super) fn fold_call(&mut self, function: Function, a: Id) -> Option<Id> {
        self.real(a)?;
        self.remember(Origin::Call(function, a), |graph| graph.real(a)?.call(function).ok())
    }

    /// The product of two constants.
    pub(super) fn times(&mut self, a: Id, b: Id) -> Id {
        match (a.min(b), a.max(b)) {
            (Id::ZERO, _) => Id::ZERO,
            (Id::ONE, other) => other,
            (a, b) => self.fold(Operator::Mul, a, b).expect("weights are constants"),
        }
    }

    /// The sum of two constants.
    pub(super) fn plus(&mut self, a: Id, b: Id) -> Id {
        match (a.min(b), a.max(b)) {
            (Id::ZERO, other) => other,
            (a, b) if self.folded.get(&Origin::Apply(Operator::Mul, Id::MINUS_ONE, a)) == Some(&b) => Id::ZERO,
            (a, b) => {
                let sum = self.fold(Operator::Add, a, b).expect("weights are constants");
                self.note_sum(sum, a);
                sum
            }
        }
    }

    /// The nodes that `roots` depend on, each after its operands.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut needed = vec![false; self.len()];
        roots.into_iter().for_each(|root| needed[root.index()] = true);
        let mut order = Vec::new();
        for index in (0..self.len()).rev() {
            if needed[index] {
                order.push(Id::at(index));
                self.nodes[index].operands().for_each(|operand| needed[operand.index()] = true);
            }
        }
        order.reverse();
        order
    }

    pub fn is_linear(&self, id: Id) -> bool {
        self.terms(id).iter().all(|term| matches!(self[term.node], Node::Input(_) | Node::Const(_)))
    }

    /// The node as a sum of terms.
    pub fn terms(&self, id: Id) -> Vec<Term> {
        match &self[id] {
            Node::Sum(terms) => terms.to_vec(),
            _ if id == Id::ZERO => Vec::new(),
            Node::Const(_) => vec![Term { weight: id, node: Id::ONE }],
            _ => vec![Term { weight: Id::ONE, node: id }],
        }
    }
}
