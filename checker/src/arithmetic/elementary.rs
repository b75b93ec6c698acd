//! Elementary functions at a point, from power series with bounded remainders, in [wide](super::wide) arithmetic.
//!
//! Each result is an enclosure by construction. The tests show that it is also tight: within two ulps of the value.
//! An infinite argument stands for the limit there.

use std::array;
use std::f64::consts;
use std::sync::LazyLock;

use super::Interval;
use super::wide::Wide;

pub const LN_2: Wide = Wide { head: consts::LN_2, tail: Interval::around(2.319_046_813_846_299_6e-17) };
pub const HALF_PI: Wide = Wide { head: consts::FRAC_PI_2, tail: Interval::around(6.123_233_995_736_766e-17) };
const ONE: Wide = Wide::ONE;
const TWO: Wide = Wide::of(2.0);
const HALF: Wide = Wide::of(0.5);
const BELOW_ONE: Interval = Interval { lo: 1.0_f64.next_down(), hi: 1.0 };
const OVERFLOW: Interval = Interval::at_least(f64::MAX);
const UNDERFLOW: Interval = Interval { lo: 0.0, hi: 0.0_f64.next_up() };

/// Below this, |x|^3 is less than an ulp of x.
const TINY: f64 = 7e-9;
/// exp overflows beyond this, and underflows below its negative.
const LARGEST_EXPONENT: f64 = 750.0;
/// Beyond this, exp(-2 x) is below the next number, and so is 1 / x^2 beyond the last.
const LARGE: f64 = 40.0;
const NEGLIGIBLE: Wide = Wide::within(Interval { lo: -1e-34, hi: 1e-34 });
const HUGE: f64 = 1e18;
/// A larger angle has too many quarter turns for the precision of pi here.
const LARGEST_ANGLE: f64 = 1e15;
/// Beyond this, 1 - erf(x) < exp(-x^2) / (x sqrt(pi)) is less than an ulp.
const LARGEST_ERF_ARGUMENT: f64 = 6.0;

const TERMS: usize = 16;
/// Only the first terms need the wide precision.
const WIDE_TERMS: usize = 3;
type Coefficients = [Wide; TERMS];

fn inverse_factorial(n: usize) -> Wide {
    (1..=n).fold(ONE, |product, factor| product / Wide::of(factor as f64))
}

static EXP: LazyLock<Coefficients> = LazyLock::new(|| array::from_fn(inverse_factorial));
static SINH: LazyLock<Coefficients> = LazyLock::new(|| array::from_fn(|k| inverse_factorial(2 * k + 1)));
static COSH: LazyLock<Coefficients> = LazyLock::new(|| array::from_fn(|k| inverse_factorial(2 * k)));
static ATANH: LazyLock<Coefficients> = LazyLock::new(|| array::from_fn(|k| ONE / Wide::of((2 * k + 1) as f64)));
static LN_10: LazyLock<Wide> = LazyLock::new(|| wide_log(Wide::of(10.0)));

/// **Theorem.** If the c_k are positive and fall, and |z| <= 3/4, then the sum of c_k z^k from k = n on is z^n times
/// a number of size at most 4 c_n.
fn series(coefficients: &Coefficients, z: Wide) -> Wide {
    let rough = z.enclosure();
    if rough.magnitude() > 0.75 {
        return Wide::UNKNOWN;
    }
    let remainder = Interval::UNIT * 4.0 * coefficients[TERMS - 1].enclosure();
    let (first, later) = coefficients[..TERMS - 1].split_at(WIDE_TERMS);
    let rest = later.iter().rev().fold(remainder, |sum, coefficient| sum * rough + coefficient.enclosure());
    first.iter().rev().fold(Wide::within(rest), |sum, &coefficient| sum * z + coefficient)
}

/// Two factors of 2^k, for a whole k of size at most 2000.
fn power_of_two(k: f64) -> [f64; 2] {
    let half = (k / 2.0).floor();
    [half, k - half].map(|exponent| f64::from_bits(((exponent + 1023.0) as u64) << 52))
}

/// exp(x) = exp(x - k log 2) 2^k, as those factors. `x` is at most [`LARGEST_EXPONENT`] in size.
fn exp_factors(x: Wide) -> (Wide, [f64; 2]) {
    let k = (x.enclosure().lo / LN_2.head).round();
    (series(&EXP, x - Wide::of(k) * LN_2), power_of_two(k))
}

fn wide_exp(x: Wide) -> Wide {
    let (reduced, [first, second]) = exp_factors(x);
    reduced * Wide::of(first) * Wide::of(second)
}

fn exp_within(x: Wide) -> Interval {
    let rough = x.enclosure();
    if rough.magnitude() > LARGEST_EXPONENT {
        let is_beyond = rough.abs().lo > LARGEST_EXPONENT - 1.0;
        return if !is_beyond {
            Interval::NONNEGATIVE
        } else if rough.lo > 0.0 {
            OVERFLOW
        } else {
            UNDERFLOW
        };
    }
    let (reduced, [first, second]) = exp_factors(x);
    let Interval { lo, hi } = reduced.enclosure() * first * second;
    Interval { lo: lo.max(f64::from(rough.lo >= 0.0)), hi: if rough.hi <= 0.0 { hi.min(1.0) } else { hi } }
}

/// For a positive x = 2^k m, log(x) = k log 2 + 2 atanh((m - 1) / (m + 1)). Any k is right, and a near one is tight.
fn wide_log(x: Wide) -> Wide {
    let k = x.enclosure().nearest_to(1.0).log2().round().clamp(-1100.0, 1100.0);
    let [first, second] = power_of_two(-k);
    let m = x * Wide::of(first) * Wide::of(second);
    let s = (m - ONE).normalized() / (m + ONE);
    Wide::of(k) * LN_2 + TWO * s * series(&ATANH, s * s)
}

/// Halves the angle three times, by atan(x) = 2 atan(x / (1 + sqrt(1 + x^2))).
fn wide_atan(x: Wide) -> Wide {
    let small = (0..3).fold(x, |x, _| x / (ONE + (ONE + x * x).sqrt()));
    Wide::of(8.0) * small * series(&ATANH, -(small * small))
}

fn wide_sin_cos(x: f64) -> [Wide; 2] {
    if x.abs() > LARGEST_ANGLE {
        return [Wide::within(Interval::UNIT); 2];
    }
    let quarters = (x / HALF_PI.head).round();
    let rest = (Wide::of(x) - Wide::of(quarters) * HALF_PI).normalized();
    let (sin, cos) = (rest * series(&SINH, -(rest * rest)), series(&COSH, -(rest * rest)));
    [[sin, cos], [cos, -sin], [-sin, -cos], [-cos, sin]][(quarters as i64).rem_euclid(4) as usize]
}

/// An odd function that is within |x|^3 of x near 0, from its values at larger positive numbers.
fn odd_near_identity(x: f64, on_positive: impl Fn(f64) -> Interval) -> Interval {
    match x.abs() {
        0.0 => Interval::ZERO,
        ..TINY => Interval::around(x),
        size if x < 0.0 => -on_positive(size),
        size => on_positive(size),
    }
}

pub fn exp(x: f64) -> Interval {
    exp_within(Wide::of(x.clamp(f64::MIN, f64::MAX)))
}

/// For a number that is not negative.
fn logarithm(x: f64, in_base: impl Fn(Wide) -> Wide) -> Interval {
    match x {
        0.0 => -OVERFLOW,
        f64::INFINITY => OVERFLOW,
        _ => in_base(wide_log(Wide::of(x))).enclosure(),
    }
}

pub fn log(x: f64) -> Interval {
    logarithm(x, |natural| natural)
}

pub fn log10(x: f64) -> Interval {
    logarithm(x, |natural| natural / *LN_10)
}

/// For a base that is not negative. It is continued by its limits, with 0^0 = 1.
pub fn pow(base: f64, exponent: f64) -> Interval {
    if base == 1.0 || exponent == 0.0 {
        return Interval::ONE;
    }
    if base == 0.0 || base.is_infinite() || exponent.is_infinite() {
        return if (base > 1.0) == (exponent > 0.0) { OVERFLOW } else { Interval::ZERO };
    }
    let log = wide_log(Wide::of(base));
    let rough = log.enclosure() * exponent;
    exp_within(if rough.magnitude() > LARGEST_EXPONENT { Wide::within(rough) } else { log * Wide::of(exponent) })
}

pub fn sin(x: f64) -> Interval {
    odd_near_identity(x, |x| wide_sin_cos(x)[0].enclosure())
}

pub fn cos(x: f64) -> Interval {
    if x == 0.0 { Interval::ONE } else { wide_sin_cos(x)[1].enclosure() }
}

pub fn tan(x: f64) -> Interval {
    odd_near_identity(x, |x| {
        let [sin, cos] = wide_sin_cos(x);
        (sin / cos).enclosure()
    })
}

pub fn atan(x: f64) -> Interval {
    odd_near_identity(x, |x| {
        let up_to_huge = wide_atan(Wide::of(x.min(HUGE))).enclosure();
        if x > HUGE { up_to_huge.hull(HALF_PI.enclosure()) } else { up_to_huge }
    })
}

pub fn asin(x: f64) -> Interval {
    odd_near_identity(x, |x| {
        let x = Wide::of(x);
        (TWO * wide_atan(x / (ONE + ((ONE - x) * (ONE + x)).sqrt()))).enclosure()
    })
}

pub fn acos(x: f64) -> Interval {
    let tangent_of_half = ((ONE - Wide::of(x)) / (ONE + Wide::of(x))).sqrt();
    (TWO * if x == -1.0 { HALF_PI } else { wide_atan(tangent_of_half) }).enclosure()
}

/// (exp(x) + sign exp(-x)) / 2 for x >= 0. For a large x its logarithm is x - log 2 + log(1 + sign exp(-2 x)).
fn hyperbolic(x: f64, sign: f64) -> Interval {
    if x > LARGE {
        return exp_within(Wide::of(x.min(f64::MAX)) - LN_2 + NEGLIGIBLE);
    }
    let rising = wide_exp(Wide::of(x));
    (HALF * (rising + Wide::of(sign) / rising)).enclosure()
}

pub fn sinh(x: f64) -> Interval {
    odd_near_identity(x, |x| hyperbolic(x, -1.0))
}

pub fn cosh(x: f64) -> Interval {
    hyperbolic(x.abs(), 1.0).max(Interval::ONE)
}

pub fn tanh(x: f64) -> Interval {
    odd_near_identity(x, |x| {
        let double = wide_exp(Wide::of(2.0 * x.min(LARGE)));
        if x > LARGE { BELOW_ONE } else { ((double - ONE).normalized() / (double + ONE)).enclosure() }
    })
}

/// log(x + sqrt(x^2 + sign)) for x > 0. For a huge x it is within 1 / x^2 of log(2 x).
fn area(x: f64, sign: f64) -> Interval {
    let wide = Wide::of(x.min(f64::MAX));
    match x {
        f64::INFINITY => OVERFLOW,
        HUGE.. => (wide_log(wide) + LN_2 + NEGLIGIBLE).enclosure(),
        _ => wide_log(wide + (wide * wide + Wide::of(sign)).sqrt()).enclosure(),
    }
}

pub fn asinh(x: f64) -> Interval {
    odd_near_identity(x, |x| area(x, 1.0))
}

pub fn acosh(x: f64) -> Interval {
    area(x, -1.0)
}

pub fn atanh(x: f64) -> Interval {
    odd_near_identity(x, |x| match x {
        1.0 => OVERFLOW,
        _ => (HALF * wide_log((ONE + Wide::of(x)) / (ONE - Wide::of(x)))).enclosure(),
    })
}

/// erf(x) = 2 / sqrt(pi) exp(-x^2) times the sum of the t_k, with t_0 = x and t_k = t_(k-1) 2 x^2 / (2 k + 1).
/// Once those ratios are at most 1/2, the rest of the sum is at most the last term.
pub fn erf(x: f64) -> Interval {
    if x.abs() > LARGEST_ERF_ARGUMENT {
        return BELOW_ONE * x.signum();
    }
    let square = Wide::of(x) * Wide::of(x);
    let (mut term, mut sum) = (ONE, ONE);
    for k in 1..60 + 4 * (x * x) as u32 {
        term = term * TWO * square / Wide::of(f64::from(2 * k + 1));
        sum = sum + term;
    }
    let sum = sum + Wide::within(term.enclosure() * Interval::UNIT);
    (TWO / (TWO * HALF_PI).sqrt() * wide_exp(-square) * sum * Wide::of(x)).enclosure()
}
