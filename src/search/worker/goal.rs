//! How narrow the enclosure has to get. Only [`Goal::is_within_eps`] and [`Goal::is_within_relative_eps`] are promises;
//! the rest steers the search.

use crate::interval::Interval;
use crate::kernel::Functions;
use crate::search::{Method, Settings};

/// The search aims at this share of the allowed gap, which leaves room for rounding.
const SAFETY: f64 = 0.99;
/// The relative move of a point by which the sensitivity of the objective is measured.
const NUDGE: f64 = 1e-6;
/// An objective is near 0 within this many times its sensitivity.
const NEAR_ZERO: f64 = 100.0;
/// It then gets this many times its sensitivity as its size: a hundredth of the size of its terms.
const SIZE_NEAR_ZERO: f64 = 1e4;
/// A gap of `eps` times this many sensitivities is far below what the terms of the objective call for.
const SIZE_AT_ROUNDING: f64 = 100.0;

/// The gap relative to the objective's own size. Below 1, `eps` alone would accept almost any point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::search) enum RelativeGap {
    Ignored,
    /// It is given up if it takes much longer than `eps`.
    Wanted(f64),
    /// It is given up only if the optimum may be 0.
    Required(f64),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Goal {
    eps: f64,
    pub relative: RelativeGap,
    /// The search minimizes this positive number times the objective as written.
    pub scale: f64,
}

impl Goal {
    pub fn new(settings: &Settings, scale: f64) -> Self {
        let relative = match settings.relative_eps {
            Some(relative) => RelativeGap::Required(relative),
            None if settings.method == Method::Auto => RelativeGap::Wanted(settings.eps),
            None => RelativeGap::Ignored,
        };
        Self { eps: settings.eps, relative, scale }
    }

    /// Bounds of the search, as bounds on the objective as written.
    pub fn unscaled(self, lower: f64, upper: f64) -> (f64, f64) {
        let unscaled = |bound: f64| bound.is_finite().then(|| Interval::point(bound) / self.scale);
        (unscaled(lower).map_or(lower, Interval::lo), unscaled(upper).map_or(upper, Interval::hi))
    }

    /// Whether `upper - lower <= eps * max(1, min(|lower|, |upper|))` for the objective as written.
    pub fn is_within_eps(self, lower: f64, upper: f64) -> bool {
        let (lower, upper) = self.unscaled(lower, upper);
        let allowed = Interval::point(self.eps) * lower.abs().min(upper.abs()).max(1.0);
        lower.is_finite() && upper.is_finite() && (Interval::point(upper) - lower).hi() <= allowed.lo()
    }

    /// Whether `upper - lower <= relative * min(|lower|, |upper|)`, if such a gap is required.
    pub fn is_within_relative_eps(self, lower: f64, upper: f64) -> bool {
        let RelativeGap::Required(relative) = self.relative else { return true };
        let (lower, upper) = self.unscaled(lower, upper);
        let allowed = Interval::point(relative) * lower.abs().min(upper.abs());
        lower.is_finite() && upper.is_finite() && (Interval::point(upper) - lower).hi() <= allowed.lo()
    }

    fn relative_eps(self) -> Option<f64> {
        match self.relative {
            RelativeGap::Ignored => None,
            RelativeGap::Wanted(relative) | RelativeGap::Required(relative) => Some(relative),
        }
    }

    /// The relative accuracy that points need.
    pub fn accuracy(self) -> f64 {
        self.relative_eps().map_or(self.eps, |relative| relative.min(self.eps))
    }

    /// The number that a relative gap refers to, where the best point has the objective `upper`. That is `|upper|`,
    /// unless it is near 0 and the gap is only wanted. Either way it scales with the objective.
    pub fn size(self, upper: f64, sensitivity: impl FnOnce() -> f64) -> f64 {
        if upper.abs() >= self.scale || self.relative == RelativeGap::Ignored {
            return upper.abs().max(self.scale);
        }
        if let RelativeGap::Required(_) = self.relative {
            return upper.abs();
        }
        let change = Some(sensitivity()).filter(|change| change.is_finite()).unwrap_or(0.0);
        if upper.abs() > NEAR_ZERO * change { upper.abs() } else { SIZE_NEAR_ZERO * change }
    }

    /// Whether a gap is so small beside the terms of the objective that rounding errors may keep it open.
    /// Large terms that cancel to 0 leave such a gap wider than `eps`.
    pub fn is_near_rounding(self, gap: f64, sensitivity: f64) -> bool {
        sensitivity.is_finite() && gap <= self.eps * SIZE_AT_ROUNDING * sensitivity
    }

    /// A lower bound that closes the gap below `upper`. Without a `size`, only `eps` counts.
    pub fn closing_bound(self, upper: f64, size: Option<f64>) -> f64 {
        let by_eps = self.eps * (upper.abs() / (1.0 + self.eps)).max(self.scale);
        let by_size = self.relative_eps().zip(size).map(|(relative, size)| relative * size / (1.0 + relative));
        let gap = SAFETY * by_size.map_or(by_eps, |by_size| by_size.min(by_eps));
        // A box whose bound equals `upper` has to be above the result.
        if upper.is_finite() { (Interval::point(upper) - gap).hi().min(upper.next_down()) } else { upper }
    }
}

/// How much the objective can change when `point`, at which it is about `objective`, is nudged.
///
/// A variable that is 0 has no size to take a share of, so it gets the size 1. Tiny ones count as 0, unless
/// putting them there plainly breaks a row or raises the objective: then they are tiny by their units.
pub(in crate::search) fn sensitivity(functions: &mut Functions, point: &[f64], objective: f64) -> f64 {
    let ranges = functions.model.outer_box();
    let nudged =
        |x: f64, size: f64, range: Interval| (Interval::new(-NUDGE, NUDGE) * size + range.clamp(x)).meet(range);
    let unit = |range: Interval| range.width().min(1.0);
    let is_tiny = |x: f64, range: Interval| x.abs() <= NUDGE * unit(range) && range.contains(0.0);
    let entries = || point.iter().copied().zip(ranges.iter().copied());

    let zeroed =
        entries().map(|(x, range)| if is_tiny(x, range) { Interval::zero() } else { nudged(x, x.abs(), range) });
    functions.evaluate(&zeroed.collect::<Vec<_>>());
    let tiny_is_zero = !functions.is_infeasible() && functions.value(0).lo() <= objective;

    let size = |x: f64, range: Interval| if tiny_is_zero && is_tiny(x, range) { unit(range) } else { x.abs() };
    functions.evaluate(&entries().map(|(x, range)| nudged(x, size(x, range), range)).collect::<Vec<_>>());
    functions.value(0).width()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{interpreted, program};

    fn size(text: &str, point: &[f64], objective: f64) -> f64 {
        let mut functions = Functions::new(&interpreted(program(text).unwrap()));
        Goal::new(&Settings::default(), 1.0).size(objective, || sensitivity(&mut functions, point, objective))
    }

    #[test]
    fn an_objective_has_its_own_size_unless_it_is_as_good_as_zero() {
        assert_eq!(size("var x; minimize f: 1e-30*x^2;", &[2.0], 4e-30), 4e-30);
        // The variable is tiny by its units.
        assert_eq!(size("var x; minimize f: x; subject to c: x^3 >= 1e-27;", &[1e-9], 1e-9), 1e-9);
        let at_zero = size("var x >= 0; minimize f: 1e-30*x;", &[1e-12], 1e-42);
        assert!((0.9e-32..1.1e-32).contains(&at_zero), "{at_zero}");
    }

    #[test]
    fn a_closing_bound_keeps_the_promise_of_eps() {
        for scale in [1.0, 2f64.powi(-300), 2f64.powi(300)] {
            let goal = Goal::new(&Settings::default(), scale);
            for upper in [0.0, 1e-40, -0.5, 1.0, -7.0, 1e40].map(|upper| upper * scale) {
                for size in [None, Some(0.0), Some(upper.abs()), Some(f64::MAX)] {
                    let lower = goal.closing_bound(upper, size);
                    assert!(lower < upper && goal.is_within_eps(lower, upper), "{scale} {upper} {size:?}");
                }
            }
            assert!(!goal.is_within_eps(-2e-6 * scale, 0.0));
        }
    }
}
