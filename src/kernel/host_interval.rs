//! The interval type of the public interface. It wraps the solver's own, and sets the mode for each operation.

#![allow(unsafe_code)]

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::in_default_mode;
use crate::interval::Interval as Inner;

/// A closed set of real numbers between two binary64 bounds. It may be empty or unbounded.
///
/// Each operation rounds outward, so its result holds the exact result for every choice of
/// operands at which the operation is defined. That is so in any floating-point mode of the calling thread.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct Interval(pub(crate) Inner);

impl Interval {
    /// The interval that holds no number.
    pub const EMPTY: Self = Self(Inner::EMPTY);
    /// The whole real line, which is also the default.
    pub const ENTIRE: Self = Self(Inner::ENTIRE);

    /// The numbers from `lower` to `upper`; empty if they cross. A NaN stands for a missing bound.
    pub fn new(lower: f64, upper: f64) -> Self {
        in_default_mode(|| Self(Inner::new(lower, upper)))
    }

    /// The interval that holds `value` alone.
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The lower bound; positive infinity if the interval is empty.
    pub fn lo(self) -> f64 {
        in_default_mode(|| self.0.lo())
    }

    /// The upper bound; negative infinity if the interval is empty.
    pub fn hi(self) -> f64 {
        in_default_mode(|| self.0.hi())
    }

    /// Whether the interval holds no number.
    pub fn is_empty(self) -> bool {
        in_default_mode(|| self.0.is_empty())
    }

    /// Whether `value` lies in the interval.
    pub fn contains(self, value: f64) -> bool {
        in_default_mode(|| self.0.contains(value))
    }

    /// A finite number in the interval: its centre if it is bounded, else the number nearest 0.
    pub fn mid(self) -> f64 {
        in_default_mode(|| self.0.mid())
    }

    pub(crate) fn wrap(sides: &[Inner]) -> &[Self] {
        // SAFETY: `repr(transparent)` gives both types one layout.
        unsafe { std::slice::from_raw_parts(sides.as_ptr().cast(), sides.len()) }
    }

    pub(crate) fn peel(sides: &[Self]) -> &[Inner] {
        // SAFETY: `repr(transparent)` gives both types one layout.
        unsafe { std::slice::from_raw_parts(sides.as_ptr().cast(), sides.len()) }
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Interval {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                in_default_mode(|| Self(self.0.$method(other.0)))
            }
        }

        impl $name<f64> for Interval {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                in_default_mode(|| Self(self.0.$method(other)))
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        in_default_mode(|| Self(-self.0))
    }
}

impl AddAssign for Interval {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Interval {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl PartialEq for Interval {
    fn eq(&self, other: &Self) -> bool {
        in_default_mode(|| self.0 == other.0)
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&in_default_mode(|| format!("{:?}", self.0)))
    }
}
