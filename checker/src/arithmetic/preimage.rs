//! Inverse operations. Each keeps those members of an operand that can give a result in a known range, and gives
//! `None` if there are none.

use super::Function::{self, *};
use super::Interval;
use super::elementary::HALF_PI;

/// Up to this size, rounding finds the turn of an angle to well within one.
const LARGEST_ANGLE: f64 = 1e9;

impl Interval {
    /// Those whose product with some member of `factor` is in `product`.
    #[inline]
    pub fn factor_of(self, product: Self, factor: Self) -> Option<Self> {
        if !factor.contains(0.0) {
            return self.meet(product / factor);
        }
        if product.contains(0.0) {
            return Some(self);
        }
        let by_half = |half: Option<Self>| self.meet(product / half.filter(|&half| half != Self::ZERO)?);
        Self::hull_of(factor.halves().map(by_half))
    }

    /// Those whose absolute value is in `size`.
    pub fn with_size(self, size: Self) -> Option<Self> {
        let size = size.meet(Self::NONNEGATIVE)?;
        Self::hull_of([self.meet(size), self.meet(-size)])
    }

    /// Those whose power of a degree of at least 1 is in `power`.
    pub fn root_of(self, power: Self, degree: u32) -> Option<Self> {
        let mut root = power;
        for _ in 0..degree.trailing_zeros() {
            root = root.sqrt()?;
        }
        let odd_degree = degree >> degree.trailing_zeros();
        if odd_degree > 1 {
            let inverse = Self::ONE / f64::from(odd_degree);
            root = root.odd(|half| half.pow(inverse).unwrap_or(Self::ENTIRE));
        }
        if degree == odd_degree { self.meet(root) } else { self.with_size(root) }
    }

    /// Those whose real power is in `power`.
    pub fn base_of(self, power: Self, exponent: Self) -> Option<Self> {
        if exponent.contains(0.0) { Some(self) } else { self.meet(power.pow(Self::ONE / exponent)?) }
    }

    /// Those that are in a branch after some whole turns. No branch reaches beyond a turn from 0.
    ///
    /// The least and the greatest of them are within a turn of an end, so only the turns near the ends matter.
    fn in_some_turn(self, branches: [Self; 2]) -> Option<Self> {
        if self.magnitude() > LARGEST_ANGLE {
            return Some(self);
        }
        let turn = HALF_PI.enclosure() * 4.0;
        let near = |end: f64| (-2..=2).map(move |more| turn * ((end / turn.lo).round() + f64::from(more)));
        let shifts = near(self.lo).chain(near(self.hi));
        Self::hull_of(shifts.flat_map(|shift| branches.map(|branch| self.meet(branch + shift))))
    }

    /// Those with x log x <= ceiling. It is above x from 3 on, and above each of its tangents.
    fn with_xlogx_below(self, ceiling: f64) -> Option<Self> {
        let mut x = self.meet(Self { lo: 0.0, hi: ceiling.max(3.0) })?;
        for end in [x.lo, x.hi].into_iter().filter(|&end| end > 0.0 && end.is_finite()) {
            let log = Log.enclose(Self::point(end));
            x = x.meet((x - end).factor_of(Self::at_most(ceiling) - log * end, log + 1.0)? + end)?;
        }
        Some(x)
    }
}

impl Function {
    /// The members of `x` at which its value can be in `y`.
    pub fn preimage(self, x: Interval, y: Interval) -> Option<Interval> {
        let (quarter_turn, size) = (HALF_PI.enclosure(), y.meet(Interval::NONNEGATIVE));
        let half_turn = quarter_turn * 2.0;
        x.meet(match self {
            Sqrt => size?.square(),
            Exp => Log.on(y)?,
            Log => Exp.on(y)?,
            Log10 => Interval::point(10.0).pow(y)?,
            Sin => Asin.on(y).and_then(|angle| x.in_some_turn([angle, half_turn - angle]))?,
            Cos => Acos.on(y).and_then(|angle| x.in_some_turn([angle, -angle]))?,
            Tan => Atan.on(y).and_then(|angle| x.in_some_turn([angle, angle + half_turn]))?,
            Asin => Sin.on(y.meet(quarter_turn.hull(-quarter_turn))?)?,
            Acos => Cos.on(size?)?,
            Atan => {
                let is_inside = |end: f64| end.abs() <= quarter_turn.lo;
                let tan = |end: f64| if is_inside(end) { Tan.enclose(Interval::point(end)) } else { Interval::ENTIRE };
                Interval { lo: tan(y.lo).lo, hi: tan(y.hi).hi }
            }
            Sinh => Asinh.on(y)?,
            Cosh => x.with_size(Acosh.on(y)?)?,
            Tanh => Atanh.on(y)?,
            Asinh => Sinh.on(y)?,
            Acosh => Cosh.on(size?)?,
            Atanh => Tanh.on(y)?,
            Abs => x.with_size(y)?,
            Floor => y.integers()? + Interval { lo: 0.0, hi: 1.0 },
            Ceil => y.integers()? - Interval { lo: 0.0, hi: 1.0 },
            Step if y.lo > 0.0 => Interval::NONNEGATIVE,
            Step if y.hi < 1.0 => Interval::NONPOSITIVE,
            Step | Erf => x,
            XLogX => x.with_xlogx_below(y.hi)?,
        })
    }
}
