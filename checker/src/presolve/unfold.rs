//! Proves identities between nodes.
//!
//! **Premise.** At the points in question every node has a value, which is in its range.
//!
//! **Theorem.** Replacing a node by its definition, or by a law of its function, keeps the value of a polynomial.
//! A node gets a negative exponent only as a factor of a divisor, so it is not 0 there. Multiplying by it therefore
//! keeps whether the value is 0.
//!
//! The highest node goes first. So terms cancel as early as they can, and a small rewrite is quick to prove.

use std::collections::BTreeMap;

use num_traits::{One, ToPrimitive};

use super::polynomial::{Budget, Monomial, Polynomial};
use super::polynomial::{accumulate, constant, multiply, multiply_monomials, power_of, subtract};
use crate::arithmetic::Function::{self, Abs, Exp, Log, Log10, Sqrt, XLogX};
use crate::arithmetic::{Fraction, Interval, Literal, fraction};
use crate::model::{Graph, Node, Operation, Values};

/// A logarithm is split through products that are nested up to this deep, for about the next work.
const DEEPEST_PRODUCT: usize = 8;
const SPLITTING_WORK: u64 = 30;

pub struct Unfolding<'a> {
    graph: &'a Graph,
    values: &'a Values,
    budget: &'a mut Budget,
    /// Each term is listed by the highest node that it may have yet to unfold. Finished ones come first.
    terms: BTreeMap<(Option<usize>, Monomial), Fraction>,
}

/// What becomes of a sum with a negative exponent.
#[derive(Clone, Copy, PartialEq)]
enum Divisors {
    Cleared,
    Kept,
}

impl<'a> Unfolding<'a> {
    pub fn new(graph: &'a Graph, values: &'a Values, budget: &'a mut Budget) -> Self {
        Self { graph, values, budget, terms: BTreeMap::new() }
    }

    /// A plain multiple of another node is taken as that at once, so that it need not wait for higher nodes.
    pub fn node(&self, node: usize) -> Polynomial {
        match (&self.values.exact[node], &self.graph[node].operation, &self.graph[node].operands[..]) {
            (Some(value), ..) => constant(value.clone()),
            (_, Operation::Sum, &[weight, term]) if let Some(weight) = &self.values.exact[weight] => {
                vec![(vec![(term, 1)], weight.clone())]
            }
            _ => power_of(node, 1),
        }
    }

    pub fn difference(&self, a: usize, b: usize) -> Polynomial {
        subtract(self.node(a), self.node(b))
    }

    pub fn is_zero(&mut self, polynomial: Polynomial) -> bool {
        self.unfold(polynomial, Divisors::Cleared).is_some_and(|rest| rest.is_empty())
    }

    /// The same value, in nodes that do not unfold.
    pub fn expand(&mut self, polynomial: Polynomial) -> Option<Polynomial> {
        self.unfold(polynomial, Divisors::Kept)
    }

    /// The logarithm of an exponential or of a real power.
    pub fn exponent(&self, node: usize) -> Option<Polynomial> {
        let Node { operation, operands } = &self.graph[node];
        match operation {
            Operation::Call(Exp) => Some(self.node(operands[0])),
            Operation::Pow => multiply(&self.node(operands[1]), &self.node(self.call(Log, operands[0])?)),
            _ => None,
        }
    }

    /// That call, if it is a node. It then has a value.
    fn call(&self, function: Function, operand: usize) -> Option<usize> {
        self.graph.find(&Node { operation: Operation::Call(function), operands: vec![operand] })
    }

    /// The logarithm of a product or a quotient, if its factors have logarithms that are nodes.
    fn split_logarithm(&self, operand: usize, depth: usize) -> Option<Polynomial> {
        let Node { operation, operands } = &self.graph[operand];
        let of = |factor: usize| match self.call(Log, factor) {
            Some(log) => Some(self.node(log)),
            None if self.values.ranges[factor] == Interval::ONE => Some(Vec::new()),
            None => self.split_logarithm(factor, depth.checked_sub(1)?),
        };
        match (operation, &operands[..]) {
            (Operation::Mul | Operation::Sum, &[a, b]) => Some([of(a)?, of(b)?].concat()),
            (Operation::Div, &[a, b]) => Some(subtract(of(a)?, of(b)?)),
            _ => None,
        }
    }

    /// What a node equals, if it unfolds.
    fn definition(&self, position: usize) -> Option<Polynomial> {
        let node = &self.graph[position];
        if self.values.exact[position].is_some() {
            return Some(self.node(position));
        }
        let inner = |function: Function| {
            let operand = &self.graph[node.operands[0]];
            (operand.operation == Operation::Call(function)).then(|| self.node(operand.operands[0]))
        };
        match (&node.operation, &node.operands[..]) {
            (Operation::Sum, _) => {
                let products = node.terms().map(|(weight, term)| multiply(&self.node(weight), &self.node(term)));
                Some(products.collect::<Option<Vec<_>>>()?.concat())
            }
            (Operation::Mul, &[a, b]) => multiply(&self.node(a), &self.node(b)),
            (Operation::Div, &[a, b]) => multiply(&self.node(a), &power_of(b, -1)),
            (&Operation::Power(exponent), &[base]) => Some(power_of(base, exponent)),
            (Operation::Pow, &[base, exponent]) => match self.values.exact[exponent].as_ref()? {
                whole if whole.is_integer() => Some(power_of(base, whole.to_integer().to_i32()?)),
                half if (half + half).is_one() => Some(self.node(self.call(Sqrt, base)?)),
                _ => None,
            },
            (Operation::Call(Exp), _) => inner(Log),
            (Operation::Call(Log), &[operand]) => inner(Exp).or_else(|| self.split_logarithm(operand, DEEPEST_PRODUCT)),
            (Operation::Call(XLogX), &[operand]) => multiply(&self.node(operand), &self.node(self.call(Log, operand)?)),
            (Operation::Call(Log10), &[operand]) => {
                let ten = self
                    .graph
                    .find(&Node { operation: Operation::Number(Literal(fraction::whole(10))), operands: Vec::new() })?;
                multiply(&self.node(self.call(Log, operand)?), &power_of(self.call(Log, ten)?, -1))
            }
            _ => node.branch(|operand| self.values.ranges[operand]).map(|branch| self.node(branch)),
        }
    }

    /// A power of a root or of an absolute value, with its squares taken out.
    fn without_squares(&self, node: usize, exponent: i32) -> Option<Polynomial> {
        let Node { operation, operands } = &self.graph[node];
        let (squares, rest) = (exponent.div_euclid(2), exponent.rem_euclid(2));
        let degree = match operation {
            Operation::Call(Sqrt) if squares != 0 => squares,
            Operation::Call(Abs) if squares != 0 => 2 * squares,
            _ => return None,
        };
        multiply(&power_of(operands[0], degree), &power_of(node, rest))
    }

    /// Adds a term whose nodes from `finished` on do not unfold.
    fn add(&mut self, monomial: Monomial, coefficient: Fraction, finished: usize) -> Option<()> {
        self.budget.spend(monomial.len() as u64)?;
        let next = monomial.iter().map(|&(node, _)| node).find(|&node| node < finished);
        accumulate(&mut self.terms, (next, monomial), coefficient, self.budget)
    }

    fn add_product(&mut self, term: &(Monomial, Fraction), factor: &Polynomial) -> Option<()> {
        factor
            .iter()
            .try_for_each(|(monomial, own)| self.add(multiply_monomials(&term.0, monomial)?, &term.1 * own, usize::MAX))
    }

    /// `None` if the work runs out.
    fn unfold(&mut self, polynomial: Polynomial, divisors: Divisors) -> Option<Polynomial> {
        self.terms.clear();
        self.add_product(&(Vec::new(), Fraction::one()), &polynomial)?;
        while let Some(node) = self.terms.last_key_value().and_then(|((next, _), _)| *next) {
            let ((_, monomial), coefficient) = self.terms.pop_last()?;
            let exponent = monomial.iter().find(|factor| factor.0 == node)?.1;
            let others = |exponent: i32| multiply_monomials(&monomial, &vec![(node, exponent.checked_neg()?)]);
            let is_logarithm = self.graph[node].operation == Operation::Call(Log);
            self.budget
                .spend(self.values.work_for(&self.graph[node]) + if is_logarithm { SPLITTING_WORK } else { 0 })?;
            let definition = self.definition(node);
            match (definition.as_deref(), self.without_squares(node, exponent)) {
                (Some([(factors, factor)]), _) => {
                    let raised = factors.iter().map(|&(node, own)| Some((node, own.checked_mul(exponent)?)));
                    let power = vec![(raised.collect::<Option<_>>()?, fraction::power(factor, exponent)?)];
                    self.add_product(&(others(exponent)?, coefficient), &power)?;
                }
                (Some(_), _) if exponent > 0 => self.add_product(&(others(1)?, coefficient), &definition?)?,
                (Some(_), _) if divisors == Divisors::Cleared => {
                    let rest = std::mem::take(&mut self.terms).into_iter().map(|((_, monomial), own)| (monomial, own));
                    let all: Polynomial = rest.chain([(monomial, coefficient)]).collect();
                    self.add_product(&(vec![(node, exponent.checked_neg()?)], Fraction::one()), &all)?;
                }
                (None, Some(power)) => self.add_product(&(others(exponent)?, coefficient), &power)?,
                _ => self.add(monomial, coefficient, node)?,
            }
        }
        Some(std::mem::take(&mut self.terms).into_iter().map(|((_, monomial), own)| (monomial, own)).collect())
    }
}
