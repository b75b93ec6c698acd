//! The constructors of nodes, which simplify as they build.
//!
//! Each result is defined and equal to the operation wherever the operation is defined. It may be
//! defined on more: `u/u` is 1. That loses nothing, because a [`super::Program`] lists the domains of
//! the model as written apart from its expressions.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::{Graph, Id, Node, Term};
use crate::interval::{Function, Operator, Rational, Real};

/// Inner sums up to this length are always flattened.
const SHORT_SUM: usize = 8;
/// No [`Node::Powi`] has an exponent of a larger size. Its rounding error grows with the exponent, and
/// later stages can add to such a number, or negate it, without overflow.
pub(super) const HIGHEST_DEGREE: u32 = 1 << 20;

/// The exponent, if a [`Node::Powi`] can have it.
fn small_exponent(exponent: impl TryInto<i32>) -> Option<i32> {
    exponent.try_into().ok().filter(|exponent| exponent.unsigned_abs() <= HIGHEST_DEGREE)
}

impl Graph {
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> Id {
        if !self.is_verbatim {
            return self.flat_sum(terms);
        }
        let terms: Box<[Term]> = terms.into_iter().collect();
        self.as_written(|| Node::Sum(terms.clone())).unwrap_or_else(|| self.flat_sum(terms))
    }

    fn flat_sum(&mut self, terms: impl IntoIterator<Item = Term>) -> Id {
        let mut flat: Vec<Term> = Vec::new();
        for term in terms {
            match &self[term.node] {
                Node::Const(_) => flat.push(Term { weight: self.times(term.weight, term.node), node: Id::ONE }),
                Node::Sum(inner) if inner.len() <= SHORT_SUM.max(self.flattening_budget) => {
                    let (start, length) = (flat.len(), inner.len());
                    flat.extend_from_slice(inner);
                    if length > SHORT_SUM {
                        self.flattening_budget -= length;
                    }
                    flat[start..].iter_mut().for_each(|inner| inner.weight = self.times(term.weight, inner.weight));
                }
                _ => flat.push(term),
            }
        }
        flat.sort_by_key(|term| term.node);
        flat.dedup_by(|next, kept| {
            let same = next.node == kept.node;
            if same {
                kept.weight = self.plus(kept.weight, next.weight);
            }
            same
        });
        flat.retain(|term| term.weight != Id::ZERO);
        match flat[..] {
            [] => Id::ZERO,
            [Term { weight, node: Id::ONE }] => weight,
            [Term { weight: Id::ONE, node }] => node,
            _ => self.intern(Node::Sum(flat.into())),
        }
    }

    pub fn scale(&mut self, weight: Id, node: Id) -> Id {
        if weight == Id::ONE { node } else { self.sum([Term { weight, node }]) }
    }

    pub fn neg(&mut self, a: Id) -> Id {
        self.scale(Id::MINUS_ONE, a)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        self.sum([Term { weight: Id::ONE, node: a }, Term { weight: Id::ONE, node: b }])
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        self.sum([Term { weight: Id::ONE, node: a }, Term { weight: Id::MINUS_ONE, node: b }])
    }

    /// The node as one constant times the rest.
    pub fn factored(&self, id: Id) -> Term {
        match &self[id] {
            Node::Const(_) => Term { weight: id, node: Id::ONE },
            Node::Sum(terms) if terms.len() == 1 => terms[0],
            _ => Term { weight: Id::ONE, node: id },
        }
    }

    fn as_power(&self, id: Id) -> (Id, i32) {
        if let Node::Powi(base, exponent) = self[id] { (base, exponent) } else { (id, 1) }
    }

    /// The constant `c` with `a = c b`, if that is plain to see.
    pub(super) fn ratio(&mut self, a: Id, b: Id) -> Option<Id> {
        if a == b {
            return Some(Id::ONE);
        }
        let (a_terms, b_terms) = (self.factored(a), self.factored(b));
        if a_terms.node == b_terms.node {
            return self.fold(Operator::Div, a_terms.weight, b_terms.weight);
        }
        let (Node::Sum(a), Node::Sum(b)) = (&self[a], &self[b]) else { return None };
        if a.len() != b.len() || a.iter().zip(b).any(|(a, b)| a.node != b.node) {
            return None;
        }
        let quotient = |(a, b): (&Term, &Term)| Some(self.real(a.weight)?.exact()? / self.real(b.weight)?.exact()?);
        let first: Rational = quotient((&a[0], &b[0]))?;
        a.iter().zip(b).all(|pair| quotient(pair).as_ref() == Some(&first)).then(|| self.constant(first.into()))
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        if let Some(id) = self.as_written(|| Node::Mul(a, b)) {
            return id;
        }
        let (a, b) = (self.factored(a), self.factored(b));
        let weight = self.times(a.weight, b.weight);
        let product = match (a.node.min(b.node), a.node.max(b.node)) {
            (Id::ONE, other) => other,
            (a, b) => {
                self.merged(a, b).or_else(|| self.regrouped(a, b)).unwrap_or_else(|| self.intern(Node::Mul(a, b)))
            }
        };
        self.scale(weight, product)
    }

    /// The product as a function of one argument: a power, or `x log x`.
    fn merged(&mut self, a: Id, b: Id) -> Option<Id> {
        let ((a_base, a_exponent), (b_base, b_exponent)) = (self.as_power(a), self.as_power(b));
        if a_base == b_base {
            return Some(self.powi(a_base, small_exponent(a_exponent + b_exponent)?));
        }
        if let Some(ratio) = self.ratio(b, a) {
            let square = self.powi(a, 2);
            return Some(self.scale(ratio, square));
        }
        for (factor, log) in [(a, b), (b, a)] {
            if let Node::Call(Function::Log, argument) = self[log]
                && let Some(ratio) = self.ratio(factor, argument)
            {
                let entropy = self.call(Function::XLogX, argument);
                return Some(self.scale(ratio, entropy));
            }
        }
        None
    }

    /// `(x y) x` as `x^2 y`.
    fn regrouped(&mut self, a: Id, b: Id) -> Option<Id> {
        let Node::Mul(left, right) = self[b] else { return None };
        let (merged, rest) = self.merged(a, left).zip(Some(right)).or_else(|| self.merged(a, right).zip(Some(left)))?;
        let merged = self.factored(merged);
        let node = if merged.node == Id::ONE {
            rest
        } else {
            self.intern(Node::Mul(merged.node.min(rest), merged.node.max(rest)))
        };
        Some(self.scale(merged.weight, node))
    }

    pub fn div(&mut self, a: Id, b: Id) -> Id {
        if let Some(id) = self.as_written(|| Node::Div(a, b)) {
            return id;
        }
        let (top, bottom) = (self.factored(a), self.factored(b));
        let Some(weight) = self.fold(Operator::Div, top.weight, bottom.weight) else {
            return self.intern(Node::Div(a, b));
        };
        let quotient = if bottom.node == Id::ONE {
            top.node
        } else if top.node == Id::ONE || self.as_power(top.node).0 == self.as_power(bottom.node).0 {
            let reciprocal = self.powi(bottom.node, -1);
            self.mul(top.node, reciprocal)
        } else {
            self.intern(Node::Div(top.node, bottom.node))
        };
        self.scale(weight, quotient)
    }

    /// An integer power, which allows a negative base.
    pub fn powi(&mut self, base: Id, exponent: impl Into<IBig>) -> Id {
        let exponent = exponent.into();
        match small_exponent(&exponent) {
            Some(0) => Id::ONE,
            Some(1) => base,
            Some(small) => self.small_power(base, small),
            None => self.large_power(base, exponent),
        }
    }

    fn small_power(&mut self, base: Id, exponent: i32) -> Id {
        if let Some(id) = self.as_written(|| Node::Powi(base, exponent)) {
            return id;
        }
        let (Term { weight, node }, constant) = (self.factored(base), self.integer(exponent.into()));
        let in_range = |graph: &Self, id: Id| node == Id::ONE || (1e-100..1e100).contains(&graph.enclosure(id).mag());
        let Some(weight) = self.fold(Operator::Pow, weight, constant).filter(|&id| in_range(self, id)) else {
            return self.intern(Node::Powi(base, exponent));
        };
        let power = match self[node] {
            Node::Const(_) => Id::ONE,
            Node::Powi(inner, first) => self.powi(inner, IBig::from(first) * exponent),
            Node::Call(Function::Sqrt, inner) if exponent % 2 == 0 => self.powi(inner, exponent / 2),
            Node::Call(Function::Abs, inner) if exponent % 2 == 0 => self.powi(inner, exponent),
            _ => self.intern(Node::Powi(node, exponent)),
        };
        self.scale(weight, power)
    }

    /// For an even n, `u^n` is the real power `|u|^n`, and `u^(n + 1)` is `u` times that.
    fn large_power(&mut self, base: Id, exponent: IBig) -> Id {
        let is_odd = exponent.bit(0);
        let even = self.constant(Rational::from(exponent - u8::from(is_odd)).into());
        let size = self.call(Function::Abs, base);
        let power = self.pow(size, even);
        if is_odd { self.mul(base, power) } else { power }
    }

    /// A real power, whose base is not negative.
    pub fn pow(&mut self, base: Id, exponent: Id) -> Id {
        if self.is_verbatim {
            self.fold(Operator::RealPow, base, exponent).unwrap_or_else(|| self.intern(Node::Pow(base, exponent)))
        } else if let Some(exponent) = self.real(exponent).and_then(Real::integer).and_then(small_exponent) {
            self.powi(base, exponent)
        } else if let Some(value) = self.fold(Operator::RealPow, base, exponent) {
            value
        } else if self.enclosure(exponent) == crate::interval::Interval::point(0.5) {
            self.call(Function::Sqrt, base)
        } else if let Some(log) = self.fold_call(Function::Log, base) {
            let scaled = self.scale(log, exponent);
            self.call(Function::Exp, scaled)
        } else {
            self.intern(Node::Pow(base, exponent))
        }
    }

    fn as_call(&self, id: Id) -> Option<(Function, Id)> {
        if let Node::Call(function, operand) = self[id] { Some((function, operand)) } else { None }
    }

    pub fn call(&mut self, function: Function, a: Id) -> Id {
        if let Some(id) = self.as_written(|| Node::Call(function, a)) {
            return id;
        }
        match (function, self.as_call(a)) {
            (Function::Exp, Some((Function::Log, inner))) | (Function::Log, Some((Function::Exp, inner))) => inner,
            (Function::Exp, _) if let Some(power) = self.as_whole_power(a) => power,
            _ => self.fold_call(function, a).unwrap_or_else(|| self.intern(Node::Call(function, a))),
        }
    }

    pub fn max(&mut self, a: Id, b: Id) -> Id {
        if a == b {
            return a;
        }
        self.fold(Operator::Max, a, b).unwrap_or_else(|| self.intern(Node::Max(a.min(b), a.max(b))))
    }

    pub fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        match condition {
            Id::ZERO => otherwise,
            Id::ONE => then,
            _ if then == otherwise => then,
            _ => self.intern(Node::Select(condition, then, otherwise)),
        }
    }
}
