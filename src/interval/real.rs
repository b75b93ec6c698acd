//! Real constants: exact fractions where that is cheap, and enclosures elsewhere.

use std::cmp::Ordering;

use dashu_base::{Abs, BitTest, Signed};
use dashu_int::{IBig, UBig};

use super::{Function, Interval};

pub(crate) type Rational = dashu_ratio::RBig;

/// Results with more bits than this are enclosed, so that no computation grows without bound.
const MOST_BITS: usize = 4096;

/// An operation on two reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    /// AMPL's `^`: a constant integer exponent allows any base, and `0^0` is 1.
    /// Any other constant exponent makes it a [`Operator::RealPow`].
    /// So does one with variables, unless it is written as an integer.
    Pow,
    /// Needs a positive base, or the base 0 with a positive exponent.
    RealPow,
    Min,
    Max,
    /// The angle of the point (second operand, first operand). It is 0 at the origin.
    Atan2,
}

impl Operator {
    const ALL: [Self; 9] =
        [Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Pow, Self::RealPow, Self::Min, Self::Max, Self::Atan2];

    /// The name in saves.
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Mul => "mul",
            Self::Div => "div",
            Self::Pow => "pow",
            Self::RealPow => "real_pow",
            Self::Min => "min",
            Self::Max => "max",
            Self::Atan2 => "atan2",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|operator| operator.name() == name)
    }
}

/// An operation on constants that is not proven to have a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    Certainly,
    /// The enclosure of an operand reaches over the edge of the domain.
    Possibly,
}

/// One real number. Two enclosed ones may differ although their enclosures are equal.
#[derive(Clone, Debug)]
pub(crate) enum Real {
    Exact(Rational),
    Enclosed(Interval),
}

/// The length of a fraction.
pub(crate) fn bits(value: &Rational) -> usize {
    value.numerator().bit_len() + value.denominator().bit_len()
}

impl Interval {
    /// The tightest interval around a fraction.
    pub(crate) fn around(value: &Rational) -> Interval {
        const EXACT: u64 = 1 << 53;
        if let (Ok(top), Ok(bottom)) = (i64::try_from(value.numerator()), u64::try_from(value.denominator()))
            && top.unsigned_abs() <= EXACT
            && bottom <= EXACT
        {
            return Interval::point(top as f64) / bottom as f64;
        }
        // The conversion is only a guess: exact comparisons move each bound to the right side.
        let guess = value.to_f64().value().clamp(f64::MIN, f64::MAX);
        let (mut lower, mut upper) = (guess, guess);
        while Rational::try_from(lower).is_ok_and(|bound| bound > *value) {
            lower = lower.next_down();
        }
        while Rational::try_from(upper).is_ok_and(|bound| bound < *value) {
            upper = upper.next_up();
        }
        Interval::new(lower, upper)
    }
}

fn exact_root(value: &Rational, degree: usize) -> Option<Rational> {
    let root = |whole: &UBig| Some(whole.nth_root(degree)).filter(|root| root.pow(degree) == *whole);
    let top = root(&UBig::try_from(value.numerator().clone()).ok()?)?;
    Some(Rational::from_parts(top.into(), root(value.denominator())?))
}

fn exact_power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    if base.is_one() {
        return Some(Rational::ONE);
    }
    let top = isize::try_from(exponent.numerator()).ok()?;
    let degree = usize::try_from(exponent.denominator()).ok().filter(|&degree| degree <= 16)?;
    if bits(base).saturating_mul(top.unsigned_abs()) > 2 * MOST_BITS || (base.is_zero() && top < 0) {
        return None;
    }
    let root = if degree == 1 { base.clone() } else { exact_root(base, degree)? };
    let power =
        Rational::from_parts(root.numerator().pow(top.unsigned_abs()), root.denominator().pow(top.unsigned_abs()));
    Some(if top < 0 { Rational::ONE / power } else { power })
}

fn exact_log10(value: &Rational) -> Option<Rational> {
    let guess = Interval::around(value).mid().log10().round();
    let exponent = Rational::try_from(guess).ok()?;
    (exact_power(&Rational::from(10), &exponent)? == *value).then_some(exponent)
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        if bits(&value) > MOST_BITS { Self::Enclosed(Interval::around(&value)) } else { Self::Exact(value) }
    }
}

impl From<i64> for Real {
    fn from(value: i64) -> Self {
        Self::Exact(value.into())
    }
}

impl Real {
    /// The number in `enclosure`, which is known exactly if that is a single point.
    pub fn within(enclosure: Interval) -> Self {
        match Rational::try_from(enclosure.hi()) {
            Ok(value) if enclosure.is_point() => Self::Exact(value),
            _ => Self::Enclosed(enclosure),
        }
    }

    pub fn exact(&self) -> Option<&Rational> {
        match self {
            Self::Exact(value) => Some(value),
            Self::Enclosed(_) => None,
        }
    }

    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Exact(value) => Interval::around(value),
            Self::Enclosed(enclosure) => *enclosure,
        }
    }

    /// A finite floating-point number close by, for hints.
    pub fn nearest(&self) -> f64 {
        match self {
            Self::Exact(value) => value.to_f64().value().clamp(f64::MIN, f64::MAX),
            Self::Enclosed(enclosure) => enclosure.mid(),
        }
    }

    /// The value, if it is exactly an integer.
    pub fn integer(&self) -> Option<&IBig> {
        self.exact().filter(|value| value.denominator().is_one()).map(Rational::numerator)
    }

    /// Whether it is unknown if the number is an integer.
    pub fn may_be_integer(&self) -> bool {
        matches!(self, Self::Enclosed(x) if x.lo().ceil() <= x.hi())
    }

    /// The order of the two, if it can be proven.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if let (Self::Exact(a), Self::Exact(b)) = (self, other) {
            return Some(a.cmp(b));
        }
        let (a, b) = (self.enclosure(), other.enclosure());
        (a.hi() < b.lo()).then_some(Ordering::Less).or((a.lo() > b.hi()).then_some(Ordering::Greater))
    }

    fn proven(value: Interval, defined: bool) -> Result<Self, Undefined> {
        match defined {
            _ if value.is_empty() => Err(Undefined::Certainly),
            true => Ok(Self::within(value)),
            false => Err(Undefined::Possibly),
        }
    }

    pub fn call(&self, function: Function) -> Result<Self, Undefined> {
        let exact = self.exact().and_then(|x| match function {
            Function::Abs => Some(x.clone().abs()),
            Function::Floor => Some(x.floor().into()),
            Function::Ceil => Some(x.ceil().into()),
            Function::Step => Some(u8::from(!x.is_negative()).into()),
            Function::Sqrt => exact_root(x, 2),
            Function::Log10 => exact_log10(x),
            _ => None,
        });
        let enclosed = || {
            let x = self.enclosure();
            Self::proven(function.enclose(x), function.is_defined_on(x))
        };
        exact.map_or_else(enclosed, |value| Ok(value.into()))
    }

    pub fn apply(&self, operator: Operator, other: &Self) -> Result<Self, Undefined> {
        let exact = self.exact().zip(other.exact()).and_then(|(a, b)| match operator {
            Operator::Add => Some(a + b),
            Operator::Sub => Some(a - b),
            Operator::Mul => Some(a * b),
            Operator::Div => (!b.is_zero()).then(|| a / b),
            Operator::RealPow if a.is_negative() || (a.is_zero() && b.is_zero()) => None,
            Operator::Pow | Operator::RealPow => exact_power(a, b),
            Operator::Min => Some(a.min(b).clone()),
            Operator::Max => Some(a.max(b).clone()),
            Operator::Atan2 => (a.is_zero() && !b.is_negative()).then_some(Rational::ZERO),
        });
        exact.map_or_else(|| self.apply_enclosed(operator, other), |value| Ok(value.into()))
    }

    fn apply_enclosed(&self, operator: Operator, other: &Self) -> Result<Self, Undefined> {
        let (a, b) = (self.enclosure(), other.enclosure());
        let real_power_defined = a.lo() > 0.0 || (a.lo() == 0.0 && b.lo() > 0.0);
        match operator {
            Operator::Add => Self::proven(a + b, true),
            Operator::Sub => Self::proven(a - b, true),
            Operator::Mul => Self::proven(a * b, true),
            Operator::Div => Self::proven(a / b, !b.contains(0.0)),
            Operator::Pow if let Some(exponent) = other.integer() => {
                let size = i32::try_from(exponent).map_or_else(|_| a.abs().pow(b), |n| a.abs().powi(n));
                let negative = if exponent.bit(0) { -size } else { size };
                let value = if a.lo() >= 0.0 {
                    size
                } else if a.hi() <= 0.0 {
                    negative
                } else {
                    size.hull(negative)
                };
                Self::proven(value, b.lo() >= 0.0 || !a.contains(0.0))
            }
            Operator::Pow if other.may_be_integer() && !real_power_defined => Err(Undefined::Possibly),
            Operator::Pow | Operator::RealPow => Self::proven(a.pow(b), real_power_defined),
            Operator::Min | Operator::Max => match self.compare(other) {
                Some(order) if order.is_le() == (operator == Operator::Min) => Ok(self.clone()),
                Some(_) => Ok(other.clone()),
                None => Self::proven(if operator == Operator::Min { a.min(b) } else { a.max(b) }, true),
            },
            Operator::Atan2 => Self::proven(a.atan2(b), true),
        }
    }
}
