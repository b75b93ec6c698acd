//! Intervals with outward rounding, elementary functions on them, and exact numbers.

mod boxes;
mod decimal;
mod elementary;
mod fixed;
mod function;
#[cfg(any(test, not(any(feature = "inari", target_feature = "avx512f"))))]
mod portable;
mod power;
mod real;
mod reverse;
#[cfg(test)]
mod tests;
mod trigonometric;

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub(crate) use boxes::{extend_hull, hull_of};
pub(crate) use decimal::{DecimalError, decimal_literal, parse_decimal};
pub(crate) use fixed::Fixed;
pub(crate) use function::{Function, Requirement};
pub(crate) use real::{Operator, Rational, Real, Undefined, bits};

// Without AVX-512 inari switches the rounding mode twice an operation, and the portable code is faster.
#[cfg(any(feature = "inari", target_feature = "avx512f"))]
use inari::Interval as Raw;
#[cfg(not(any(feature = "inari", target_feature = "avx512f")))]
use portable::Interval as Raw;

#[cfg(all(feature = "inari", not(all(target_feature = "avx2", target_feature = "fma"))))]
compile_error!("the feature `inari` needs an x86-64 build with AVX2 and FMA, such as `-C target-cpu=haswell`");

/// A closed set of real numbers between two binary64 bounds. It may be empty or unbounded.
///
/// Each operation rounds outward, so its result holds the exact result for every choice of
/// operands at which the operation is defined.
// In memory it is the pair (-lower, upper), which compiled kernels load as one vector.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Interval(Raw);

impl Interval {
    /// The interval that holds no number.
    pub const EMPTY: Self = Self(Raw::EMPTY);
    /// The whole real line.
    pub const ENTIRE: Self = Self(Raw::ENTIRE);
    pub(crate) const PI: Self = Self(Raw::PI);

    /// The numbers from `lower` to `upper`; empty if they cross. A NaN stands for a missing bound.
    #[inline]
    pub fn new(lower: f64, upper: f64) -> Self {
        match Raw::try_from((lower, upper)) {
            Ok(raw) => Self(raw),
            Err(_) => Self::irregular(lower, upper),
        }
    }

    #[cold]
    fn irregular(lower: f64, upper: f64) -> Self {
        if lower > upper {
            return Self::EMPTY;
        }
        // An infinity on the wrong side comes from overflow, and says only that the number is huge.
        let lower = if lower.is_nan() { f64::NEG_INFINITY } else { lower.min(f64::MAX) };
        let upper = if upper.is_nan() { f64::INFINITY } else { upper.max(f64::MIN) };
        Raw::try_from((lower, upper)).map_or(Self::ENTIRE, Self)
    }

    /// The interval that holds `value` alone.
    #[inline]
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    #[inline]
    pub(crate) fn zero() -> Self {
        Self::point(0.0)
    }

    #[inline]
    pub(crate) fn one() -> Self {
        Self::point(1.0)
    }

    #[inline]
    pub(crate) fn at_least(lower: f64) -> Self {
        Self::new(lower, f64::INFINITY)
    }

    #[inline]
    pub(crate) fn at_most(upper: f64) -> Self {
        Self::new(f64::NEG_INFINITY, upper)
    }

    /// The lower bound; positive infinity if the interval is empty.
    #[inline]
    pub fn lo(self) -> f64 {
        self.0.inf()
    }

    /// The upper bound; negative infinity if the interval is empty.
    #[inline]
    pub fn hi(self) -> f64 {
        self.0.sup()
    }

    /// Whether the interval holds no number.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Whether `value` lies in the interval.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.lo() <= value && value <= self.hi()
    }

    /// A finite number in the interval: its centre if it is bounded, else the number nearest 0.
    #[inline]
    pub fn mid(self) -> f64 {
        let centre = 0.5 * self.lo() + 0.5 * self.hi();
        self.clamp(if centre.is_finite() { centre } else { 0.0 })
    }

    /// The number in the interval that is nearest to `value`.
    #[inline]
    pub(crate) fn clamp(self, value: f64) -> f64 {
        value.max(self.lo()).min(self.hi())
    }

    /// The width to nearest, for heuristics.
    #[inline]
    pub(crate) fn width(self) -> f64 {
        self.hi() - self.lo()
    }

    /// The largest absolute value.
    #[inline]
    pub(crate) fn mag(self) -> f64 {
        (-self.lo()).max(self.hi())
    }

    /// The smallest absolute value.
    #[inline]
    pub(crate) fn mig(self) -> f64 {
        self.lo().max(-self.hi()).max(0.0)
    }

    #[inline]
    pub(crate) fn is_bounded(self) -> bool {
        self.lo().is_finite() && self.hi().is_finite()
    }

    #[inline]
    pub(crate) fn is_point(self) -> bool {
        self.lo() == self.hi()
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self == Self::zero()
    }

    #[inline]
    pub(crate) fn is_subset(self, other: Self) -> bool {
        other.lo() <= self.lo() && self.hi() <= other.hi()
    }

    #[inline]
    pub(crate) fn is_interior(self, other: Self) -> bool {
        other.lo() < self.lo() && self.hi() < other.hi()
    }

    /// The intersection.
    #[inline]
    pub(crate) fn meet(self, other: Self) -> Self {
        Self(self.0.intersection(other.0))
    }

    /// The smallest interval that holds both.
    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self(self.0.convex_hull(other.0))
    }

    /// The smallest interval that holds its integers. It may be empty.
    #[inline]
    pub(crate) fn integers(self) -> Self {
        Self::new(self.lo().ceil(), self.hi().floor())
    }

    #[inline]
    pub(crate) fn or_entire(self) -> Self {
        if self.is_empty() { Self::ENTIRE } else { self }
    }

    #[inline]
    pub(crate) fn sqr(self) -> Self {
        Self(self.0.sqr())
    }

    #[inline]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline]
    pub(crate) fn abs(self) -> Self {
        if self.is_empty() { self } else { Self::new(self.mig(), self.mag()) }
    }

    #[inline]
    pub(crate) fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    #[inline]
    pub(crate) fn max(self, other: Self) -> Self {
        Self::new(self.lo().max(other.lo()), self.hi().max(other.hi())).unless_empty(self).unless_empty(other)
    }

    #[inline]
    pub(crate) fn recip(self) -> Self {
        Self::one() / self
    }

    #[inline]
    fn unless_empty(self, operand: Self) -> Self {
        if operand.is_empty() { operand } else { self }
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Interval {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $name<f64> for Interval {
            type Output = Self;
            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other))
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

/// The whole real line, which says nothing about a number.
impl Default for Interval {
    fn default() -> Self {
        Self::ENTIRE
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl AddAssign for Interval {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Interval {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        write!(f, "[{:?}, {:?}]", self.lo() + 0.0, self.hi() + 0.0)
    }
}
