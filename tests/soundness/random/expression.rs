//! Expression trees, with exact values for verdicts and floating-point values for guesses.

use std::borrow::Borrow;
use std::ops::{Add, Div, Mul, Sub};
use std::rc::Rc;

use super::exact::{Doubt, Rational, Span, Value, is_not_negative, is_positive, nearest};
use super::intrinsic::Intrinsic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    /// A real power, whose exponent is no constant integer.
    Pow,
    /// Its exponent is a sum of integers.
    IntegerPow,
}

pub enum Node {
    Number(Rational, f64),
    Variable(usize),
    Binary(Operator, Expr, Expr),
    Power(Expr, i32),
    Call(&'static str, Expr),
    /// The second where the first is positive, or with `false` not negative. Else the third.
    If(bool, [Expr; 3]),
    /// A function that only some languages have, with its arguments and what it means for them.
    Intrinsic(&'static Intrinsic, Vec<Expr>, Expr),
}

#[derive(Clone)]
pub struct Expr(pub Rc<Node>);

pub fn number(value: impl Into<Rational>) -> Expr {
    let value = value.into();
    let near = nearest(&value);
    Node::Number(value, near).into()
}

pub fn variable(index: usize) -> Expr {
    Node::Variable(index).into()
}

impl From<Node> for Expr {
    fn from(node: Node) -> Self {
        Self(Rc::new(node))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Borrow<Expr>> $name<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.binary(Operator::$name, other.borrow())
            }
        }

        impl<T: Borrow<Expr>> $name<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.binary(Operator::$name, other.borrow())
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Expr {
    pub fn binary(&self, operator: Operator, other: &Self) -> Self {
        Node::Binary(operator, self.clone(), other.clone()).into()
    }

    pub fn powi(&self, exponent: i32) -> Self {
        Node::Power(self.clone(), exponent).into()
    }

    pub fn call(&self, name: &'static str) -> Self {
        Node::Call(name, self.clone()).into()
    }

    pub fn choose(&self, is_strict: bool, then: Self, otherwise: Self) -> Self {
        Node::If(is_strict, [self.clone(), then, otherwise]).into()
    }

    /// The expression with each variable replaced.
    pub fn substitute(&self, images: &[Self]) -> Self {
        match &*self.0 {
            Node::Number(..) => self.clone(),
            Node::Variable(index) => images[*index].clone(),
            Node::Binary(operator, a, b) => a.substitute(images).binary(*operator, &b.substitute(images)),
            Node::Power(a, exponent) => a.substitute(images).powi(*exponent),
            Node::Call(name, a) => a.substitute(images).call(name),
            Node::If(is_strict, parts) => Node::If(*is_strict, parts.each_ref().map(|a| a.substitute(images))).into(),
            Node::Intrinsic(function, arguments, _) => {
                function.of(arguments.iter().map(|a| a.substitute(images)).collect())
            }
        }
    }

    pub fn at(&self, point: &[Rational]) -> Value {
        self.on(&point.iter().cloned().map(Span::point).collect::<Vec<_>>())
    }

    /// Encloses the values on a box, if the expression is proven to be defined on all of it.
    pub fn on(&self, sides: &[Span]) -> Value {
        match &*self.0 {
            Node::Number(value, _) => Ok(Span::point(value.clone())),
            Node::Variable(index) => Ok(sides[*index].clone()),
            Node::Binary(operator, a, b) => {
                let (a, b) = (a.on(sides)?, b.on(sides)?);
                match operator {
                    Operator::Add => Ok(a.add(&b)),
                    Operator::Sub => Ok(a.sub(&b)),
                    Operator::Mul => Ok(a.mul(&b)),
                    Operator::Div => a.div(&b),
                    Operator::Min => Ok(a.min(&b)),
                    Operator::Max => Ok(a.max(&b)),
                    Operator::Pow => a.pow(&b),
                    Operator::IntegerPow => {
                        let exponent = b.exact().filter(|exponent| exponent.is_int()).ok_or(Doubt::Unknown)?;
                        a.powi(exponent.floor().try_into().map_err(|_| Doubt::Unknown)?)
                    }
                }
            }
            Node::Intrinsic(.., meaning) => meaning.on(sides),
            Node::Power(a, exponent) => a.on(sides)?.powi(*exponent),
            Node::Call(name, a) => a.on(sides)?.call(name),
            Node::If(is_strict, [test, then, otherwise]) => {
                match test.on(sides)?.require(if *is_strict { is_positive } else { is_not_negative }) {
                    Ok(()) => then.on(sides),
                    Err(Doubt::Undefined) => otherwise.on(sides),
                    Err(Doubt::Unknown) => Err(Doubt::Unknown),
                }
            }
        }
    }

    /// A guess at the value, or NaN.
    pub fn guess(&self, point: &[f64]) -> f64 {
        let value = match &*self.0 {
            Node::Number(_, near) => *near,
            Node::Variable(index) => point[*index],
            Node::Binary(operator, a, b) => match (operator, a.guess(point), b.guess(point)) {
                (_, a, b) if a.is_nan() || b.is_nan() => f64::NAN,
                (Operator::Add, a, b) => a + b,
                (Operator::Sub, a, b) => a - b,
                (Operator::Mul, a, b) => a * b,
                (Operator::Div, a, b) => a / b,
                (Operator::Min, a, b) => a.min(b),
                (Operator::Max, a, b) => a.max(b),
                (Operator::Pow, a, b) => a.sqrt().powf(2.0 * b),
                (Operator::IntegerPow, a, b) => a.powf(b),
            },
            Node::Intrinsic(.., meaning) => meaning.guess(point),
            Node::Power(a, exponent) => a.guess(point).powi(*exponent),
            Node::Call(name, a) => {
                FUNCTIONS.iter().find(|function| function.0 == *name).expect("a function").1(a.guess(point))
            }
            Node::If(is_strict, [test, then, otherwise]) => match test.guess(point) {
                test if test.is_nan() => test,
                test if test > 0.0 || (test == 0.0 && !is_strict) => then.guess(point),
                _ => otherwise.guess(point),
            },
        };
        if value.is_finite() { value } else { f64::NAN }
    }
}

/// A name, a guess at the value, and the code in `.nl` files or 0.
pub type Function = (&'static str, fn(f64) -> f64, u8);

/// The common ones come first.
pub const FUNCTIONS: [Function; 20] = [
    ("sqrt", f64::sqrt, 39),
    ("abs", f64::abs, 15),
    ("exp", f64::exp, 44),
    ("log", f64::ln, 43),
    ("sin", f64::sin, 41),
    ("cos", f64::cos, 46),
    ("log10", f64::log10, 42),
    ("tan", f64::tan, 38),
    ("asin", f64::asin, 51),
    ("acos", f64::acos, 53),
    ("atan", f64::atan, 49),
    ("sinh", f64::sinh, 40),
    ("cosh", f64::cosh, 45),
    ("tanh", f64::tanh, 37),
    ("asinh", f64::asinh, 50),
    ("acosh", f64::acosh, 52),
    ("atanh", f64::atanh, 47),
    ("erf", pxfm::f_erf, 0),
    ("floor", f64::floor, 13),
    ("ceil", f64::ceil, 14),
];
