//! Models whose planted point puts functions exactly on the edge of their domain, on a kink or on a jump.
//!
//! A rewrite that loses such a point goes unseen where points near it are as good. So the point stands alone: its
//! variables are integers, or rows that presolve cannot solve hold them. The weights are no fractions, and do not cancel.

use super::exact::Rational;
use super::expression::{Expr, FUNCTIONS, Operator, number, variable};
use super::generate::Generator;
use super::intrinsic::INTRINSICS;
use super::{Constraint, Model, Promise, Relation};

/// The common functions with an edge, a kink or a jump, and where that is.
const EDGES: [(&str, i32); 8] =
    [("sqrt", 0), ("abs", 0), ("asin", 1), ("asin", -1), ("acos", -1), ("acosh", 1), ("floor", 1), ("ceil", 0)];
/// A step away from the point costs far more than any term gains.
const STEEPNESS: i32 = 1000;

impl Generator {
    fn inexact_weight(&mut self) -> Expr {
        match self.random.usize(..5) {
            0 => self.weight(),
            1 => self.weight() * number(2).call("sqrt"),
            2 => self.weight() / number(1).call("atan"),
            3 => number(3).call("log"),
            _ => number(1),
        }
    }

    fn displacement(&self, index: usize) -> Expr {
        variable(index) - number(self.point[index].clone())
    }

    /// An expression that has this value at the point. Most are linear.
    fn through(&mut self, value: Rational) -> Expr {
        (0..self.random.usize(1..4)).fold(number(value), |sum, _| {
            let index = self.random.usize(..self.point.len());
            let offset = self.displacement(index);
            let offset = if self.one_in(8) { offset * self.variable() } else { offset };
            sum + self.inexact_weight() * offset
        })
    }

    fn term_on_edge(&mut self) -> Expr {
        match self.random.usize(..8) {
            0 => {
                let (name, edge) = EDGES[self.random.usize(..EDGES.len())];
                self.through(edge.into()).call(name)
            }
            1 => self.through(Rational::ZERO).binary(Operator::Pow, &number(Rational::from(7) / Rational::from(10))),
            choice => {
                // Presolve has rules of its own for the first one.
                let function = &INTRINSICS[if choice == 2 { 0 } else { self.random.usize(..INTRINSICS.len()) }];
                let halves = function.edges[self.random.usize(..function.edges.len())];
                function.of(halves.iter().map(|&half| self.through(Rational::from(half) / Rational::from(2))).collect())
            }
        }
    }

    /// The term among others that set presolve to work on it: logarithms, factors and further functions.
    fn dressed(&mut self, term: Expr) -> Expr {
        let positive = self.through(Rational::from(2));
        let term = match self.random.usize(..6) {
            0 => term * positive.call("log"),
            1 => term / positive,
            2 => term.call(FUNCTIONS[self.random.usize(1..6)].0),
            _ => term,
        };
        let term = if self.random.bool() { self.inexact_weight() } else { self.weight() } * term;
        let other = self.through(Rational::ONE);
        match self.random.usize(..3) {
            0 => term + other.call("log").powi(2),
            1 => term + self.linear() * other.call("log"),
            _ => term,
        }
    }

    /// One that is proven to have a value at the point.
    fn defined_term(&mut self) -> Expr {
        loop {
            let term = self.term_on_edge();
            let term = self.dressed(term);
            if term.at(&self.point).is_ok() {
                return term;
            }
        }
    }
}

pub fn model(seed: u64) -> Model {
    let mut generator = Generator::new(seed);
    let count = generator.random.usize(2..4);
    generator.point = (0..count).map(|_| Rational::from(generator.random.i32(-1..3).max(0))).collect();
    let has_integers = !generator.one_in(3);
    let mut objective = number(0);
    let mut constraints = Vec::new();
    for index in 0..count {
        let offset = generator.displacement(index);
        objective = objective + number(STEEPNESS) * offset.powi(2);
        let left = &offset * (offset.powi(2) + generator.variable().powi(2) + number(1));
        constraints.extend((!has_integers).then(|| Constraint { left, relation: Relation::Equal, right: number(0) }));
    }
    for _ in 0..generator.random.usize(1..3) {
        objective = objective + generator.defined_term();
    }
    if generator.one_in(3) {
        let left = generator.defined_term();
        let right = number(left.at(&generator.point).expect("it has a value").hi.floor() + 1);
        constraints.push(Constraint { left, relation: Relation::AtMost, right });
    }
    let mut bound =
        |at: &Rational, sign: i32| Some(at + Rational::from(sign * generator.random.i32(i32::from(sign > 0)..3)));
    let bounds = generator.point.iter().map(|at| [bound(at, -1), bound(at, 1)]).collect();
    let integers = if has_integers { count } else { 0 };
    Model {
        bounds,
        integers,
        objective,
        maximizes: false,
        constraints,
        planted: generator.point,
        promise: Promise::Feasible,
    }
}
