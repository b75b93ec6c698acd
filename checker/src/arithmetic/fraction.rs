//! Exact fractions of a bounded length.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Interval;

pub type Fraction = num_rational::BigRational;

/// A fraction as part of a key. The crate's own comparison and hash recurse, as deep as a fraction is long.
#[derive(Clone, Debug)]
pub struct Literal(pub Fraction);

impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        compare(&self.0, &other.0).is_eq()
    }
}

impl Eq for Literal {}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.numer(), self.0.denom()).hash(state);
    }
}

/// Denominators are positive.
pub fn compare(a: &Fraction, b: &Fraction) -> Ordering {
    if a.denom() == b.denom() {
        a.numer().cmp(b.numer())
    } else {
        (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
    }
}

/// No result is longer, so that no operation takes long.
pub const MOST_BITS: u64 = 30_000;
const MOST_CHARACTERS: usize = 9000;
/// No root of a higher degree is taken exactly.
const HIGHEST_ROOT: u32 = 16;

pub fn bits(value: &Fraction) -> u64 {
    value.numer().bits() + value.denom().bits()
}

/// That of an operation on it, where one on short fractions counts 1.
pub fn work(value: &Fraction) -> u64 {
    1 + (bits(value) / 128).pow(2)
}

pub fn if_short(value: Fraction) -> Option<Fraction> {
    (bits(&value) <= MOST_BITS).then_some(value)
}

pub fn whole(value: i64) -> Fraction {
    Fraction::from_integer(value.into())
}

/// Reads `-3` or `22/7`.
pub fn parse(text: &str) -> Option<Fraction> {
    let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    (text.len() <= MOST_CHARACTERS && is_number(top.strip_prefix('-').unwrap_or(top)) && is_number(bottom))
        .then_some(())?;
    let bottom: BigInt = bottom.parse().ok().filter(|bottom: &BigInt| !bottom.is_zero())?;
    Some(Fraction::new(top.parse().ok()?, bottom))
}

/// The tightest interval around it.
pub fn enclose(value: &Fraction) -> Interval {
    let as_exact_float = |part: &BigInt| part.to_f64().filter(|_| part.bits() <= u64::from(f64::MANTISSA_DIGITS));
    if let Some((top, bottom)) = as_exact_float(value.numer()).zip(as_exact_float(value.denom())) {
        return Interval::point(top) / bottom;
    }
    // The conversion is only a guess, and exact comparisons move each end to its side.
    let mut around = Interval::point(value.to_f64().unwrap_or(0.0).clamp(f64::MIN, f64::MAX));
    while Fraction::from_float(around.lo).is_some_and(|end| compare(&end, value).is_gt()) {
        around.lo = around.lo.next_down();
    }
    while Fraction::from_float(around.hi).is_some_and(|end| compare(&end, value).is_lt()) {
        around.hi = around.hi.next_up();
    }
    around
}

/// `None` if it has no value, or a long one.
pub fn power(base: &Fraction, exponent: i32) -> Option<Fraction> {
    let is_short = (bits(base).saturating_sub(2) + 1) * u64::from(exponent.unsigned_abs()) <= MOST_BITS;
    (is_short && !(base.is_zero() && exponent < 0)).then(|| base.pow(exponent))
}

/// A real power, if it is a fraction that is easy to find.
pub fn real_power(base: &Fraction, exponent: &Fraction) -> Option<Fraction> {
    let degree = exponent.denom().to_u32().filter(|&degree| degree <= HIGHEST_ROOT)?;
    (base.is_positive() || (base.is_zero() && exponent.is_positive())).then_some(())?;
    let root = |part: &BigInt| Some(part.nth_root(degree)).filter(|root| root.pow(degree) == *part);
    power(&Fraction::new(root(base.numer())?, root(base.denom())?), exponent.numer().to_i32()?)
}

/// The logarithm of a power of ten.
pub fn log10(value: &Fraction) -> Option<Fraction> {
    let digits = |part: &BigInt| part.to_string().len() as i32;
    let exponent = digits(value.numer()) - digits(value.denom());
    compare(&power(&whole(10), exponent)?, value).is_eq().then(|| whole(exponent.into()))
}
