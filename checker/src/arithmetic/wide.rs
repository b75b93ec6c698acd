//! Enclosures of about twice the precision of binary64: a number plus a small interval.
//!
//! The exact rounding error of the numbers goes into the intervals, so each operation encloses its result by
//! construction. No error analysis is needed.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Interval;
use super::interval::two_sum;

/// Above this size, the rounding error of a product does not underflow.
const LEAST_EXACT_PRODUCT: f64 = 1e-290;

/// The numbers `head + t` for t in `tail`. The head is finite.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    pub head: f64,
    pub tail: Interval,
}

impl Wide {
    pub const ONE: Self = Self::of(1.0);
    pub const UNKNOWN: Self = Self::within(Interval::ENTIRE);

    pub const fn of(head: f64) -> Self {
        Self { head, tail: Interval::ZERO }
    }

    pub const fn within(tail: Interval) -> Self {
        Self { head: 0.0, tail }
    }

    /// `head + error + rest`, unless one of the two numbers has overflowed.
    #[inline]
    fn corrected(head: f64, error: f64, rest: Interval) -> Self {
        if head.is_finite() && error.is_finite() { Self { head, tail: rest + error } } else { Self::UNKNOWN }
    }

    pub fn enclosure(self) -> Interval {
        self.tail + self.head
    }

    /// The same numbers, with the head as near to them as it can be.
    pub fn normalized(self) -> Self {
        let head = self.head + self.tail.lo;
        if head.is_finite() { Self { head, tail: (self - Self::of(head)).enclosure() } } else { self }
    }

    /// For any s > 0, sqrt(x) = s + (x - s^2) / (sqrt(x) + s). It encloses the roots of the members that have one.
    pub fn sqrt(self) -> Self {
        let Some(rough) = self.enclosure().sqrt() else { return Self::UNKNOWN };
        if rough.lo == 0.0 {
            return Self::within(rough);
        }
        let guess = Self::of(rough.lo);
        Self { head: rough.lo, tail: (self - guess * guess).enclosure() / (rough + rough.lo) }
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self { head: -self.head, tail: -self.tail }
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.head, other.head);
        Self::corrected(sum, error, self.tail + other.tail)
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let product = self.head * other.head;
        let rest = self.tail * other.enclosure() + other.tail * self.head;
        if product.abs() < LEAST_EXACT_PRODUCT {
            return Self::within(rest + Interval::point(self.head) * other.head);
        }
        Self::corrected(product, self.head.mul_add(other.head, -product), rest)
    }
}

/// For any q, a / b = q + (a - q b) / b. It encloses the quotients by the members other than 0.
impl Div for Wide {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let head = Some(self.head / other.head).filter(|head| head.is_finite()).unwrap_or(0.0);
        Self { head, tail: (self - Self::of(head) * other).enclosure() / other.enclosure() }
    }
}
