//! The coefficients of a series. They stay exact where they can, so that leading terms can cancel.

use std::ops::{Add, Mul};

use crate::interval::{Function, Interval, Operator, Rational, Real, bits};
use crate::ir::{Graph, Id};

/// Longer fractions are enclosed.
const MOST_BITS: usize = 1024;

#[derive(Clone, Debug)]
pub(in crate::proof) enum Coefficient {
    Exact(Rational),
    /// It may differ from point to point.
    Within(Interval),
}

impl From<Real> for Coefficient {
    fn from(value: Real) -> Self {
        match value {
            Real::Exact(exact) if bits(&exact) <= MOST_BITS => Self::Exact(exact),
            _ => Self::Within(value.enclosure()),
        }
    }
}

impl From<Rational> for Coefficient {
    fn from(value: Rational) -> Self {
        Real::Exact(value).into()
    }
}

impl From<i64> for Coefficient {
    fn from(value: i64) -> Self {
        Self::Exact(value.into())
    }
}

impl From<Interval> for Coefficient {
    fn from(range: Interval) -> Self {
        if range.is_point() { Real::within(range).into() } else { Self::Within(range) }
    }
}

impl Coefficient {
    pub fn of(graph: &Graph, constant: Id) -> Self {
        graph.real(constant).map_or(Self::Within(Interval::ENTIRE), |value| value.clone().into())
    }

    /// Whether it is one number, up to this relative `width`.
    pub fn is_thin(&self, width: f64) -> bool {
        match self {
            Self::Exact(_) => true,
            Self::Within(range) => range.is_bounded() && range.width() <= width * range.mag(),
        }
    }

    pub fn exact(&self) -> Option<&Rational> {
        if let Self::Exact(value) = self { Some(value) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.exact().is_some_and(Rational::is_zero)
    }

    pub fn range(&self) -> Interval {
        match self {
            Self::Exact(value) => Interval::around(value),
            Self::Within(range) => *range,
        }
    }

    pub fn call(&self, function: Function) -> Self {
        function.enclose(self.range()).into()
    }

    /// An integer exponent allows a negative base. The result is empty where the power has no value.
    pub fn power(&self, exponent: &Rational) -> Self {
        let of_exact =
            |base: &Rational| Real::Exact(base.clone()).apply(Operator::Pow, &Real::Exact(exponent.clone())).ok();
        if let Some(power) = self.exact().and_then(of_exact) {
            return power.into();
        }
        match i32::try_from(exponent.numerator()) {
            Ok(integer) if exponent.is_int() => self.range().powi(integer).into(),
            Err(_) if exponent.is_int() => Interval::ENTIRE.into(),
            _ => self.range().pow(Interval::around(exponent)).into(),
        }
    }
}

impl Add for &Coefficient {
    type Output = Coefficient;
    fn add(self, other: Self) -> Coefficient {
        self.exact().zip(other.exact()).map_or_else(|| (self.range() + other.range()).into(), |(a, b)| (a + b).into())
    }
}

impl Mul for &Coefficient {
    type Output = Coefficient;
    fn mul(self, other: Self) -> Coefficient {
        self.exact().zip(other.exact()).map_or_else(|| (self.range() * other.range()).into(), |(a, b)| (a * b).into())
    }
}
