//! Orders of growth in a parameter t > 0.

use std::ops::{Div, Mul};

use crate::interval::{Interval, Rational};

/// The positive function `exp(rate t) t^power log(t)^log`. The last factor is used only where t > 1.
/// Of two orders, the greater one outgrows the other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::proof) struct Order {
    pub rate: Rational,
    pub power: Rational,
    pub log: Rational,
}

impl Order {
    pub const ONE: Self = Self { rate: Rational::ZERO, power: Rational::ZERO, log: Rational::ZERO };
    pub const T: Self = Self { rate: Rational::ZERO, power: Rational::ONE, log: Rational::ZERO };
    pub const LOG_T: Self = Self { rate: Rational::ZERO, power: Rational::ZERO, log: Rational::ONE };

    pub fn raised(&self, exponent: &Rational) -> Self {
        Self { rate: &self.rate * exponent, power: &self.power * exponent, log: &self.log * exponent }
    }

    /// Its values at the positive numbers in `t`.
    pub fn range(&self, t: Interval) -> Interval {
        if self.rate.is_zero()
            && self.log.is_zero()
            && self.power.is_int()
            && let Ok(power) = i32::try_from(self.power.numerator())
        {
            return t.powi(power);
        }
        let [rate, power, log] = [&self.rate, &self.power, &self.log].map(Interval::around);
        let on = |t: Interval| {
            let of_log = if log.is_zero() { log } else { log * t.log().log() };
            (rate * t + power * t.log() + of_log).exp()
        };
        let at =
            |end: f64| if end > 0.0 && end.is_finite() { on(Interval::point(end)) } else { Interval::at_least(0.0) };
        // This is t times the derivative of its logarithm.
        let slope = rate * t + power + if log.is_zero() { log } else { log / t.log() };
        if slope.lo() >= 0.0 {
            Interval::new(at(t.lo()).lo(), at(t.hi()).hi())
        } else if slope.hi() <= 0.0 {
            Interval::new(at(t.hi()).lo(), at(t.lo()).hi())
        } else {
            on(t)
        }
    }
}

impl Mul for &Order {
    type Output = Order;
    fn mul(self, other: Self) -> Order {
        Order {
            rate: plus(&self.rate, &other.rate),
            power: plus(&self.power, &other.power),
            log: plus(&self.log, &other.log),
        }
    }
}

impl Div for &Order {
    type Output = Order;
    fn div(self, other: Self) -> Order {
        self * &Order { rate: -&other.rate, power: -&other.power, log: -&other.log }
    }
}

/// Most rates and logarithms are 0, and this spares them the arithmetic.
fn plus(a: &Rational, b: &Rational) -> Rational {
    if b.is_zero() { a.clone() } else { a + b }
}
