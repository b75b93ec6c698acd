//! Bounds from the multipliers of cuts (Neumaier and Shcherbina 2004).
//!
//! **Premise.** Each [cut](super::cuts) and each node has a range.
//!
//! **Theorem.** For any multipliers y, a target equals sum of y_k cut_k + sum of r_j node_j, where the *leftovers* r
//! are whatever makes that an identity. A sum passes its leftover on to its terms. With r computed in intervals, the
//! sum of those ranges holds the target. Good multipliers only make it tight.
//!
//! A node without bounds needs a leftover of exactly 0, which intervals cannot show. For that, the multipliers may be
//! fractions. The leftovers of such nodes are then computed in fractions too.

use crate::proof::ranges::CutId;
use std::ops::Mul;

use super::{Linearized, Operation};
use crate::interval::{Interval, Rational};
use crate::linalg::{Combination, add_combination, refill};
use crate::proof::ranges::{Aim, Deduction, Multiplier};
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{End, Verdict};

/// The target is at least `known - leak * M`, where M is the largest size of a node in `leaky`. Those are the nodes
/// whose terms have no floor.
#[derive(Clone)]
struct Bound {
    known: f64,
    leak: f64,
    leaky: Vec<usize>,
}

impl Bound {
    fn lower(&self) -> f64 {
        if self.leaky.is_empty() { self.known } else { f64::NEG_INFINITY }
    }
}

/// A bound for one end of a node.
#[derive(Clone)]
pub(in crate::proof) struct LeakingBound {
    place: usize,
    end: End,
    bound: Bound,
}

/// A bound on the objective, whose leftovers are still in the pool.
pub(crate) struct ObjectiveBound<'b, 'a> {
    linearized: &'b mut Linearized<'a>,
    lower: f64,
}

impl<'a> Linearized<'a> {
    /// The target is a sum of factors times nodes.
    fn bound(&mut self, target: &[(usize, f64)], multipliers: impl Iterator<Item = (CutId, f64)>) -> Bound {
        let multipliers = multipliers.filter(|(_, multiplier)| multiplier.is_finite());
        let Some(trace) = &mut self.propagated.propagation.trace else {
            return self.bound_with(target, multipliers, None);
        };
        let multipliers: Vec<(CutId, f64)> = multipliers.collect();
        trace.multipliers = multipliers.iter().map(|&(id, own)| (id, Multiplier::Rounded(own))).collect();
        self.bound_with(target, multipliers.into_iter(), None)
    }

    /// Puts the latest bound into the trace, if it has gained something.
    fn record(&mut self, aim: Aim, has_paid: bool) {
        if let Some(trace) = self.propagated.propagation.trace.as_mut().filter(|_| has_paid) {
            trace.record_bound(aim);
        }
    }

    fn refute_by(&mut self, lower: f64) -> Verdict {
        self.record(Aim::Refutation, lower > 0.0);
        exclude_unless(lower <= 0.0)
    }

    fn raise_to(&mut self, lower: f64) -> Verdict {
        self.record(Aim::Objective, lower > f64::NEG_INFINITY);
        self.propagated.region.raise(lower, self.propagated.cutoff)
    }

    pub(in crate::proof) fn lower_bound(
        &mut self,
        target: &[(usize, f64)],
        multipliers: impl Iterator<Item = (CutId, f64)>,
    ) -> f64 {
        self.bound(target, multipliers).lower()
    }

    /// The coefficients that a sum of factors times nodes gives to the unbounded nodes that are no sums.
    /// `None` if one is not exact.
    pub fn unbounded_part(&self, terms: &[(usize, f64)]) -> Option<Combination> {
        let (nodes, propagation) = (&self.pool.nodes, &self.propagated.propagation);
        let graph = &propagation.program().graph;
        let is_sum = |place: usize| matches!(nodes.operations[place], Operation::Sum(_));
        let counts = |place: usize| is_sum(place) || !self.pool.ranges[place].is_bounded();
        let (mut pending, mut part) = (Combination::new(), Combination::new());
        for &(place, factor) in terms.iter().filter(|&&(place, _)| counts(place)) {
            *pending.entry(place).or_default() += Rational::try_from(factor).ok()?;
        }
        while let Some((place, coefficient)) = pending.pop_last() {
            if coefficient.is_zero() {
            } else if is_sum(place) {
                for term in graph.terms(nodes.ids[place]) {
                    let place = propagation.kernel.place(term.node);
                    if counts(place) {
                        *pending.entry(place).or_default() += &coefficient * graph.real(term.weight)?.exact()?;
                    }
                }
            } else {
                part.insert(place, coefficient);
            }
        }
        Some(part)
    }

    fn bound_exactly(&mut self, target: &[(usize, f64)], multipliers: &[(CutId, Rational)]) -> Option<Bound> {
        let mut exact = self.unbounded_part(target)?;
        for (id, multiplier) in multipliers {
            add_combination(&mut exact, &-multiplier, &self.unbounded_part(&self.pool.cuts.get(*id)?.terms)?);
        }
        if let Some(trace) = &mut self.propagated.propagation.trace {
            trace.multipliers = multipliers.iter().map(|(id, own)| (*id, Multiplier::Exact(own.clone()))).collect();
        }
        let enclosed = multipliers.iter().map(|(id, multiplier)| (*id, Interval::around(multiplier)));
        Some(self.bound_with(target, enclosed, Some(&exact)))
    }

    /// `exact` has the leftovers of the unbounded nodes that are no sums, if they are known.
    #[inline]
    fn bound_with<M: Copy>(
        &mut self,
        target: &[(usize, f64)],
        multipliers: impl Iterator<Item = (CutId, M)>,
        exact: Option<&Combination>,
    ) -> Bound
    where
        Interval: Mul<M, Output = Interval> + Mul<Output = Interval>,
    {
        let pool = &mut *self.pool;
        let leftovers = &mut pool.leftovers;
        refill(leftovers, pool.ranges.len(), Interval::zero());
        target.iter().for_each(|&(place, factor)| leftovers[place] += Interval::point(factor));
        let (mut known, mut operations) = (Interval::zero(), 0);
        for (id, multiplier) in multipliers {
            let Some(cut) = pool.cuts.get(id) else { continue };
            known += cut.range * multiplier;
            for &(place, factor) in cut.terms.iter().filter(|(_, factor)| *factor != 0.0) {
                leftovers[place] -= Interval::point(factor) * multiplier;
            }
            operations += 1 + cut.terms.len();
        }
        let (mut leak, mut leaky) = (Interval::zero(), Vec::new());
        for (place, operation) in pool.nodes.operations.iter().enumerate().rev() {
            if let Some(exact) = exact
                && !matches!(operation, Operation::Sum(_))
                && !pool.ranges[place].is_bounded()
            {
                leftovers[place] = exact.get(&place).map_or(Interval::zero(), Interval::around);
            }
            let leftover = leftovers[place];
            match operation {
                _ if leftover.is_zero() => {}
                Operation::Sum(terms) => {
                    terms.iter().for_each(|&(term, weight)| leftovers[term] += leftover * weight);
                    operations += terms.len();
                }
                _ => match leftover * pool.ranges[place] {
                    term if term.lo().is_finite() => known += term,
                    _ => {
                        leak += leftover.abs();
                        leaky.push(place);
                    }
                },
            }
        }
        pool.work += (15 * operations + 8 * leftovers.len()) as u64;
        Bound { known: known.lo(), leak: leak.hi(), leaky }
    }

    /// Excludes the region if the multipliers give 0 a positive lower bound.
    pub fn refute(&mut self, multipliers: impl Iterator<Item = (CutId, f64)>) -> Verdict {
        let lower = self.lower_bound(&[], multipliers);
        self.refute_by(lower)
    }

    pub fn bound_objective(&mut self, multipliers: impl Iterator<Item = (CutId, f64)>) -> ObjectiveBound<'_, 'a> {
        let lower = self.lower_bound(&[(self.pool.nodes.objective, 1.0)], multipliers);
        ObjectiveBound { linearized: self, lower }
    }

    pub fn refute_exactly(&mut self, multipliers: &[(CutId, Rational)]) -> Verdict {
        self.bound_exactly(&[], multipliers).map_or(Ok(()), |bound| self.refute_by(bound.lower()))
    }

    pub fn raise_exactly(&mut self, multipliers: &[(CutId, Rational)]) -> Verdict {
        let bound = self.bound_exactly(&[(self.pool.nodes.objective, 1.0)], multipliers);
        self.raise_to(bound.map_or(f64::NEG_INFINITY, |bound| bound.lower()))
    }

    /// The nodes whose terms had no floor in the latest bound, each with its leftover.
    pub fn leaks(&self) -> impl Iterator<Item = (usize, Interval)> + '_ {
        let pool = &self.pool;
        pool.leftovers.iter().copied().enumerate().filter(|&(place, leftover)| {
            !matches!(pool.nodes.operations[place], Operation::Sum(_))
                && (leftover * pool.ranges[place]).lo().is_infinite()
        })
    }

    /// Moves one end of a node's range. A bound that leaks waits for [`Self::seal_leaks`].
    pub fn tighten(&mut self, place: usize, end: End, multipliers: impl Iterator<Item = (CutId, f64)>) -> Verdict {
        let bound = self.bound(&[(place, end.inward())], multipliers);
        self.record(
            Aim::End(place, end),
            bound.known > (self.pool.ranges[place] * end.inward()).lo() || !bound.leaky.is_empty(),
        );
        if bound.leaky.is_empty() {
            return self.move_end(place, end, bound.known);
        }
        self.pool.leaking.push(LeakingBound { place, end, bound });
        Ok(())
    }

    /// `lower` is a lower bound on the node times `end.inward()`.
    fn move_end(&mut self, place: usize, end: End, lower: f64) -> Verdict {
        self.narrow(place, Interval::at_least(lower) * end.inward())
    }

    pub(in crate::proof) fn narrow(&mut self, place: usize, range: Interval) -> Verdict {
        let both = self.pool.ranges[place].meet(range);
        exclude_unless(!both.is_empty())?;
        self.pool.ranges[place] = both;
        Ok(())
    }

    /// **Theorem.** Take bounds with leaks below 1/2, such that each end of each of their leaky nodes is finite or has
    /// one of the bounds. At a point, let M be the largest size of those nodes, and let K be the largest size of those
    /// finite ends and known parts. Then M <= K + M / 2, so M <= 2 K, and each bound holds with that.
    pub fn seal_leaks(&mut self) -> Verdict {
        if !self.pool.leaking.is_empty() {
            self.propagated.propagation.record(|| Deduction::SealedLeaks);
        }
        let (mut bounds, ranges) = (std::mem::take(&mut self.pool.leaking), &self.pool.ranges);
        loop {
            let is_closed = |place: usize, end: End| {
                end.of(ranges[place]).is_finite() || bounds.iter().any(|other| (other.place, other.end) == (place, end))
            };
            let is_sealed = |bound: &Bound| {
                bound.leak < 0.5 && bound.leaky.iter().all(|&place| End::BOTH.iter().all(|&end| is_closed(place, end)))
            };
            let Some(position) = bounds.iter().position(|other| !is_sealed(&other.bound)) else { break };
            bounds.swap_remove(position);
        }
        let leaky = bounds.iter().flat_map(|other| &other.bound.leaky);
        let finite_ends =
            leaky.flat_map(|&place| End::BOTH.map(|end| end.of(ranges[place]))).filter(|end| end.is_finite());
        let k = finite_ends.chain(bounds.iter().map(|other| other.bound.known)).map(f64::abs).fold(0.0, f64::max);
        for LeakingBound { place, end, bound } in bounds {
            let sealed = Interval::at_least(bound.known) - Interval::new(0.0, 2.0 * k) * bound.leak;
            self.move_end(place, end, sealed.lo())?;
        }
        Ok(())
    }
}

impl<'a> ObjectiveBound<'_, 'a> {
    pub fn linearized(&self) -> &Linearized<'a> {
        self.linearized
    }

    pub fn leftovers(&self) -> &[Interval] {
        &self.linearized.pool.leftovers
    }

    pub fn is_finite(&self) -> bool {
        self.lower.is_finite()
    }

    pub fn raise(&mut self) -> Verdict {
        self.linearized.raise_to(self.lower)
    }

    /// Reduced-cost tightening. The bound is a sum of the least values of its terms. So no term exceeds its own by more
    /// than the room between the bound and the cutoff.
    pub fn raise_and_narrow(mut self) -> Verdict {
        self.raise()?;
        let linearized = self.linearized;
        let room = (Interval::at_most(linearized.propagated.cutoff.value()) - Interval::at_least(self.lower)).hi();
        for place in 0..linearized.pool.ranges.len() {
            let (cost, range) = (linearized.pool.leftovers[place], linearized.pool.ranges[place]);
            let is_term =
                !matches!(linearized.pool.nodes.operations[place], Operation::Sum(_) | Operation::Constant(_));
            if is_term && cost.mig() * range.width() > room {
                let term = Interval::at_most(room) + Interval::at_most((cost * range).lo());
                linearized.narrow(place, range.factor_of(term, cost))?;
            }
        }
        Ok(())
    }
}
