//! The functions of one argument, on intervals: their domains, values and derivatives.

use super::Interval;
use super::elementary::{self, HALF_PI};
use super::memo::{self, Question};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Abs,
    Floor,
    Ceil,
    /// 1 from 0 on, and 0 below.
    Step,
    /// x log x, and 0 at 0.
    XLogX,
}

use Function::*;

/// It holds 1 / e, where x log x is least.
const INVERSE_E: Interval = Interval::around(0.367_879_441_171_442_33);

impl Function {
    pub const NAMES: [(&str, Self); 22] = [
        ("sqrt", Sqrt),
        ("exp", Exp),
        ("log", Log),
        ("log10", Log10),
        ("sin", Sin),
        ("cos", Cos),
        ("tan", Tan),
        ("asin", Asin),
        ("acos", Acos),
        ("atan", Atan),
        ("sinh", Sinh),
        ("cosh", Cosh),
        ("tanh", Tanh),
        ("asinh", Asinh),
        ("acosh", Acosh),
        ("atanh", Atanh),
        ("erf", Erf),
        ("abs", Abs),
        ("floor", Floor),
        ("ceil", Ceil),
        ("step", Step),
        ("xlogx", XLogX),
    ];

    /// The smallest closed interval around its domain.
    pub fn closed_domain(self) -> Interval {
        match self {
            Sqrt | Log | Log10 | XLogX => Interval::NONNEGATIVE,
            Asin | Acos | Atanh => Interval::UNIT,
            Acosh => Interval::at_least(1.0),
            _ => Interval::ENTIRE,
        }
    }

    pub fn is_defined_on(self, x: Interval) -> bool {
        match self {
            Log | Log10 => x.lo > 0.0,
            Atanh => x.magnitude() < 1.0,
            Tan => !Cos.enclose(x).contains(0.0),
            _ => x.meet(self.closed_domain()) == Some(x),
        }
    }

    /// At a point of the closed domain, for a function that takes a series.
    fn at(self, x: f64) -> Interval {
        memo::answer(Question::Call(self, x), || match self {
            Exp => elementary::exp(x),
            Log => elementary::log(x),
            Log10 => elementary::log10(x),
            Sin => elementary::sin(x),
            Cos => elementary::cos(x),
            Tan => elementary::tan(x),
            Asin => elementary::asin(x),
            Acos => elementary::acos(x),
            Atan => elementary::atan(x),
            Sinh => elementary::sinh(x),
            Cosh => elementary::cosh(x),
            Tanh => elementary::tanh(x),
            Asinh => elementary::asinh(x),
            Acosh => elementary::acosh(x),
            Atanh => elementary::atanh(x),
            Erf => elementary::erf(x),
            Sqrt | Abs | Floor | Ceil | Step | XLogX => Interval::ENTIRE,
        })
    }

    /// From where it is least to where it is greatest.
    fn between(self, least_at: f64, greatest_at: f64) -> Interval {
        Interval { lo: self.at(least_at).lo, hi: self.at(greatest_at).hi }
    }

    /// A sine or a cosine, whose maxima are at `peak` quarter turns. Between its extremes it is monotone.
    fn wave(self, x: Interval, peak: f64) -> Interval {
        let turns_past = |quarters: f64| (x / HALF_PI.enclosure() - quarters) / 4.0;
        let [has_trough, has_peak] = [peak + 2.0, peak].map(|at| !x.is_point() && turns_past(at).integers().is_some());
        let ends = if has_trough && has_peak { Interval::UNIT } else { self.at(x.lo).hull(self.at(x.hi)) };
        let lo = if has_trough { -1.0 } else { ends.lo.max(-1.0) };
        Interval { lo, hi: if has_peak { 1.0 } else { ends.hi.min(1.0) } }
    }

    /// Encloses the values at those members that have one. `None` if none has.
    pub fn on(self, x: Interval) -> Option<Interval> {
        let x = x.meet(self.closed_domain())?;
        Some(match self {
            Log | Log10 if x.hi == 0.0 => return None,
            Atanh if x.abs().lo == 1.0 => return None,
            Sqrt => x.sqrt()?,
            Sin => self.wave(x, 1.0),
            Cos => self.wave(x, 0.0),
            Tan if !self.is_defined_on(x) => Interval::ENTIRE,
            Exp | Log | Log10 | Tan | Asin | Atan | Sinh | Asinh | Acosh | Atanh => self.between(x.lo, x.hi),
            Tanh | Erf => self.between(x.lo, x.hi).meet(Interval::UNIT)?,
            Acos => self.between(x.hi, x.lo),
            Cosh => self.between(x.abs().lo, x.abs().hi),
            Abs => x.abs(),
            Floor => Interval { lo: x.lo.floor(), hi: x.hi.floor() },
            Ceil => Interval { lo: x.lo.ceil(), hi: x.hi.ceil() },
            Step => Interval { lo: f64::from(x.lo >= 0.0), hi: f64::from(x.hi >= 0.0) },
            XLogX => {
                let at = |end: f64| Log.at(end) * end.min(f64::MAX);
                let ends = at(x.lo).hull(at(x.hi));
                if x.meet(INVERSE_E).is_some() { ends.hull(-INVERSE_E) } else { ends }
            }
        })
    }

    /// The same, or the whole line.
    pub fn enclose(self, x: Interval) -> Interval {
        self.on(x).unwrap_or(Interval::ENTIRE)
    }

    /// Encloses the slope between any two members, and the derivative at any, given the values `y` on `x`.
    /// At the kink of `abs` that is any number from -1 to 1.
    pub fn slope(self, x: Interval, y: Interval) -> Interval {
        let one = Interval::ONE;
        let inverse_root = |radicand: Interval| one / Sqrt.enclose(radicand);
        match self {
            _ if !self.is_defined_on(x) => Interval::ENTIRE,
            Sqrt => one / (y * 2.0),
            Exp => y,
            Log => one / x,
            Log10 => one / (x * Log.at(10.0)),
            Sin => Cos.enclose(x),
            Cos => -Sin.enclose(x),
            Tan => one + y.square(),
            Asin => inverse_root(one - x.square()),
            Acos => -inverse_root(one - x.square()),
            Atan => one / (one + x.square()),
            Sinh => Cosh.enclose(x),
            Cosh => Sinh.enclose(x),
            Tanh => one - y.square(),
            Asinh => inverse_root(x.square() + 1.0),
            Acosh => inverse_root(x.square() - 1.0),
            Atanh => one / (one - x.square()),
            Erf => Exp.enclose(-x.square()) * 2.0 * inverse_root(HALF_PI.enclosure() * 2.0),
            Abs => Interval { lo: if x.lo > 0.0 { 1.0 } else { -1.0 }, hi: if x.hi < 0.0 { -1.0 } else { 1.0 } },
            Floor | Ceil | Step if y.is_point() && !x.is_point() => Interval::ZERO,
            Floor | Ceil | Step => Interval::ENTIRE,
            XLogX => Log.enclose(x) + 1.0,
        }
    }

    /// Encloses the second derivative where that exists. It has only one sign if the function is convex or concave on
    /// the part of `x` that is in its domain, and it is the whole line if nothing is known.
    pub fn bend(self, x: Interval) -> Interval {
        match self {
            Exp | Cosh | Abs | XLogX => Interval::NONNEGATIVE,
            Sqrt | Log | Log10 => Interval::NONPOSITIVE,
            Sinh => Interval::NONNEGATIVE * x,
            Tanh | Atan | Erf => Interval::NONPOSITIVE * x,
            Sin | Cos => -self.enclose(x),
            Tan => self.enclose(x) * (self.enclose(x).square() + 1.0) * 2.0,
            _ => Interval::ENTIRE,
        }
    }
}

impl Interval {
    /// A real power. It needs a positive base, or the base 0 with a positive exponent. `None` if no pair has that.
    ///
    /// It is monotone in each operand while the other is held, so its extremes are at corners.
    pub fn pow(self, exponent: Self) -> Option<Self> {
        let base = self.meet(Self::NONNEGATIVE)?;
        if base.hi == 0.0 {
            return (exponent.hi > 0.0).then_some(Self::ZERO);
        }
        let corner = |x: f64, y: f64| memo::answer(Question::Pow(x, y), || elementary::pow(x, y));
        // Below the base 1 it falls with the exponent.
        let least = |x: f64| corner(x, if x < 1.0 { exponent.hi } else { exponent.lo }).lo;
        let greatest = |x: f64| corner(x, if x < 1.0 { exponent.lo } else { exponent.hi }).hi;
        Some(if exponent.lo >= 0.0 {
            Self { lo: least(base.lo), hi: greatest(base.hi) }
        } else if exponent.hi <= 0.0 {
            Self { lo: least(base.hi), hi: greatest(base.lo) }
        } else {
            Self { lo: least(base.lo).min(least(base.hi)), hi: greatest(base.lo).max(greatest(base.hi)) }
        })
    }
}
