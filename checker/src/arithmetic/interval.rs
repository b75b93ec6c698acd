//! Closed intervals of real numbers. Each basic operation gives the tightest enclosure in binary64.
//!
//! A result is rounded to nearest, and the exact sign of its error tells whether to step outward. An error that
//! underflows keeps its sign, and an exact 0 is +0. An overflow makes it NaN or infinite, which steps outward too.

use std::ops::{Add, Div, Mul, Neg, Sub};

const INFINITY: f64 = f64::INFINITY;

/// It holds at least one real number, so no end is NaN. An infinite end is no member.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

/// The rounded sum and its exact error (Knuth's two-sum).
#[inline]
pub(super) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part_of_b = sum - a;
    (sum, (a - (sum - part_of_b)) + (b - part_of_b))
}

/// `error` has the sign of the true value less `rounded`.
#[inline]
fn round_down(rounded: f64, error: f64) -> f64 {
    if error.is_sign_negative() || error.is_nan() { rounded.next_down() } else { rounded }
}

#[inline]
fn sum_down(a: f64, b: f64) -> f64 {
    let (sum, error) = two_sum(a, b);
    round_down(sum, error + 0.0)
}

#[inline]
fn product_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { round_down(a * b, a.mul_add(b, -(a * b))) }
}

#[inline]
fn product_up(a: f64, b: f64) -> f64 {
    -product_down(-a, b)
}

/// For a divisor that is not negative. At 0 and at infinity it is the limit.
#[inline]
fn quotient_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == INFINITY { 0.0 } else { round_down(a / b.abs(), (-a / b).mul_add(b, a)) }
}

impl Interval {
    pub const ENTIRE: Self = Self { lo: -INFINITY, hi: INFINITY };
    pub const NONNEGATIVE: Self = Self::at_least(0.0);
    pub const NONPOSITIVE: Self = Self::at_most(0.0);
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const UNIT: Self = Self { lo: -1.0, hi: 1.0 };

    /// For a finite number.
    pub const fn point(value: f64) -> Self {
        Self { lo: value, hi: value }
    }

    pub const fn at_least(lo: f64) -> Self {
        Self { lo, hi: INFINITY }
    }

    pub const fn at_most(hi: f64) -> Self {
        Self { lo: -INFINITY, hi }
    }

    /// The two neighbours of a finite number, and all between.
    pub const fn around(value: f64) -> Self {
        Self { lo: value.next_down(), hi: value.next_up() }
    }

    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn has_both_signs(self) -> bool {
        self.lo < 0.0 && 0.0 < self.hi
    }

    /// The largest size of a member.
    pub fn magnitude(self) -> f64 {
        self.hi.max(-self.lo)
    }

    /// The member that is nearest to a finite number.
    pub fn nearest_to(self, value: f64) -> f64 {
        value.max(self.lo).min(self.hi)
    }

    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let lo = if self.lo > other.lo { self.lo } else { other.lo };
        let hi = if self.hi < other.hi { self.hi } else { other.hi };
        (lo <= hi).then_some(Self { lo, hi })
    }

    pub fn hull(self, other: Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    /// The hull of those parts that exist.
    pub fn hull_of(parts: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        parts.into_iter().flatten().reduce(Self::hull)
    }

    /// Its parts on each side of 0.
    pub fn halves(self) -> [Option<Self>; 2] {
        [self.meet(Self::NONPOSITIVE), self.meet(Self::NONNEGATIVE)]
    }

    pub fn integers(self) -> Option<Self> {
        self.meet(Self { lo: self.lo.ceil(), hi: self.hi.floor() })
    }

    pub fn abs(self) -> Self {
        Self { lo: self.nearest_to(0.0).abs(), hi: self.magnitude() }
    }

    pub fn max(self, other: Self) -> Self {
        Self { lo: self.lo.max(other.lo), hi: self.hi.max(other.hi) }
    }

    pub fn square(self) -> Self {
        self.abs() * self.abs()
    }

    /// On the members that are not negative.
    pub fn sqrt(self) -> Option<Self> {
        let Self { lo, hi } = self.meet(Self::NONNEGATIVE)?;
        let (low, high) = (lo.abs().sqrt(), hi.abs().sqrt());
        let excess = high.mul_add(high, -hi.abs());
        Some(Self { lo: round_down(low, (-low).mul_add(low, lo.abs())), hi: -round_down(-high, excess) })
    }

    /// An integer power, on the members that have one.
    pub fn power(self, exponent: i32) -> Self {
        let power = self.natural_power(exponent.unsigned_abs());
        if exponent < 0 { Self::ONE / power } else { power }
    }

    pub fn natural_power(self, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            1 => self,
            _ if exponent.is_multiple_of(2) => self.natural_power(exponent / 2).square(),
            // An odd power rises.
            _ => self.odd(|half| half * half.natural_power(exponent - 1)),
        }
    }

    /// An odd rising function, which is given for numbers that are not negative.
    pub(super) fn odd(self, on_positive: impl Fn(Self) -> Self) -> Self {
        if self.lo >= 0.0 {
            on_positive(self)
        } else if self.hi <= 0.0 {
            -on_positive(-self)
        } else {
            Self { lo: -on_positive(Self { lo: 0.0, hi: -self.lo }).hi, hi: on_positive(Self { lo: 0.0, ..self }).hi }
        }
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { lo: sum_down(self.lo, other.lo), hi: -sum_down(-self.hi, -other.hi) }
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let (a, b) = if self.has_both_signs() { (other, self) } else { (self, other) };
        let (a, b) = if a.hi <= 0.0 { (-a, -b) } else { (a, b) };
        if a.lo >= 0.0 {
            let lo = product_down(if b.lo >= 0.0 { a.lo } else { a.hi }, b.lo);
            return Self { lo, hi: product_up(if b.hi >= 0.0 { a.hi } else { a.lo }, b.hi) };
        }
        let lo = product_down(a.lo, b.hi).min(product_down(a.hi, b.lo));
        Self { lo, hi: product_up(a.lo, b.lo).max(product_up(a.hi, b.hi)) }
    }
}

/// Encloses the quotients by the members other than 0.
impl Div for Interval {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        let (a, b) = if other.hi <= 0.0 { (-self, -other) } else { (self, other) };
        if b.lo < 0.0 || b.hi == 0.0 {
            return if a == Self::ZERO { a } else { Self::ENTIRE };
        }
        let least = |end: f64| quotient_down(end, if end >= 0.0 { b.hi } else { b.lo });
        Self { lo: least(a.lo), hi: -least(-a.hi) }
    }
}

/// The same operations with a finite number on the right.
macro_rules! with_number {
    ($($operation:ident $method:ident),*) => {$(
        impl $operation<f64> for Interval {
            type Output = Self;
            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other))
            }
        }
    )*};
}
with_number!(Add add, Sub sub, Mul mul, Div div);
