//! Intervals in fixed point, for residuals that binary64 would lose in rounding.
//!
//! They are written here since each result has to be an enclosure. The multiprecision crates give no intervals, and the
//! one that rounds its functions correctly is the oracle of the tests.

use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::{Abs, DivEuclid};
use dashu_int::{IBig, UBig};

use super::{Function, Interval, Rational};

/// The binary places after the point.
const PLACES: usize = 128;
/// The argument of the exponential's series is halved so many times, which takes any up to 2^10 below 1.
const HALVINGS: usize = 10;
/// The series of the sine and the cosine lose too many places beyond this angle.
const LARGEST_ANGLE: f64 = 16.0;
/// A series ends at a term of at most so many last places.
const NEGLIGIBLE: u8 = 8;
/// It also ends after so many terms.
const MOST_TERMS: u32 = 100;

/// The ends count in units of the last place.
#[derive(Clone, Debug)]
pub(crate) struct Fixed {
    lo: IBig,
    hi: IBig,
}

fn last_place() -> Rational {
    Rational::from_parts(IBig::ONE, UBig::ONE << PLACES)
}

impl Fixed {
    pub fn integer(value: i32) -> Self {
        let count = IBig::from(value) << PLACES;
        Self { lo: count.clone(), hi: count }
    }

    pub fn around(value: &Rational) -> Self {
        let count = value / last_place();
        Self { lo: count.floor(), hi: count.ceil() }
    }

    /// `None` unless the interval is bounded.
    pub fn of(range: Interval) -> Option<Self> {
        let [lower, upper] = [range.lo(), range.hi()].map(|end| Rational::try_from(end).ok());
        Some(Self { lo: Self::around(&lower?).lo, hi: Self::around(&upper?).hi })
    }

    pub fn enclosure(&self) -> Interval {
        let [lower, upper] =
            [&self.lo, &self.hi].map(|end| Interval::around(&(Rational::from(end.clone()) * last_place())));
        lower.hull(upper)
    }

    fn magnitude(&self) -> IBig {
        self.lo.clone().abs().max(self.hi.clone().abs())
    }

    fn widened(self, radius: &IBig) -> Self {
        Self { lo: self.lo - radius, hi: self.hi + radius }
    }

    /// Divides by a positive integer, and rounds outward.
    fn divided(self, divisor: &IBig) -> Self {
        Self { lo: self.lo.div_euclid(divisor), hi: -(-self.hi).div_euclid(divisor) }
    }

    /// `None` if it may be 0.
    pub fn recip(&self) -> Option<Self> {
        if self.hi < IBig::ZERO {
            return Some(-&(-self).recip()?);
        }
        let square_of_one = IBig::ONE << (2 * PLACES);
        (self.lo > IBig::ZERO).then(|| Self { lo: &square_of_one / &self.hi, hi: square_of_one / &self.lo + 1 })
    }

    pub fn max(&self, other: &Self) -> Self {
        Self { lo: (&self.lo).max(&other.lo).clone(), hi: (&self.hi).max(&other.hi).clone() }
    }

    /// `None` if it would overflow binary64, or may divide by 0.
    pub fn powi(&self, exponent: i32) -> Option<Self> {
        let degree = exponent.unsigned_abs();
        self.enclosure().powu(degree.max(2)).is_bounded().then_some(())?;
        let mut power = Self::integer(1);
        for bit in (0..u32::BITS - degree.leading_zeros()).rev() {
            power = &power * &power;
            if degree >> bit & 1 == 1 {
                power = &power * self;
            }
        }
        if exponent < 0 { power.recip() } else { Some(power) }
    }

    /// A real power. Where the base may be 0, it has only the accuracy of binary64.
    pub fn pow(&self, exponent: &Self) -> Option<Self> {
        let by_logarithm = self.log().and_then(|log| (&log * exponent).exp());
        by_logarithm.or_else(|| Self::of(self.enclosure().pow(exponent.enclosure())))
    }

    /// A function without a formula here, or an argument beyond its reach, gets the accuracy of binary64.
    pub fn call(&self, function: Function) -> Option<Self> {
        let value = match function {
            Function::Exp => self.exp(),
            Function::Log => self.log(),
            Function::XLogX => self.log().map(|log| self * &log),
            Function::Sqrt => self.pow(&Self::integer(2).recip()?),
            Function::Sin => self.wave([0, 1, 0, -1]),
            Function::Cos => self.wave([1, 0, -1, 0]),
            Function::Abs => Some(self.max(&-self)),
            _ => None,
        };
        value.or_else(|| Self::of(function.enclose(self.enclosure())))
    }

    /// **Theorem** (Taylor). If the derivatives of a function at 0 repeat in this cycle, and none exceeds `bound` in size
    /// between 0 and x, its series up to any term x^n / n! errs by at most `bound` times that term.
    fn series(&self, cycle: [i32; 4], bound: u8) -> Self {
        let (mut sum, mut term) = (Self::integer(0), Self::integer(1));
        for (count, derivative) in (1..=MOST_TERMS).zip(cycle.into_iter().cycle()) {
            if term.magnitude() <= IBig::from(NEGLIGIBLE) {
                break;
            }
            sum = match derivative.signum() {
                1 => &sum + &term,
                -1 => &sum - &term,
                _ => sum,
            };
            term = (&term * self).divided(&count.into());
        }
        sum.widened(&(term.magnitude() * bound))
    }

    fn wave(&self, cycle: [i32; 4]) -> Option<Self> {
        (self.enclosure().mag() <= LARGEST_ANGLE).then(|| self.series(cycle, 1))
    }

    /// `exp(x)` is `exp(x / 2^k)`, squared k times. Up to 1 the derivatives are below 3.
    fn exp(&self) -> Option<Self> {
        let reduced = self.clone().divided(&(IBig::ONE << HALVINGS));
        (reduced.magnitude() <= IBig::ONE << PLACES).then_some(())?;
        Some((0..HALVINGS).fold(reduced.series([1; 4], 3), |power, _| &power * &power))
    }

    /// For any y, `log(x) = y + log(z)` with `z = x exp(-y)`. And `1 - 1/z <= log(z) <= z - 1`, which is tight near 1.
    fn log(&self) -> Option<Self> {
        (self.lo > IBig::ZERO).then_some(())?;
        let (guess, one) = (Self::around(&self.enclosure().mid().ln().try_into().ok()?), Self::integer(1));
        let ratio = self * &(-&guess).exp()?;
        Some(&guess + &Self { lo: (&one - &ratio.recip()?).lo, hi: (&ratio - &one).hi })
    }
}

impl Neg for &Fixed {
    type Output = Fixed;
    fn neg(self) -> Fixed {
        Fixed { lo: -&self.hi, hi: -&self.lo }
    }
}

impl Add for &Fixed {
    type Output = Fixed;
    fn add(self, other: Self) -> Fixed {
        Fixed { lo: &self.lo + &other.lo, hi: &self.hi + &other.hi }
    }
}

impl Sub for &Fixed {
    type Output = Fixed;
    fn sub(self, other: Self) -> Fixed {
        Fixed { lo: &self.lo - &other.hi, hi: &self.hi - &other.lo }
    }
}

impl Mul for &Fixed {
    type Output = Fixed;
    fn mul(self, other: Self) -> Fixed {
        let mut corners = [&self.lo * &other.lo, &self.lo * &other.hi, &self.hi * &other.lo, &self.hi * &other.hi];
        corners.sort_unstable();
        let [lo, _, _, hi] = corners;
        // A shift rounds down.
        Fixed { lo: lo >> PLACES, hi: -(-hi >> PLACES) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random::exact::{Span, exactly, power};

    /// The result has to meet the oracle's, and to be within `2^-places` of it.
    #[track_caller]
    fn assert_near(result: &Fixed, truth: &Span, places: isize) {
        let [lower, upper] = [&result.lo, &result.hi].map(|end| Rational::from(end.clone()) * last_place());
        assert!(lower <= truth.hi && truth.lo <= upper, "{result:?} misses {truth:?}");
        let size = truth.abs().hi.max(Rational::ONE);
        assert!(upper - lower <= size * power(2, -places), "{result:?} is wide");
    }

    #[test]
    fn results_hold_the_true_value_to_twice_the_digits_of_binary64() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [x, y] = [(); 2].map(|()| exactly(32.0 * random.f64() - 16.0) / Rational::from(3));
            let ([a, b], [s, t]) = ([&x, &y].map(Fixed::around), [x, y].map(Span::point));
            assert_near(&(&a * &b), &s.mul(&t), 120);
            assert_near(&(&a - &b), &s.sub(&t), 120);
            assert_near(&a.recip().unwrap(), &Span::point(1).div(&s).unwrap(), 110);
            let exponent = random.i32(-3..8);
            assert_near(&a.powi(exponent).unwrap(), &s.powi(exponent).unwrap(), 90);
            for function in [Function::Exp, Function::Sin, Function::Cos, Function::Abs] {
                assert_near(&a.call(function).unwrap(), &s.call(function.name()).unwrap(), 105);
            }
            let (size, exact_size) = (a.call(Function::Abs).unwrap(), s.abs());
            for function in [Function::Log, Function::Sqrt, Function::XLogX] {
                assert_near(&size.call(function).unwrap(), &exact_size.call(function.name()).unwrap(), 95);
            }
            assert_near(&size.pow(&b).unwrap(), &exact_size.pow(&t).unwrap(), 90);
            assert_near(&a.call(Function::Tanh).unwrap(), &s.call("tanh").unwrap(), 45);
        }
        assert!(Fixed::integer(0).recip().is_none() && Fixed::integer(2).powi(1 << 20).is_none());
    }
}
