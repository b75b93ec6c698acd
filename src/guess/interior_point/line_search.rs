//! The filter line search, with second-order corrections.

use super::run::{Run, Share};
use super::settings::*;
use super::unknown::SIGNS;

fn is_tolerable(violation: f64, new_violation: f64) -> bool {
    new_violation < (MOST_VIOLATION_GROWTH * violation).max(1.0)
}

impl Run<'_> {
    /// The share of the step that stays within the limits.
    pub fn longest_share(&self) -> f64 {
        let keep = (1.0 - self.barrier).clamp(TO_BOUNDARY.0, TO_BOUNDARY.1);
        let reaches = self
            .unknowns
            .iter()
            .flat_map(|unknown| unknown.gaps(0.0).map(|(side, gap)| -keep * gap / (SIGNS[side] * unknown.step)));
        reaches.filter(|&reach| reach > 0.0).fold(1.0, f64::min)
    }

    /// Whether a point is good enough to go to, after a share of a step from `now`. The filter takes note of that.
    fn accepts(&mut self, now: (f64, f64), new: (f64, f64), share: f64, decrease: f64) -> bool {
        let ((violation, merit), (new_violation, new_merit)) = (now, new);
        let noise = MERIT_NOISE * merit.abs();
        let improves = |&(violation, merit): &(f64, f64)| {
            new_violation < (1.0 - FILTER_MARGIN) * violation || new_merit <= merit - FILTER_MARGIN * violation + noise
        };
        let is_descent = violation < NEARLY_FEASIBLE && share * decrease.max(0.0).powi(2) > violation;
        let is_better =
            if is_descent { new_merit <= merit - ARMIJO * share * decrease + noise } else { improves(&now) };
        let is_accepted = is_better && is_tolerable(violation, new_violation) && self.filter.iter().all(improves);
        self.filter.extend((is_accepted && !is_descent).then_some(now));
        is_accepted
    }

    /// Bends the step so that it also takes off what the curvature of the rows left after a share of it. The step stays
    /// as it was unless that is accepted.
    fn correct(&mut self, now: (f64, f64), first_share: f64, decrease: f64, mut misses: Vec<f64>) -> Option<f64> {
        let saved = (self.unknowns.clone(), self.next_multipliers.clone());
        let (mut share, mut last_violation) = (first_share, f64::INFINITY);
        for _ in 0..MOST_CORRECTIONS {
            let left = self.misses(share);
            misses.iter_mut().zip(left).for_each(|(miss, left)| *miss = share * *miss + left);
            let Some(_) = self.solve(&misses) else { break };
            share = self.longest_share();
            let Some(new) = self.measure(share).filter(|new| new.0 < last_violation) else { break };
            if self.accepts(now, new, first_share, decrease) {
                return Some(share);
            }
            last_violation = new.0;
        }
        (self.unknowns, self.next_multipliers) = saved;
        None
    }

    pub fn line_search(&mut self, now: (f64, f64), decrease: f64) -> Share {
        let (violation, mut share, mut fallback) = (now.0, self.longest_share(), 0.0);
        let mut misses = self.is_costly().then(|| self.misses(0.0));
        for trial in 0..MOST_TRIALS {
            if let Some(new) = self.measure(share) {
                if self.accepts(now, new, share, decrease) {
                    return Share::Accepted(share);
                }
                if let Some(misses) = misses.take().filter(|_| new.0 > violation)
                    && let Some(share) = self.correct(now, share, decrease, misses)
                {
                    return Share::Accepted(share);
                }
                if fallback == 0.0 && trial >= FIRST_FALLBACK_TRIAL && is_tolerable(violation, new.0) {
                    fallback = share;
                }
                if trial >= LAST_TRIAL_WITH_FALLBACK && fallback > 0.0 {
                    break;
                }
            }
            share *= if trial < HALVINGS { 0.5 } else { FAST_BACKTRACK };
        }
        self.filter.clear();
        self.damping = self.damping.max(FIRST_DAMPING) * DAMPING_AFTER_FAILURE;
        Share::Fallback(if violation > LEAST_VIOLATION_TO_FALL_BACK { fallback } else { 0.0 })
    }

    pub fn advance(&mut self, share: f64) {
        let barrier = self.barrier;
        let reaches = self.unknowns.iter().flat_map(|unknown| {
            unknown.dual_steps(barrier).map(|(side, step)| -DUAL_TO_BOUNDARY * unknown.duals[side] / step)
        });
        let dual_share = reaches.filter(|&reach| reach > 0.0).fold(1.0, f64::min);
        for unknown in &mut self.unknowns {
            let old = *unknown;
            for ((side, step), (_, gap)) in old.dual_steps(barrier).zip(old.gaps(share)) {
                unknown.duals[side] = (old.duals[side] + dual_share * step)
                    .max(DUAL_SPREAD.recip() * barrier / gap)
                    .min(DUAL_SPREAD * barrier / gap);
            }
            (unknown.value, unknown.step) = (old.value + share * old.step, 0.0);
        }
        self.multipliers.iter_mut().zip(&self.next_multipliers).for_each(|(old, new)| *old += share * (new - *old));
    }
}
