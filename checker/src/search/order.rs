//! Orders of growth, for boxes where plain intervals see `0 * inf` or `inf - inf`.
//!
//! **Theorem.** A node u is 0, or positive, or negative. In the last two cases let t be |u| or 1 / |u|, and let t > 1.
//! Then each later node is a number in some interval times an *order* exp(a t) t^b log(t)^c, by the rules below.
//! An order is positive, so that gives the node a range and may give it a strict sign.

use super::region::{Kept, Place, Region};
use crate::arithmetic::Function::{Abs, Cos, Exp, Log, Log10, Sin, Sqrt, Step};
use crate::arithmetic::Interval;
use crate::model::Operation;

/// a, b and c. Of two orders the greater one outgrows the other.
type Order = [f64; 3];
type Scaled = (Interval, Order);

const ONE: Order = [0.0; 3];
const T: Order = [0.0, 1.0, 0.0];
const LOG_T: Order = [0.0, 0.0, 1.0];
/// The last bits of a rate are cleared, so that its small multiples are exact.
const SPARE_BITS: u32 = 13;

/// `first` times `second` to a power. `None` unless binary64 holds it exactly.
fn times(first: Order, second: Order, power: Interval) -> Option<Order> {
    let exponents = [0, 1, 2].map(|part| power * second[part] + first[part]);
    exponents.iter().all(|exponent| exponent.is_point()).then(|| exponents.map(|exponent| exponent.lo))
}

/// The range of t.
struct Growth(Interval);

impl Growth {
    /// An order is monotone where t times the derivative of its logarithm has one sign.
    fn range(&self, [a, b, c]: Order) -> Interval {
        let t = self.0;
        if [a, b, c] == [0.0, f64::from(b as i32), 0.0] {
            return t.power(b as i32);
        }
        let on = |t: Interval| Exp.enclose(t * a + Log.enclose(t) * b + Log.enclose(Log.enclose(t)) * c);
        let at = |end: f64| if end.is_finite() { on(Interval::point(end)) } else { Interval::NONNEGATIVE };
        match t * a + b + Interval::point(c) / Log.enclose(t) {
            slope if slope.lo >= 0.0 => Interval { lo: at(t.lo).lo, hi: at(t.hi).hi },
            slope if slope.hi <= 0.0 => Interval { lo: at(t.hi).lo, hi: at(t.lo).hi },
            _ => on(t),
        }
    }

    /// The number by which `unit` has to be multiplied.
    fn in_units_of(&self, (factor, order): Scaled, unit: Order) -> Option<Interval> {
        Some(factor * self.range(times(order, unit, -Interval::ONE)?))
    }

    fn sum(&self, terms: &[Scaled]) -> Option<Scaled> {
        let terms = || terms.iter().filter(|term| term.0 != Interval::ZERO);
        let leading = terms().map(|term| term.1).reduce(|a, b| if a > b { a } else { b })?;
        Some((terms().try_fold(Interval::ZERO, |sum, &term| Some(sum + self.in_units_of(term, leading)?))?, leading))
    }

    fn log(&self, (factor, [a, b, c]): Scaled) -> Option<Scaled> {
        let rest = Log.on(factor)? + Log.enclose(Log.enclose(self.0)) * c;
        self.sum(&[(Interval::point(a), T), (Interval::point(b), LOG_T), (rest, ONE)])
    }

    /// For any a, exp(r t) = exp((r - a) t) exp(a t).
    fn exp(&self, argument: Scaled) -> Option<Scaled> {
        let rate = self.in_units_of(argument, T).filter(|_| argument.1 >= T)?;
        let a = f64::from_bits(rate.nearest_to(0.0).to_bits() >> SPARE_BITS << SPARE_BITS);
        Some((Exp.enclose((rate - a) * self.0), [a, 0.0, 0.0]))
    }

    /// `None` where no rule fits.
    fn node(&self, place: &Place, scaled: &[Scaled], ranges: &[Interval]) -> Option<Scaled> {
        let first = *place.node.operands.first()?;
        let ((factor, order), last) = (scaled[first], *place.node.operands.last()?);
        match place.node.operation {
            Operation::Sum => {
                self.sum(&Vec::from_iter(place.terms().map(|(weight, term)| (weight * scaled[term].0, scaled[term].1))))
            }
            Operation::Mul => Some((factor * scaled[last].0, times(order, scaled[last].1, Interval::ONE)?)),
            Operation::Div => Some((factor / scaled[last].0, times(order, scaled[last].1, -Interval::ONE)?)),
            Operation::Power(degree) => {
                Some((factor.power(degree), times(ONE, order, Interval::point(degree.into()))?))
            }
            Operation::Pow => Some((factor.pow(ranges[last])?, times(ONE, order, ranges[last])?)),
            Operation::Call(Sqrt) => Some((factor.sqrt()?, times(ONE, order, Interval::point(0.5))?)),
            Operation::Call(Abs) => Some((factor.abs(), order)),
            Operation::Call(Step) => Some((Step.enclose(factor), ONE)),
            Operation::Call(Exp) => self.exp((factor, order)),
            Operation::Call(Log) => self.log((factor, order)),
            Operation::Call(Log10) => {
                self.log((factor, order)).map(|(factor, order)| (factor / Log.enclose(Interval::point(10.0)), order))
            }
            // By the mean value theorem, sin(v) = v cos(w) for some w between 0 and v.
            Operation::Call(Sin) if order < ONE => {
                Some((factor * Cos.enclose(ranges[first].hull(Interval::ZERO)), order))
            }
            _ => place.node.branch(|operand| ranges[operand]).map(|branch| scaled[branch]),
        }
    }
}

impl Region<'_> {
    /// u is t to the `power`, which is 1 or -1, or the negative of that.
    pub fn by_order(&mut self, u: usize, power: f64) -> Kept {
        self.by_cases([0.0, 1.0, -1.0], |region, sign: f64| {
            if sign == 0.0 {
                region.narrow(u, Interval::ZERO)?;
                return region.grow(u, (Interval::ZERO, ONE), &Growth(Interval::point(2.0)));
            }
            let size = (region.ranges[u] * sign).meet(Interval::NONNEGATIVE).filter(|size| size.hi > 0.0)?;
            region.narrow(u, size * sign)?;
            let t = if power > 0.0 { size } else { Interval::ONE / size };
            if t.lo > 1.0 { region.grow(u, (Interval::point(sign), [0.0, power, 0.0]), &Growth(t)) } else { Some(()) }
        })
    }

    fn grow(&mut self, u: usize, start: Scaled, growth: &Growth) -> Kept {
        let mut scaled: Vec<Scaled> = self.ranges.iter().map(|&range| (range, ONE)).collect();
        scaled[u] = start;
        for (at, place) in self.places.iter().enumerate().skip(u + 1) {
            if !place.is_sum() && !place.node.operands.is_empty() {
                self.narrow(at, place.node.image(|operand| self.ranges[operand])?)?;
            }
            let (factor, order) = growth.node(place, &scaled, &self.ranges).unwrap_or((self.ranges[at], ONE));
            self.narrow(at, factor * growth.range(order))?;
            (factor.contains(0.0) || self.ranges[at] != Interval::ZERO).then_some(())?;
            scaled[at] = (if order == ONE { self.ranges[at] } else { factor }, order);
        }
        Some(())
    }
}
