//! The functions of one argument: their names, values, domains and kinks.

use super::Interval;

/// A function of one real argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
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
    /// 1 from 0 on, and 0 below. Comparisons are lowered to it; no language names it.
    Step,
    /// `x log x`, continued by 0 at 0. Simplification finds it; no language names it.
    XLogX,
}

/// What a domain asks of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Requirement {
    Positive,
    NonNegative,
    NonZero,
}

impl Requirement {
    /// Whether every number in `x` meets it.
    pub fn holds(self, x: Interval) -> bool {
        !x.is_empty() && if self == Self::NonNegative { x.lo() >= 0.0 } else { self.holds_nearby(x) }
    }

    /// Whether every number in a neighbourhood of `x` meets it.
    pub fn holds_nearby(self, x: Interval) -> bool {
        x.lo() > 0.0 || (self == Self::NonZero && x.hi() < 0.0)
    }

    /// Whether no number in `x` meets it.
    pub fn fails(self, x: Interval) -> bool {
        match self {
            Self::Positive => x.hi() <= 0.0,
            Self::NonNegative => x.hi() < 0.0,
            Self::NonZero => x.is_zero(),
        }
    }

    /// The smallest interval around the numbers that meet it.
    pub fn closure(self) -> Interval {
        if self == Self::NonZero { Interval::ENTIRE } else { Interval::at_least(0.0) }
    }
}

impl Function {
    /// The functions that a model can name.
    pub const NAMED: [Self; 20] = [
        Self::Sqrt,
        Self::Exp,
        Self::Log,
        Self::Log10,
        Self::Sin,
        Self::Cos,
        Self::Tan,
        Self::Asin,
        Self::Acos,
        Self::Atan,
        Self::Sinh,
        Self::Cosh,
        Self::Tanh,
        Self::Asinh,
        Self::Acosh,
        Self::Atanh,
        Self::Erf,
        Self::Abs,
        Self::Floor,
        Self::Ceil,
    ];

    /// The name in `.mod` files, listings and saves.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Log10 => "log10",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Atan => "atan",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Asinh => "asinh",
            Self::Acosh => "acosh",
            Self::Atanh => "atanh",
            Self::Erf => "erf",
            Self::Abs => "abs",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Step => "step",
            Self::XLogX => "xlogx",
        }
    }

    /// Encloses the values on the part of `x` that lies in the domain.
    pub fn enclose(self, x: Interval) -> Interval {
        match self {
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Log => x.log(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin_cos().0,
            Self::Cos => x.sin_cos().1,
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::Erf => x.erf(),
            Self::Abs => x.abs(),
            Self::Floor => x.floor(),
            Self::Ceil => -(-x).floor(),
            Self::Step => x.step(),
            Self::XLogX => x.xlogx(),
        }
    }

    /// A floating-point value, for hints. NaN or infinite outside the domain.
    pub fn approximate(self, x: f64) -> f64 {
        match self {
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::Erf => pxfm::f_erf(x),
            Self::Abs => x.abs(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Step => f64::from(x >= 0.0),
            Self::XLogX if x == 0.0 => 0.0,
            Self::XLogX => x * x.ln(),
        }
    }

    /// Whether all of `x` lies in the domain.
    pub fn is_defined_on(self, x: Interval) -> bool {
        match self {
            Self::Sqrt | Self::XLogX => x.lo() >= 0.0,
            Self::Asin | Self::Acos => x.mag() <= 1.0,
            Self::Acosh => x.lo() >= 1.0,
            Self::Abs | Self::Floor | Self::Ceil | Self::Step => true,
            _ => self.is_smooth_on(x),
        }
    }

    /// Whether the function has derivatives of every order on a neighbourhood of `x`.
    pub fn is_smooth_on(self, x: Interval) -> bool {
        match self {
            Self::Sqrt | Self::Log | Self::Log10 | Self::XLogX => x.lo() > 0.0,
            Self::Asin | Self::Acos | Self::Atanh => x.mag() < 1.0,
            Self::Acosh => x.lo() > 1.0,
            Self::Tan => !x.sin_cos().1.contains(0.0),
            Self::Abs | Self::Step => !x.contains(0.0),
            Self::Floor | Self::Ceil => x.lo().ceil() > x.hi(),
            Self::Exp
            | Self::Sin
            | Self::Cos
            | Self::Atan
            | Self::Sinh
            | Self::Cosh
            | Self::Tanh
            | Self::Asinh
            | Self::Erf => true,
        }
    }
}
