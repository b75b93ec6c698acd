//! Where the line search is stuck far from the rows, this forgets the objective and minimizes the squared misses, by
//! damped Gauss-Newton steps within the same barrier.

use super::run::{Phase, Run};
use super::settings::*;
use crate::kernel::Stop;
use crate::linalg::dot;

impl Run<'_> {
    /// Says whether the violation fell to `enough`.
    pub(super) fn restore(&mut self, enough: f64, stop: &Stop) -> bool {
        let barrier = self.barrier;
        (self.phase, self.damping) = (Phase::Restoration, RESTORATION_DAMPING);
        let is_restored = self.descend(enough, stop).is_some();
        (self.phase, self.damping, self.barrier) = (Phase::Optimization, 0.0, barrier);
        self.unknowns.iter_mut().for_each(|unknown| unknown.recentre(barrier));
        self.multipliers.fill(0.0);
        self.filter.clear();
        is_restored
    }

    /// Half the sum of the squared misses, and that with the barrier.
    fn squared_miss(&mut self, share: f64) -> Option<(f64, f64)> {
        let (_, of_barrier) = self.measure(share)?;
        let misses = self.misses(share);
        let square = 0.5 * dot(&misses, &misses);
        Some((square, square + of_barrier))
    }

    fn descend(&mut self, enough: f64, stop: &Stop) -> Option<()> {
        let mut history = Vec::new();
        while self.measure(0.0)?.0 > enough {
            let (square, _) = self.squared_miss(0.0)?;
            let earlier = history.len().checked_sub(RESTORATION_PATIENCE).map_or(f64::INFINITY, |step| history[step]);
            (square < RESTORATION_PROGRESS * earlier && self.may_go_on(stop)).then_some(())?;
            history.push(square);
            self.barrier = self.barrier.min(RESTORATION_BARRIER * square / self.unknowns.len() as f64);
            if history.len() == 1 {
                self.unknowns.iter_mut().for_each(|unknown| unknown.recentre(self.barrier));
            }
            self.multipliers.fill(0.0);
            let (_, merit) = self.squared_miss(0.0)?;
            self.direction()?;
            let longest = self.longest_share();
            let mut shares =
                std::iter::successors(Some(longest), |share| Some(FAST_BACKTRACK * share)).take(MOST_TRIALS);
            let share = shares.find(|&share| self.squared_miss(share).is_some_and(|(_, new)| new < merit))?;
            if share < longest {
                self.damping = self.damping.max(LEAST_DAMPING) * DAMPING_AFTER_FAILURE;
            }
            self.advance(share);
        }
        Some(())
    }
}
