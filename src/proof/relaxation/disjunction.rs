//! Split cuts. Gomory, mixed-integer rounding and cover cuts are all of this kind.
//!
//! **Premise.** Each [cut](super::cuts) and each node has a range.
//!
//! **Theorem.** A sum z of integer nodes with integer factors is at most k or at least k + 1, for any integer k. Take
//! each of these as one more cut, and bound a target from below by [any multipliers](super::duality). The lesser of the
//! two bounds holds. So the formula of a cut is only a guess, and its rounding errors end up in its right side.

use super::Linearized;
use super::cut::{Cut, Terms};
use crate::interval::Interval;
use crate::proof::ranges::CutId;

/// The guess for a split cut.
#[derive(Clone, Debug, Default)]
pub(crate) struct Disjunction {
    pub target: Vec<(usize, f64)>,
    /// The terms of z, and k.
    pub split: Vec<(usize, f64)>,
    pub below: f64,
    /// For z <= k, and for z >= k + 1.
    pub cases: [Case; 2],
}

/// The multipliers for one case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    pub of_split: f64,
    pub of_cuts: Vec<(CutId, f64)>,
}

impl Linearized<'_> {
    /// Adds the result to the lasting cuts, and gives its position there.
    pub fn cut_by(&mut self, guess: &Disjunction) -> Option<usize> {
        let is_integer = |value: f64| value.is_finite() && value == value.floor();
        let is_split =
            guess.split.iter().all(|&(place, factor)| self.pool.nodes.is_integer[place] && is_integer(factor));
        (is_split && is_integer(guess.below) && guess.target.iter().all(|(_, factor)| factor.is_finite()))
            .then_some(())?;
        let ranges = [Interval::at_most(guess.below), Interval::at_least(guess.below) + 1.0];
        let (terms, mut lower) = (Terms::Many(guess.split[..].into()), f64::INFINITY);
        for (range, case) in ranges.into_iter().zip(&guess.cases) {
            let assumed = self.push(Cut { terms: terms.clone(), range });
            let multipliers = case.of_cuts.iter().copied().chain([(assumed, case.of_split)]);
            lower = lower.min(self.lower_bound(&guess.target, multipliers));
            // It holds in this case alone.
            self.pool.cuts.pop();
        }
        lower.is_finite().then_some(())?;
        self.keep([Cut { terms: Terms::Many(guess.target[..].into()), range: Interval::at_least(lower) }]);
        Some(self.lasting_cuts().len() - 1)
    }
}
