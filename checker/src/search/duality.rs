//! Bounds from multipliers of cuts.
//!
//! **Theorem.** For any multipliers y, a target equals the sum of y_k cut_k plus the sum of r_j node_j, where the
//! *leftovers* r make that an identity. A sum passes its leftover on to its terms. The ranges of the cuts and of the
//! other nodes then bound the target.

use std::collections::HashSet;

use num_traits::Zero;

use super::region::{Kept, Region};
use crate::arithmetic::{Fraction, Interval, fraction};
use crate::presolve::Budget;

/// Dropping one bound that leaks can make another fail. If that goes on for more passes, none is used.
const MOST_PASSES: usize = 100;
/// For the fractions of one bound.
const MOST_EXACT_WORK: u64 = 5_000_000;

/// Cuts with their multipliers.
pub enum Multipliers {
    Rounded(Vec<(usize, f64)>),
    /// With these the leftovers are fractions too, so that of a node without bounds can be exactly 0.
    Exact(Vec<(usize, Fraction)>),
}

/// A sign times a place.
pub type Target = (usize, f64);

/// The target is at least `known - leak M`, where M is the largest size of a place in `leaky`. Those are the places
/// whose terms have no floor.
pub struct LeakingBound {
    target: Target,
    known: f64,
    leak: f64,
    pub leaky: Vec<usize>,
}

impl LeakingBound {
    fn lower(&self) -> f64 {
        if self.leaky.is_empty() { self.known } else { f64::NEG_INFINITY }
    }
}

impl Region<'_> {
    /// It has `None` for a leftover that meets an inexact weight, and is `None` if the work runs out.
    fn exact_leftovers(&self, target: Target, multipliers: &[(usize, Fraction)]) -> Option<Vec<Option<Fraction>>> {
        let (mut leftovers, mut budget) = (vec![Some(Fraction::zero()); self.places.len()], Budget(MOST_EXACT_WORK));
        let mut add = |leftover: &mut Option<Fraction>, factors: Option<(&Fraction, &Fraction)>| {
            let known = leftover.take().zip(factors);
            budget.spend(known.as_ref().map_or(0, |(sum, (a, b))| [sum, a, b].map(fraction::work).iter().sum()))?;
            *leftover = known.map(|(sum, (a, b))| sum + a * b);
            Some(())
        };
        leftovers[target.0] = Fraction::from_float(target.1);
        for (cut, multiplier) in multipliers {
            for (place, factor) in self.cuts[*cut].terms.into_iter().filter(|term| term.1 != 0.0) {
                add(&mut leftovers[place], Some((&Fraction::from_float(-factor)?, multiplier)))?;
            }
        }
        for (at, place) in self.places.iter().enumerate().rev() {
            let leftover = leftovers[at].clone();
            if !leftover.as_ref().is_some_and(Fraction::is_zero) {
                for (&weight, &term) in place.weight_nodes.iter().zip(&place.node.operands) {
                    add(&mut leftovers[term], self.exact[weight].as_ref().zip(leftover.as_ref()))?;
                }
            }
        }
        Some(leftovers)
    }

    /// Gives the bound and the leftovers.
    fn combine(&self, target: Target, multipliers: &Multipliers) -> (LeakingBound, Vec<Interval>) {
        let (mut leftovers, mut known) = (vec![Interval::ZERO; self.places.len()], Interval::ZERO);
        leftovers[target.0] = Interval::point(target.1);
        let mut take = |cut: usize, multiplier: Interval| {
            known = known + self.cuts[cut].range * multiplier;
            for (place, factor) in self.cuts[cut].terms.into_iter().filter(|term| term.1 != 0.0) {
                leftovers[place] = leftovers[place] - multiplier * factor;
            }
        };
        let mut exact = Vec::new();
        match multipliers {
            Multipliers::Rounded(all) => all.iter().for_each(|&(cut, own)| take(cut, Interval::point(own))),
            Multipliers::Exact(all) => {
                all.iter().for_each(|(cut, own)| take(*cut, fraction::enclose(own)));
                exact = self.exact_leftovers(target, all).unwrap_or_default();
            }
        }
        let (mut leak, mut leaky) = (Interval::ZERO, Vec::new());
        for (at, place) in self.places.iter().enumerate().rev() {
            if let Some(Some(leftover)) = exact.get(at) {
                leftovers[at] = fraction::enclose(leftover);
            }
            let leftover = leftovers[at];
            if leftover == Interval::ZERO {
            } else if place.is_sum() {
                place.terms().for_each(|(weight, term)| leftovers[term] = leftovers[term] + leftover * weight);
            } else if let Some(term) = Some(leftover * self.ranges[at]).filter(|term| term.lo.is_finite()) {
                known = known + term;
            } else {
                leak = leak + leftover.abs();
                leaky.push(at);
            }
        }
        (LeakingBound { target, known: known.lo, leak: leak.hi, leaky }, leftovers)
    }

    /// The box is empty if 0 has a positive lower bound.
    pub fn refute(&self, multipliers: &Multipliers) -> Kept {
        (self.combine((self.goal, 0.0), multipliers).0.lower() <= 0.0).then_some(())
    }

    /// **Theorem.** The bound on the goal is a sum of the least values of its terms. So no term exceeds its least value
    /// by more than the room between that bound and the cutoff.
    pub fn bound_goal(&mut self, multipliers: &Multipliers) -> Kept {
        let (bound, leftovers) = self.combine((self.goal, 1.0), multipliers);
        self.raise(bound.lower())?;
        let room = Interval::at_most(self.cutoff) - Interval::at_least(bound.lower());
        for (at, &leftover) in leftovers.iter().enumerate() {
            if room.hi.is_finite() && !self.places[at].is_sum() && !leftover.contains(0.0) {
                let term = room + Interval::at_most((leftover * self.ranges[at]).lo);
                self.narrow(at, term / leftover)?;
            }
        }
        Some(())
    }

    /// A bound that leaks waits for [`Self::seal`].
    pub fn tighten(&mut self, target: Target, multipliers: &Multipliers) -> Kept {
        let (bound, _) = self.combine(target, multipliers);
        if bound.leaky.is_empty() {
            return self.narrow(target.0, Interval::at_least(bound.known) * target.1);
        }
        self.leaking.push(bound);
        Some(())
    }

    /// **Theorem.** Take bounds with leaks below 1/2, such that each end of each of their leaky places is finite or has
    /// one of the bounds. Let K be the largest size of those finite ends and of the known parts. At a point, let M be
    /// the largest size of a leaky place. Then M <= K + M / 2, so M <= 2 K.
    pub fn seal(&mut self) -> Kept {
        let mut bounds = std::mem::take(&mut self.leaking);
        bounds.retain(|bound| bound.leak < 0.5);
        let is_settled = (0..MOST_PASSES).any(|_| {
            let bounded: HashSet<_> = bounds.iter().map(|bound| (bound.target.0, bound.target.1 > 0.0)).collect();
            let is_held = |&place: &usize| {
                let Interval { lo, hi } = self.ranges[place];
                (lo.is_finite() || bounded.contains(&(place, true)))
                    && (hi.is_finite() || bounded.contains(&(place, false)))
            };
            bounds.extract_if(.., |bound| !bound.leaky.iter().all(is_held)).count() == 0
        });
        let ends =
            bounds.iter().flat_map(|bound| &bound.leaky).flat_map(|&at| [self.ranges[at].lo, self.ranges[at].hi]);
        let sizes = ends.filter(|end| end.is_finite()).chain(bounds.iter().map(|bound| bound.known));
        let largest = Interval { lo: 0.0, hi: sizes.map(f64::abs).fold(0.0, f64::max) } * 2.0;
        bounds.iter().filter(|_| is_settled).try_for_each(|bound| {
            let (place, sign) = bound.target;
            self.narrow(place, (Interval::at_least(bound.known) - largest * bound.leak) * sign)
        })
    }
}
