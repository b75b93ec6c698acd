//! Expressions with overloaded operators.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::ModelBuilder;
use crate::interval::{Function, Operator};
use crate::problem::{Expr, ExprId, Sign};

/// A function of the variables of a [`ModelBuilder`]. It combines with others, and with `f64`, by `+ - * /`.
///
/// A point at which the objective or a constraint is not defined is not feasible.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Expression<'a> {
    pub(super) builder: &'a ModelBuilder,
    pub(super) id: ExprId,
}

/// An expression or an `f64`. Both convert to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Operand<'a> {
    /// An expression of the same builder.
    Expression(Expression<'a>),
    /// A finite number.
    Number(f64),
}

/// A constraint, for [`ModelBuilder::subject_to`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Relation<'a> {
    pub(super) lower: Option<ExprId>,
    pub(super) body: Expression<'a>,
    pub(super) upper: Option<ExprId>,
}

impl<'a> From<Expression<'a>> for Operand<'a> {
    fn from(expression: Expression<'a>) -> Self {
        Self::Expression(expression)
    }
}

impl From<f64> for Operand<'_> {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

macro_rules! functions {
    ($($method:ident $function:ident $words:literal),* $(,)?) => {$(
        #[doc = concat!("The ", $words, ".")]
        pub fn $method(self) -> Self {
            self.builder.push(Expr::Call(Function::$function, self.id))
        }
    )*};
}

impl<'a> Expression<'a> {
    /// The constraint `self <= upper`.
    pub fn at_most(self, upper: impl Into<Operand<'a>>) -> Relation<'a> {
        Relation { lower: None, body: self, upper: Some(self.builder.id(upper)) }
    }

    /// The constraint `self >= lower`.
    pub fn at_least(self, lower: impl Into<Operand<'a>>) -> Relation<'a> {
        Relation { lower: Some(self.builder.id(lower)), body: self, upper: None }
    }

    /// The constraint `self = value`, without a tolerance.
    pub fn equals(self, value: impl Into<Operand<'a>>) -> Relation<'a> {
        let side = Some(self.builder.id(value));
        Relation { lower: side, body: self, upper: side }
    }

    /// A power. An exponent that is a sum or a product of integer constants and integer variables allows any base.
    /// Any other needs a base that is not negative.
    pub fn pow(self, exponent: impl Into<Operand<'a>>) -> Self {
        self.binary(Operator::Pow, exponent)
    }

    /// The smaller of two values.
    pub fn min(self, other: impl Into<Operand<'a>>) -> Self {
        self.binary(Operator::Min, other)
    }

    /// The larger of two values.
    pub fn max(self, other: impl Into<Operand<'a>>) -> Self {
        self.binary(Operator::Max, other)
    }

    functions! {
        abs Abs "absolute value",
        sqrt Sqrt "square root",
        exp Exp "exponential function",
        ln Log "natural logarithm",
        log10 Log10 "logarithm to the base 10",
        sin Sin "sine",
        cos Cos "cosine",
        tan Tan "tangent",
        asin Asin "inverse sine",
        acos Acos "inverse cosine",
        atan Atan "inverse tangent",
        sinh Sinh "hyperbolic sine",
        cosh Cosh "hyperbolic cosine",
        tanh Tanh "hyperbolic tangent",
    }

    fn binary(self, operator: Operator, other: impl Into<Operand<'a>>) -> Self {
        self.builder.push(Expr::Binary(operator, self.id, self.builder.id(other)))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<'a, T: Into<Operand<'a>>> $name<T> for Expression<'a> {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                self.binary(Operator::$name, other)
            }
        }

        impl<'a> $name<Expression<'a>> for f64 {
            type Output = Expression<'a>;
            fn $method(self, other: Expression<'a>) -> Expression<'a> {
                other.builder.constant(self).$method(other)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Expression<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.builder.push(Expr::Sum(vec![(Sign::Minus, self.id)]))
    }
}
