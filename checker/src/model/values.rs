//! A range for each node, and the exact value of each constant that is a short fraction.

use std::cmp::Ordering;

use num_traits::{Signed, Zero};

use super::{Node, Operation};
use crate::arithmetic::{Fraction, Function, Interval, Literal, fraction};

/// A sum that takes more work than this is only enclosed.
const MOST_WORK: u64 = 1_000_000;

#[derive(Clone, Default)]
pub struct Values {
    pub ranges: Vec<Interval>,
    pub exact: Vec<Option<Fraction>>,
    /// Whether it depends on no variable without an exact value.
    pub is_constant: Vec<bool>,
}

impl Values {
    pub fn push_unknown(&mut self, range: Interval) {
        self.ranges.push(range);
        self.exact.push(None);
        self.is_constant.push(false);
    }

    pub fn push_exact(&mut self, value: Fraction) {
        self.ranges.push(fraction::enclose(&value));
        self.exact.push(Some(value));
        self.is_constant.push(true);
    }

    /// Adds the next node, given an enclosure of it.
    pub fn push(&mut self, node: &Node, range: Interval) {
        let is_variable = matches!(node.operation, Operation::Variable(_));
        let is_constant = !is_variable && node.operands.iter().all(|&operand| self.is_constant[operand]);
        if !is_constant {
            return self.push_unknown(range);
        }
        match self.compute(node).or_else(|| Fraction::from_float(range.lo).filter(|_| range.is_point())) {
            Some(value) => self.push_exact(value),
            None => {
                self.ranges.push(range);
                self.exact.push(None);
                self.is_constant.push(true);
            }
        }
    }

    pub fn is_exactly_nonzero(&self, node: usize) -> bool {
        self.exact[node].as_ref().is_some_and(|value| !value.is_zero())
    }

    /// The order of two nodes that are both exact.
    pub fn compare(&self, a: usize, b: usize) -> Option<Ordering> {
        Some(fraction::compare(self.exact[a].as_ref()?, self.exact[b].as_ref()?))
    }

    /// That of using each operand once.
    pub fn work_for(&self, node: &Node) -> u64 {
        node.operands.iter().map(|&operand| self.exact[operand].as_ref().map_or(1, fraction::work)).sum()
    }

    fn compute(&self, node: &Node) -> Option<Fraction> {
        let mut work = 0;
        let of = |position: usize| self.exact[node.operands[position]].as_ref();
        fraction::if_short(match node.operation {
            Operation::Number(Literal(ref number)) => number.clone(),
            Operation::Sum => node.terms().try_fold(Fraction::zero(), |sum, (weight, term)| {
                let (weight, term) = (self.exact[weight].as_ref()?, self.exact[term].as_ref()?);
                work += fraction::work(weight) + fraction::work(term) + fraction::work(&sum);
                fraction::if_short(sum + weight * term).filter(|_| work <= MOST_WORK)
            })?,
            Operation::Mul => of(0)? * of(1)?,
            Operation::Div => of(0)? * fraction::power(of(1)?, -1)?,
            Operation::Power(exponent) => fraction::power(of(0)?, exponent)?,
            Operation::Pow => fraction::real_power(of(0)?, of(1)?)?,
            Operation::Call(Function::Sqrt) => fraction::real_power(of(0)?, &fraction::whole(2).recip())?,
            Operation::Call(Function::Log10) => fraction::log10(of(0)?)?,
            Operation::Call(Function::Abs) => of(0)?.abs(),
            Operation::Call(Function::Floor) => of(0)?.floor(),
            Operation::Call(Function::Ceil) => of(0)?.ceil(),
            Operation::Call(Function::Step) => fraction::whole((!of(0)?.is_negative()).into()),
            Operation::Max => std::cmp::max_by(of(0)?, of(1)?, |a, b| fraction::compare(a, b)).clone(),
            Operation::Select => of(if of(0)?.is_positive() { 1 } else { 2 })?.clone(),
            Operation::Variable(_) | Operation::Call(_) => return None,
        })
    }
}
