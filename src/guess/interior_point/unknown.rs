//! One unknown of the barrier problem.

use super::settings::{LARGEST_NEW_DUAL, THIN_VARIABLE};
use crate::guess::{HUGE, TINY};
use crate::interval::Interval;

/// A variable or the scaled value of a row, with the multipliers of its two limits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown {
    pub value: f64,
    pub step: f64,
    limits: [f64; 2],
    pub duals: [f64; 2],
}

pub(super) const SIGNS: [f64; 2] = [1.0, -1.0];

impl Unknown {
    pub fn new(value: f64, range: Interval, push: f64, barrier: f64) -> Self {
        let inset = |end: f64| if end.is_finite() { push * end.abs().max(1.0).min(range.width()) } else { 0.0 };
        let is_fixed = range.is_bounded() && range.width() <= THIN_VARIABLE * range.mag();
        let limits = if is_fixed { [range.mid(); 2] } else { [range.lo(), range.hi()] };
        let value = if is_fixed {
            range.mid()
        } else {
            value.max(limits[0] + inset(limits[0])).min(limits[1] - inset(limits[1]))
        };
        let mut unknown = Self { value, step: 0.0, limits, duals: [0.0; 2] };
        unknown.gaps(0.0).for_each(|(side, gap)| unknown.duals[side] = barrier / gap);
        unknown
    }

    /// Forgets the step and the multipliers.
    pub fn recentre(&mut self, barrier: f64) {
        self.step = 0.0;
        self.gaps(0.0).for_each(|(side, gap)| self.duals[side] = (barrier / gap).min(LARGEST_NEW_DUAL));
    }

    pub fn is_fixed(&self) -> bool {
        self.limits[0] == self.limits[1]
    }

    pub fn has_limit_ahead(&self) -> bool {
        self.limits[usize::from(self.step > 0.0)].is_finite()
    }

    /// The distance to each finite limit after a share of the step.
    pub fn gaps(self, share: f64) -> impl Iterator<Item = (usize, f64)> {
        let gap =
            move |side: usize| (side, ((self.value + share * self.step - self.limits[side]) * SIGNS[side]).max(TINY));
        (0..2).filter(move |&side| self.limits[side].is_finite() && !self.is_fixed()).map(gap)
    }

    /// The slope and the primal-dual curvature of the barrier.
    pub fn barrier_model(&self, barrier: f64) -> (f64, f64) {
        self.gaps(0.0).fold((0.0, 0.0), |(slope, bend), (side, gap)| {
            (slope - SIGNS[side] * barrier / gap, bend + self.duals[side] / gap)
        })
    }

    /// The slope of the barrier and the inverse of its curvature, by which a slack is eliminated.
    pub fn slope_and_softness(&self, barrier: f64) -> (f64, f64) {
        let (slope, bend) = self.barrier_model(barrier);
        (slope, if self.is_fixed() { 0.0 } else { bend.max(HUGE.recip()).recip() })
    }

    pub fn dual_steps(self, barrier: f64) -> impl Iterator<Item = (usize, f64)> {
        self.gaps(0.0).map(move |(side, gap)| {
            (side, (barrier - self.duals[side] * SIGNS[side] * self.step) / gap - self.duals[side])
        })
    }
}
