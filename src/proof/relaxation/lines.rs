//! Lines below a function g of one argument, on a range X. Any slope will do: the intercept is a proven lower bound on
//! g(x) - slope x.
//!
//! **Theorem.** Let a be in X. If g is convex on X, then g(x) >= g(a) + g'(a)(x - a). If g'' lies in B on X, the same
//! holds with B (x - a)^2 / 2 added. If g is concave on X, then g(x) - slope x is least at an end. If g is convex on
//! one side of 0 and concave on the other, the lower of the two intercepts holds for both.
//!
//! **Theorem.** If g is convex on X, it lies above the line through its values at k and k + 1 everywhere but between
//! them. So for an integer k, that line holds at every integer.

use crate::interval::{Function, Interval};
use crate::proof::tree::End;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Curve {
    /// Powers with a constant exponent.
    Integer(i32),
    Real(Interval),
    Call(Function),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Convex,
    Concave,
    /// Convex from 0 to this end, and concave from 0 to the other.
    Turning(End),
    /// The second derivative lies in this range.
    Bent(Interval),
    Unknown,
}

/// The guess for a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    /// The point a.
    pub at: f64,
    /// By default that of the tangent there, or for a concave function that of the chord.
    pub slope: Option<f64>,
}

/// `sign * curve(x) >= slope * x + intercept`.
#[derive(Clone, Copy, Debug)]
pub(in crate::proof) struct Line {
    pub slope: f64,
    pub intercept: f64,
    /// Where it touches: the point a of a tangent, the ends of a chord, or a and the far end of the chord.
    /// For a secant, k and k + 1.
    pub at: [f64; 2],
}

/// The function g: a curve or its negative, on a range. A line below the negative is one above the curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Graph {
    curve: Curve,
    x: Interval,
    sign: f64,
    shape: Shape,
}

/// A slope from an enclosure of it. Towards a missing end of `x` it must not be too steep by the least amount.
pub(in crate::proof) fn slope_within(slopes: Interval, x: Interval) -> f64 {
    if x.hi() == f64::INFINITY { slopes.lo() } else { slopes.hi() }
}

impl Curve {
    fn enclose(self, x: Interval) -> Interval {
        match self {
            Self::Integer(exponent) => x.powi(exponent),
            Self::Real(exponent) => x.pow(exponent),
            Self::Call(function) => function.enclose(x),
        }
        .or_entire()
    }

    /// The value and the derivative at a point; for `abs` a subgradient. What does not exist is the whole line.
    fn expand(self, at: f64) -> (Interval, Interval) {
        let (x, one) = (Interval::point(at), Interval::one());
        if let Self::Call(Function::XLogX) = self {
            let log = x.log().or_entire();
            return (log * x, log + 1.0);
        }
        let y = self.enclose(x);
        let slope = match self {
            Self::Integer(exponent) => x.powi(exponent - 1) * f64::from(exponent),
            Self::Real(exponent) if at == 0.0 && exponent.lo() > 1.0 => x,
            Self::Real(exponent) => exponent * y / x,
            Self::Call(Function::Sqrt) => (y * 2.0).recip(),
            Self::Call(Function::Exp) => y,
            Self::Call(Function::Log) => x.recip(),
            Self::Call(Function::Log10) => (x * Interval::point(10.0).log()).recip(),
            Self::Call(Function::Abs) => Interval::point(at.signum()),
            Self::Call(Function::Sin) => x.sin_cos().1,
            Self::Call(Function::Cos) => -x.sin_cos().0,
            Self::Call(Function::Tan) => one + y.sqr(),
            Self::Call(Function::Tanh) => one - y.sqr(),
            Self::Call(Function::Atan) => (one + x.sqr()).recip(),
            Self::Call(Function::Sinh) => x.cosh(),
            Self::Call(Function::Cosh) => x.sinh(),
            Self::Call(Function::Erf) => (-x.sqr()).exp() * 2.0 / Interval::PI.sqrt(),
            Self::Call(_) => Interval::ENTIRE,
        };
        (y, slope.or_entire())
    }

    /// The shape on the part of `x` where the function is defined.
    fn shape(self, x: Interval) -> Shape {
        let convex_towards = |end: End| match (x.lo() >= 0.0, x.hi() <= 0.0) {
            (false, false) => Shape::Turning(end),
            (is_positive, _) if is_positive == (end == End::Upper) => Shape::Convex,
            _ => Shape::Concave,
        };
        let from_second = |second: Interval| match (second.lo() >= 0.0, second.hi() <= 0.0) {
            (true, _) => Shape::Convex,
            (_, true) => Shape::Concave,
            _ => Shape::Bent(second),
        };
        match self {
            Self::Integer(..0) if x.lo() < 0.0 && x.hi() > 0.0 => Shape::Unknown,
            Self::Integer(exponent) if exponent % 2 == 0 => Shape::Convex,
            Self::Integer(_) | Self::Call(Function::Sinh) => convex_towards(End::Upper),
            Self::Real(exponent) if exponent.lo() >= 1.0 || exponent.hi() <= 0.0 => Shape::Convex,
            Self::Real(exponent) if exponent.is_subset(Interval::new(0.0, 1.0)) => Shape::Concave,
            Self::Call(Function::Exp | Function::Cosh | Function::Abs | Function::XLogX) => Shape::Convex,
            Self::Call(Function::Sqrt | Function::Log | Function::Log10) => Shape::Concave,
            Self::Call(Function::Tanh | Function::Atan | Function::Erf) => convex_towards(End::Lower),
            Self::Call(Function::Sin | Function::Cos) => from_second(-self.enclose(x)),
            Self::Call(Function::Tan) if Function::Tan.is_smooth_on(x) => {
                from_second(x.tan() * (x.tan().sqr() + 1.0) * 2.0)
            }
            Self::Real(_) | Self::Call(_) => Shape::Unknown,
        }
    }

    /// The curve and its negative, on the part of `x` where a feasible point can have its argument.
    pub(in crate::proof) fn graphs(self, x: Interval) -> [Graph; 2] {
        use Function::{Log, Log10, Sqrt, XLogX};
        let needs_sign = matches!(self, Self::Real(_) | Self::Call(Sqrt | Log | Log10 | XLogX));
        let x = if needs_sign { x.max(Interval::zero()) } else { x };
        let shape = self.shape(x);
        let mirrored = match shape {
            Shape::Convex => Shape::Concave,
            Shape::Concave => Shape::Convex,
            Shape::Turning(End::Lower) => Shape::Turning(End::Upper),
            Shape::Turning(End::Upper) => Shape::Turning(End::Lower),
            Shape::Bent(second) => Shape::Bent(-second),
            Shape::Unknown => Shape::Unknown,
        };
        [Graph { curve: self, x, sign: 1.0, shape }, Graph { curve: self, x, sign: -1.0, shape: mirrored }]
    }
}

impl Graph {
    pub fn range(&self) -> Interval {
        self.x
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub(in crate::proof) fn sign(&self) -> f64 {
        self.sign
    }

    fn signed(&self, y: Interval) -> Interval {
        if self.sign > 0.0 { y } else { -y }
    }

    /// g and g' at a point.
    pub fn expand(&self, at: f64) -> (Interval, Interval) {
        let (value, slope) = self.curve.expand(at);
        (self.signed(value), self.signed(slope))
    }

    pub fn value(&self, at: f64) -> Interval {
        if at.is_finite() { self.signed(self.curve.enclose(Interval::point(at))) } else { Interval::ENTIRE }
    }

    pub(in crate::proof) fn line(&self, contact: Contact) -> Option<Line> {
        let line = match self.shape {
            Shape::Convex | Shape::Bent(_) => self.tangent(self.x, contact)?,
            Shape::Concave => self.chord(self.x, contact.slope),
            Shape::Turning(end) => {
                let (left, right) = (Interval::new(self.x.lo(), 0.0), Interval::new(0.0, self.x.hi()));
                let (convex, concave) = if end == End::Upper { (right, left) } else { (left, right) };
                let line = self.tangent(convex, contact)?;
                let intercept = line.intercept.min(self.chord(concave, Some(line.slope)).intercept);
                let far_end = if end == End::Upper { self.x.lo() } else { self.x.hi() };
                Line { intercept, at: [line.at[0], far_end], ..line }
            }
            Shape::Unknown => return None,
        };
        (line.slope.is_finite() && line.intercept.is_finite()).then_some(line)
    }

    /// A line that holds at the integers of the range. It touches the two that are next to `at`.
    pub(in crate::proof) fn secant(&self, at: f64) -> Option<Line> {
        let k = at.floor().min(self.x.hi().floor() - 1.0).max(self.x.lo().ceil());
        let next = Interval::point(k) + 1.0;
        (self.shape == Shape::Convex && k.is_finite() && next.is_point() && next.is_subset(self.x)).then_some(())?;
        let (value, rise) = (self.value(k), self.value(next.lo()) - self.value(k));
        let slope = slope_within(rise, self.x);
        let intercept = (value - Interval::point(slope) * k + (rise - slope) * (self.x - k)).lo();
        (slope.is_finite() && intercept.is_finite()).then_some(Line { slope, intercept, at: [k, next.lo()] })
    }

    fn tangent(&self, piece: Interval, contact: Contact) -> Option<Line> {
        let at = Some(piece.clamp(contact.at)).filter(|at| at.is_finite())?;
        let (value, derivative) = self.expand(at);
        let slope = contact.slope.unwrap_or(slope_within(derivative, piece));
        let step = piece - at;
        let bend = if let Shape::Bent(second) = self.shape { step.sqr() * second * 0.5 } else { Interval::zero() };
        let rest = value - Interval::point(slope) * at + (derivative - slope) * step + bend;
        Some(Line { slope, intercept: rest.lo(), at: [at; 2] })
    }

    fn chord(&self, piece: Interval, slope: Option<f64>) -> Line {
        let (left, right) = (self.value(piece.lo()), self.value(piece.hi()));
        let slope = slope.unwrap_or((right.mid() - left.mid()) / piece.width());
        let rest = |value: Interval, end: f64| (value - Interval::point(slope) * end).lo();
        Line { slope, intercept: rest(left, piece.lo()).min(rest(right, piece.hi())), at: [piece.lo(), piece.hi()] }
    }
}
