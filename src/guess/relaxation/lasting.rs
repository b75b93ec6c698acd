//! Which of the lasting cuts become rows. Only those that cut off a vertex do, so that the program stays small.

use super::choice::Key;
use super::{LinearProgram, level};
use crate::guess::Ending;
use crate::proof::{ConvexFunctions, Cut, Evaluator, Linearized};

/// A cut is added if it is this far from the vertex, in the scaled columns. The second holds where no integer is left
/// to branch on.
const LEAST_DEPTH: (f64, f64) = (1e-4, 1e-8);
/// A function gets a plane if the vertex misses it by this share of its size.
const WORTH_A_PLANE: (f64, f64) = (1e-3, 1e-8);
/// The latest so many planes are watched, and no more are made once there are the next number of lasting cuts.
const MOST_PLANES: usize = 200;
const MOST_LASTING: usize = 200_000;
/// So many are added at once, for up to so many rounds.
const MOST_ADDED: usize = 30;
const MOST_ROUNDS: usize = 10;

impl LinearProgram {
    pub(super) fn add_lasting(&mut self, linearized: &mut Linearized, index: usize) -> Option<usize> {
        let cut = linearized.recall(index)?;
        self.add(linearized, Key::Lasting(index), cut)
    }

    /// From now on these are checked at each vertex.
    pub fn watch(&mut self, lasting: impl IntoIterator<Item = usize>) {
        self.watched.extend(lasting);
    }

    /// Adds watched cuts for as long as they cut off the vertex.
    pub fn solve_with_watched_cuts(&mut self, linearized: &mut Linearized) {
        for _ in 0..MOST_ROUNDS {
            let count = self.rows.len();
            if self.minimize(linearized.ranges(), f64::INFINITY) == Ending::Optimal {
                self.separate_lasting(linearized);
            }
            if self.rows.len() == count {
                break;
            }
        }
    }

    /// Makes the planes that cut off the vertex, and watches them.
    pub fn add_planes(&mut self, linearized: &mut Linearized, functions: &ConvexFunctions, evaluator: &mut Evaluator) {
        let (known, least) =
            (linearized.lasting_cuts().len(), if self.has_fraction() { WORTH_A_PLANE.0 } else { WORTH_A_PLANE.1 });
        if known < MOST_LASTING {
            linearized.add_planes(functions, evaluator, self.vertex(), |place, end, value| {
                end.inward() * (value.mid() - self.values[place]) > least * value.mag().max(1.0)
            });
            self.planes.extend(known..linearized.lasting_cuts().len());
            self.planes.drain(..self.planes.len().saturating_sub(MOST_PLANES));
        }
    }

    /// Stops watching the long cuts that have no multiplier at the vertex.
    pub fn drop_slack_cuts(&mut self, linearized: &Linearized, most_terms: usize) {
        let active: Vec<Key> = self.row_multipliers(1.0).map(|(row, _)| row.key).collect();
        let is_short =
            |index: usize| linearized.lasting_cuts().get(index).is_some_and(|cut| cut.terms.len() <= most_terms);
        self.watched.retain(|&index| is_short(index) || active.contains(&Key::Lasting(index)));
    }

    /// The distance by which the vertex misses a cut, in the scaled columns.
    fn depth(&mut self, cut: &Cut) -> f64 {
        let value = level(&cut.terms, &self.values);
        let miss = (value - cut.range.clamp(value)).abs();
        self.work += 4 + cut.terms.len() as u64;
        if miss > 0.0 && self.gather(&cut.terms) > 0.0 {
            miss / self.touched.iter().map(|&column| self.gathered[column].powi(2)).sum::<f64>().sqrt()
        } else {
            0.0
        }
    }

    pub(super) fn separate_lasting(&mut self, linearized: &mut Linearized) {
        let least = if self.has_fraction() { LEAST_DEPTH.0 } else { LEAST_DEPTH.1 };
        let (watched, planes) = (std::mem::take(&mut self.watched), std::mem::take(&mut self.planes));
        let depths = watched
            .iter()
            .chain(&planes)
            .filter_map(|&index| Some((self.depth(linearized.lasting_cuts().get(index)?), index)));
        let mut violated: Vec<(f64, usize)> = depths.filter(|&(depth, _)| depth > least).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.into_iter().take(MOST_ADDED).for_each(|(_, index)| _ = self.add_lasting(linearized, index));
        (self.watched, self.planes) = (watched, planes);
    }
}
