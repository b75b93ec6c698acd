//! The primal method with Devex pricing, for a new cost at a feasible vertex.

use super::choice::{best, harris, raise, urgency};
use super::{Ending, FEASIBLE, MOST_WORK, OPTIMAL, Simplex};
use crate::linalg::{add_multiple, refill};

/// The most steps: so many, and so many for each column.
const STEPS: (usize, usize) = (20, 2);
/// A step may pass a limit by this.
const OVERSTEP: f64 = 0.1 * FEASIBLE;
const LEAST_GAIN: f64 = 10.0 * OPTIMAL;

impl Simplex {
    pub fn solve_primal(&mut self) -> Ending {
        let last_work = self.work() + MOST_WORK;
        self.ray = None;
        refill(&mut self.weights, self.columns, 1.0);
        for _ in 0..STEPS.0 + STEPS.1 * self.columns {
            let Some(place) = self.steepest_place() else { return Ending::Optimal };
            let inward = self.inwards[place];
            self.load_direction(place);
            self.spread_rates();
            let Some(entering) = self.first_obstacle(place, inward).filter(|_| self.work() < last_work) else { break };
            let is_rising = inward * self.rates[entering] > 0.0;
            let length = (self.limit(entering, is_rising) - self.values[entering]) / self.rates[entering];
            add_multiple(&mut self.values, length, &self.rates);
            if entering == self.active[place] {
                self.choose_limit(place, is_rising);
            } else {
                self.combine(entering);
                let weight = self.weights[place] / self.combination[place].powi(2);
                self.weights
                    .iter_mut()
                    .zip(&self.combination)
                    .for_each(|(own, entry)| raise(own, weight * entry * entry));
                self.weights[place] = weight.max(1.0);
                self.exchange(place, entering, is_rising);
            }
        }
        Ending::Stopped
    }

    /// The place whose constraint lowers the cost fastest by leaving its limit.
    fn steepest_place(&mut self) -> Option<usize> {
        let score = |((dual, inward), weight): ((&f64, &f64), &f64)| {
            let quotient = dual * dual / weight;
            if dual * inward < -LEAST_GAIN { quotient } else { 0.0 }
        };
        self.scores.clear();
        self.scores.extend(self.duals.iter().zip(&self.inwards).zip(&self.weights).map(score));
        self.work += 2 * self.columns as u64;
        best(&self.scores)
    }

    /// The constraint that first reaches a limit when the one in `place` leaves its own.
    fn first_obstacle(&mut self, place: usize, inward: f64) -> Option<usize> {
        self.active.iter().for_each(|&constraint| self.rates[constraint] = 0.0);
        self.rates[self.active[place]] = 1.0;
        let room = |rate: f64, value: f64, lower: f64, upper: f64| {
            if inward * rate > 0.0 { upper - value } else { value - lower }
        };
        let constraints = self.rates.iter().zip(&self.values).zip(self.lower.iter().zip(&self.upper));
        self.scores.clear();
        self.scores.extend(
            constraints.map(|((&rate, &value), (&lower, &upper))| {
                urgency(room(rate, value, lower, upper), rate.abs(), OVERSTEP)
            }),
        );
        self.work += 2 * self.rates.len() as u64;
        harris(&self.scores, |k| {
            (room(self.rates[k], self.values[k], self.lower[k], self.upper[k]), self.rates[k].abs())
        })
    }
}
