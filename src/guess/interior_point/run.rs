//! The iteration: a Newton step on the barrier problem, then a line search.

use super::Accuracy;
use super::settings::*;
use super::system::System;
use super::unknown::Unknown;
use crate::kernel::{Approximation, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Optimization,
    /// The objective counts for nothing.
    Restoration,
}

/// The share of a step that the line search takes.
#[derive(Clone, Copy)]
pub(super) enum Share {
    Accepted(f64),
    /// No share was acceptable.
    Fallback(f64),
}

/// One run from one start.
pub(super) struct Run<'a> {
    pub first: &'a mut Approximation,
    pub second: &'a mut Approximation,
    pub system: &'a mut System,
    /// The variables, then the rows.
    pub unknowns: Vec<Unknown>,
    pub x: Vec<f64>,
    pub sizes: Vec<f64>,
    /// That of the scaled objective.
    pub gradient: Vec<(usize, f64)>,
    /// The factor on each function.
    pub scales: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub next_multipliers: Vec<f64>,
    pub barrier: f64,
    pub damping: f64,
    /// Pairs of a violation and a merit that a new point must improve on.
    pub filter: Vec<(f64, f64)>,
    pub phase: Phase,
    pub last_work: u64,
}

impl Run<'_> {
    pub fn rows(&self) -> &[Unknown] {
        &self.unknowns[self.x.len()..]
    }

    /// Evaluates the point after a share of the step: its violation, and the objective with the barrier.
    pub fn measure(&mut self, share: f64) -> Option<(f64, f64)> {
        self.x.iter_mut().zip(&self.unknowns).for_each(|(x, unknown)| *x = unknown.value + share * unknown.step);
        self.first.evaluate(&self.x);
        self.system.work += 25 * self.unknowns.len() as u64;
        let violation: f64 = self.each_miss(share).map(f64::abs).sum();
        let logs: f64 =
            self.unknowns.iter().map(|unknown| unknown.gaps(share).map(|gap| gap.1).product::<f64>().ln()).sum();
        let merit = self.first.value(0) * self.objective_weight() - self.barrier * logs;
        (violation.is_finite() && merit.is_finite()).then_some((violation, merit))
    }

    pub fn objective_weight(&self) -> f64 {
        if self.phase == Phase::Optimization { self.scales[0] } else { 0.0 }
    }

    /// Says whether it has converged.
    pub fn iterate(&mut self, accuracy: Accuracy, stop: &Stop) -> bool {
        if !self.is_costly() {
            return self.optimize(accuracy, stop);
        }
        for remaining in (0..MOST_RESTORATIONS).rev() {
            self.estimate_multipliers();
            if self.optimize(accuracy, stop) {
                return true;
            }
            let Some((violation, _)) = self.measure(0.0).filter(|now| now.0 > NEARLY_FEASIBLE) else { return false };
            let enough = if remaining == 0 { RESTORED } else { RESTORED.max(RESTORED_SHARE * violation) };
            if !self.restore(enough, stop) {
                break;
            }
        }
        false
    }

    /// For a small model, another start costs less than the remedies for a bad one.
    pub fn is_costly(&self) -> bool {
        self.x.len() > MOST_WITHOUT_REMEDIES
    }

    fn optimize(&mut self, accuracy: Accuracy, stop: &Stop) -> bool {
        let (mut failures, mut short_steps) = (0, 0);
        let crowd = (self.unknowns.len() as f64 / FEW_UNKNOWNS).max(1.0);
        for _ in 0..MOST_ITERATIONS.max(ITERATIONS_FOR_A_VARIABLE * self.x.len()) {
            let Some(now) = self.measure(0.0).filter(|_| self.may_go_on(stop)) else { return false };
            let Some(decrease) = self.direction() else { return false };
            let size = self.scales[0] * self.first.value(0).abs().max(accuracy.unit);
            let wanted = accuracy.relative * size / self.unknowns.len() as f64;
            let last_barrier = wanted.clamp(LEAST_BARRIER, MOST_LAST_BARRIER);
            // Damping shortens the step, and with it the decrease. It is huge where the multipliers have run away.
            let is_stifled = self.is_costly() && self.damping > STIFLING_DAMPING;
            let is_centred = !is_stifled
                && decrease.abs() <= CENTRED_DECREASE * crowd * self.barrier
                && now.0 <= crowd * (CENTRED_VIOLATION * self.barrier).max(FEASIBLE);
            let taken = self.line_search(now, decrease);
            let (Share::Accepted(share) | Share::Fallback(share)) = taken;
            self.advance(share);
            if is_stifled {
                self.multipliers.fill(0.0);
                self.estimate_multipliers();
                self.damping = ESTIMATING_DAMPING;
            }
            failures += usize::from(matches!(taken, Share::Fallback(_)));
            short_steps = if share < SHORT_STEP { short_steps + 1 } else { 0 };
            if is_centred && self.barrier <= last_barrier {
                return true;
            } else if is_centred {
                let lower = (BARRIER_FACTOR * self.barrier).min(self.barrier.powf(BARRIER_POWER));
                self.barrier = lower.max(JUST_BELOW * last_barrier);
                self.filter.clear();
            } else if failures > MOST_FAILURES || short_steps > MOST_SHORT_STEPS || self.has_diverged() {
                return false;
            }
        }
        false
    }

    pub fn may_go_on(&self, stop: &Stop) -> bool {
        !stop.is_set() && self.work() < self.last_work
    }

    fn work(&self) -> u64 {
        self.system.work + self.first.work + self.second.work
    }

    fn has_diverged(&self) -> bool {
        self.x.iter().any(|x| x.abs() > DIVERGED)
    }
}
