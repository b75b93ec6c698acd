//! Expressions with overloaded operators.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::ptr;

use super::assembly::Assembly;
use crate::interval::{Function, Operator, Rational};
use crate::kernel::in_default_mode;
use crate::problem::{Builder, ExprId};

/// A function of the variables of a [`ModelBuilder`](crate::ModelBuilder). It combines with others, and with `f64`, by
/// `+ - * /`.
///
/// A point at which the objective or a constraint is not defined is not feasible.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Expression<'a> {
    pub(super) assembly: &'a Assembly,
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

/// A constraint, for [`ModelBuilder::subject_to`](crate::ModelBuilder::subject_to).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Relation<'a> {
    pub(super) lower: Option<Expression<'a>>,
    pub(super) body: Expression<'a>,
    pub(super) upper: Option<Expression<'a>>,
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

impl Operand<'_> {
    pub(super) fn within(self, assembly: &Assembly) -> Expression<'_> {
        let exactly = |value: f64| Rational::try_from(value).map_err(|_| format!("{value} is used as a number"));
        let id = match self {
            Self::Number(value) => assembly.number(in_default_mode(|| exactly(value))),
            Self::Expression(expression) => expression.id_in(assembly),
        };
        Expression { assembly, id }
    }
}

macro_rules! functions {
    ($($method:ident $function:ident $words:literal),* $(,)?) => {$(
        #[doc = concat!("The ", $words, ".")]
        pub fn $method(self) -> Self {
            Self::new(self.assembly, |exprs| exprs.call(Function::$function, self.id))
        }
    )*};
}

impl<'a> Expression<'a> {
    pub(super) fn new(assembly: &'a Assembly, operation: impl FnOnce(&mut Builder) -> ExprId) -> Self {
        Self { assembly, id: assembly.build(operation) }
    }

    /// An id means nothing in another assembly, so using it there is a mistake.
    pub(super) fn id_in(self, assembly: &Assembly) -> ExprId {
        if ptr::eq(self.assembly, assembly) {
            return self.id;
        }
        assembly.number(Err("an expression of another builder is used".into()))
    }

    /// The constraint `self <= upper`.
    pub fn at_most(self, upper: impl Into<Operand<'a>>) -> Relation<'a> {
        Relation { lower: None, body: self, upper: Some(upper.into().within(self.assembly)) }
    }

    /// The constraint `self >= lower`.
    pub fn at_least(self, lower: impl Into<Operand<'a>>) -> Relation<'a> {
        Relation { lower: Some(lower.into().within(self.assembly)), body: self, upper: None }
    }

    /// The constraint `self = value`, without a tolerance.
    pub fn equals(self, value: impl Into<Operand<'a>>) -> Relation<'a> {
        let side = Some(value.into().within(self.assembly));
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
        let other = other.into().within(self.assembly);
        Self::new(self.assembly, |exprs| exprs.binary(operator, self.id, other.id))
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
                Operand::Number(self).within(other.assembly).$method(other)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Expression<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(self.assembly, |exprs| exprs.negate(self.id))
    }
}
