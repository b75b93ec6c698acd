//! Seeded random models, and an evaluator for them that shares no code with the solver.
//!
//! The tests of the public interface and the unit tests both include this folder, and each uses a part of it.

#![allow(dead_code)]

pub mod change;
pub mod edges;
mod enumerate;
pub mod exact;
pub mod expression;
pub mod generate;
pub mod integer;
mod intrinsic;
mod large;
mod natural;
pub mod write;

use exact::{Rational, Span};
use expression::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone)]
pub struct Constraint {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

#[derive(Clone)]
pub struct Model {
    pub bounds: Vec<[Option<Rational>; 2]>,
    /// The last so many variables are integers.
    pub integers: usize,
    pub objective: Expr,
    pub maximizes: bool,
    pub constraints: Vec<Constraint>,
    /// The point that the model was built around.
    pub planted: Vec<Rational>,
    pub promise: Promise,
}

/// What the construction proves about the planted point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    Nothing,
    Feasible,
    /// Without integers, it stays optimal without the bounds of the variables that are strictly inside theirs.
    Optimal,
}

impl Model {
    pub fn is_integer(&self, index: usize) -> bool {
        index + self.integers >= self.bounds.len()
    }

    /// The objective at the planted point, if that is feasible.
    pub fn planted_value(&self) -> Option<Span> {
        self.objective.at(&self.planted).ok().filter(|_| self.promise >= Promise::Feasible)
    }
}
