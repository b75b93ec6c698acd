//! The dual method, with Devex pricing and a ratio test that flips bounds.

use super::choice::{best, harris, raise, urgency};
use super::{Ending, FEASIBLE, INACTIVE, MOST_WORK, OPTIMAL, Simplex};
use crate::guess::TINY;
use crate::linalg::{add_multiple, refill};

/// The most steps: so many, and so many for each column.
const STEPS: (usize, usize) = (50, 4);
/// After so many steps in a row that leave the cost as it is, the multipliers are moved by about the next number.
const MOST_IDLE_STEPS: usize = 30;
const PERTURBATION: f64 = 1e-7;
/// The point is refined once it misses an active constraint by this.
const DRIFT: f64 = 1e-11;
/// The far bound of a wider column only stands for a missing one, and is not flipped to.
const WIDEST_FLIP: f64 = 8.0;
/// Flips must end at a pivot that has this share of the largest.
const FLIP_PIVOT_SHARE: f64 = 1e-3;

impl Simplex {
    /// Starts from a dual feasible vertex. The cost only rises, so it may stop at `enough`.
    pub fn solve_dual(&mut self, enough: impl FnMut(&[f64]) -> bool) -> Ending {
        let terms = self.cost.len();
        let ending = self.iterate_dual(enough);
        if self.cost.len() > terms {
            self.cost.truncate(terms);
            if ending != Ending::Infeasible {
                self.load_duals();
            }
            if ending == Ending::Optimal {
                // Whatever this reaches, the vertex stays feasible.
                self.solve_primal();
            }
        }
        ending
    }

    /// Moves each multiplier a little away from 0, by terms that are added to the cost. That breaks ties.
    fn perturb_cost(&mut self) {
        let mut random = fastrand::Rng::with_seed(self.cost.len() as u64);
        for (&constraint, inward) in self.active.iter().zip(&self.inwards) {
            let shift = inward * PERTURBATION * (1.0 + random.f64());
            match constraint.checked_sub(self.columns) {
                Some(row) => {
                    self.cost.extend(self.rows.row(row).iter().map(|&(column, entry)| (column, shift * entry)))
                }
                None => self.cost.push((constraint, shift)),
            }
        }
        self.load_duals();
    }

    fn iterate_dual(&mut self, mut enough: impl FnMut(&[f64]) -> bool) -> Ending {
        let (last_work, mut idle_steps) = (self.work() + MOST_WORK, 0);
        self.ray = None;
        refill(&mut self.weights, self.values.len(), 1.0);
        for _ in 0..STEPS.0 + STEPS.1 * self.columns {
            let violated = self.most_violated().or_else(|| {
                self.refine();
                self.most_violated()
            });
            let Some(entering) = violated else { return Ending::Optimal };
            if enough(self.point()) || self.work() > last_work {
                return Ending::Stopped;
            }
            let shortfall = self.shortfall(entering);
            self.combine(entering);
            let Some(place) = self.leaving_place(shortfall) else {
                self.ray = Some((entering, shortfall.signum()));
                return Ending::Infeasible;
            };
            self.load_direction(place);
            self.spread_rates();
            let (pivot, limit) = (self.combination[place], self.limit(entering, shortfall < 0.0));
            let length = (limit - self.values[entering]) / pivot;
            add_multiple(&mut self.values, length, &self.rates);
            let weight = self.weights[entering] / (pivot * pivot);
            self.weights[self.active[place]] = 1.0;
            self.weights.iter_mut().zip(&self.rates).for_each(|(own, rate)| raise(own, weight * rate * rate));
            idle_steps = if self.duals[place].abs() > OPTIMAL { 0 } else { idle_steps + 1 };
            self.exchange(place, entering, shortfall < 0.0);
            if idle_steps == MOST_IDLE_STEPS {
                self.perturb_cost();
            }
        }
        Ending::Stopped
    }

    /// By how much a constraint must rise, if it is violated.
    fn shortfall(&self, constraint: usize) -> f64 {
        self.limit(constraint, self.values[constraint] >= self.lower[constraint]) - self.values[constraint]
    }

    fn most_violated(&mut self) -> Option<usize> {
        let constraints = self.values.iter().zip(&self.weights).zip(self.lower.iter().zip(&self.upper));
        self.scores.clear();
        self.scores.extend(constraints.map(|((value, weight), (lower, upper))| {
            let violation = if value < lower { lower - value } else { value - upper };
            let quotient = violation * violation / weight;
            if violation > FEASIBLE { quotient + TINY } else { 0.0 }
        }));
        self.work += 2 * self.values.len() as u64;
        // An active constraint is violated only by rounding.
        Some(best(&self.scores)?).filter(|&worst| self.places[worst] == INACTIVE).or_else(|| {
            self.active.iter().for_each(|&constraint| self.scores[constraint] = 0.0);
            best(&self.scores)
        })
    }

    /// Removes the rounding errors that far vertices left in the values.
    fn refine(&mut self) {
        self.evaluate_rows();
        if self.active.iter().any(|&constraint| self.miss(constraint).abs() > DRIFT) {
            self.close_misses();
            self.evaluate_rows();
        }
    }

    /// The room of the multiplier in a place, and the pivot if its constraint can leave so that the combined one moves
    /// the way of `sign`.
    fn dual_ratio(&self, place: usize, sign: f64) -> (f64, f64) {
        (self.duals[place] * self.inwards[place], self.combination[place] * self.inwards[place] * sign)
    }

    /// The place whose multiplier first reaches 0 when the combined constraint makes up its `shortfall`, and that is
    /// not flipped instead.
    fn leaving_place(&mut self, shortfall: f64) -> Option<usize> {
        let (sign, places) = (shortfall.signum(), self.duals.iter().zip(&self.combination).zip(&self.inwards));
        self.scores.clear();
        self.scores
            .extend(places.map(|((dual, entry), inward)| urgency(dual * inward, entry * inward * sign, OPTIMAL)));
        self.work += 2 * self.columns as u64;
        let first = harris(&self.scores, |place| self.dual_ratio(place, sign))?;
        if self.gain_of_flip(first) >= shortfall.abs() {
            return Some(first);
        }
        self.flip_bounds(shortfall);
        harris(&self.scores, |place| self.dual_ratio(place, sign))
    }

    /// How far the combined constraint moves if the one in `place` goes to its other limit. Infinite if it may not.
    fn gain_of_flip(&self, place: usize) -> f64 {
        let constraint = self.active[place];
        let width = self.upper[constraint] - self.lower[constraint];
        let may_flip = constraint < self.columns && width <= WIDEST_FLIP;
        if may_flip { width * self.combination[place].abs() } else { f64::INFINITY }
    }

    /// Sends columns to their other bounds, the most urgent first, while that leaves some `shortfall`.
    fn flip_bounds(&mut self, shortfall: f64) {
        let mut places: Vec<usize> = (0..self.columns).filter(|&place| self.scores[place] > 0.0).collect();
        places.sort_unstable_by(|&a, &b| self.scores[b].total_cmp(&self.scores[a]));
        let (pivot, mut left) = (|place: usize| self.combination[place].abs(), shortfall.abs());
        let enough = FLIP_PIVOT_SHARE * places.iter().map(|&place| pivot(place)).fold(0.0, f64::max);
        let is_passed = |&&place: &&usize| {
            left -= self.gain_of_flip(place);
            left > FEASIBLE
        };
        let passed = places[..places.len() - 1].iter().take_while(is_passed).count();
        self.work += 30 * places.len() as u64;
        let Some(count) = (1..=passed).rfind(|&count| pivot(places[count]) >= enough) else { return };
        let mut changes = vec![0.0; self.columns];
        for &place in &places[..count] {
            self.choose_limit(place, !self.at_upper[self.active[place]]);
            (changes[place], self.scores[place]) = (self.miss(self.active[place]), 0.0);
        }
        self.inverse.solve(&changes, &self.places, &mut self.rates[..self.columns]);
        self.spread_rates();
        add_multiple(&mut self.values, 1.0, &self.rates);
    }
}
