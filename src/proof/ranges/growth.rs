//! Bounds on free variables from the growth of a sum, where interval arithmetic sees only inf - inf.
//!
//! **Premise.** Each node has a range, from [propagation](super::propagation). Take sums whose ranges have a ceiling.
//! A *leader* of such a sum is a term `weight * base^degree` that has a floor and no ceiling. A *falling* term has no
//! floor.
//!
//! **Theorem.** At a point, let t be the largest of 1 and |weight * base^degree| over all leaders. That bounds each
//! base by a power of t, and so, where this succeeds, each falling term by C t^w. The sum that holds the largest leader
//! then says t <= room + sum of C t^w. If every w is below 1, this bounds t, and with it every leader.

use rustc_hash::FxHashMap;

use super::Propagated;
use crate::interval::Interval;
use crate::ir::{Graph, Id, Node, Program};
use crate::kernel::Propagator;
use crate::proof::tree::Verdict;
use crate::proof::tree::region::exclude_unless;

/// How hard to try. Any choice is sound.
#[derive(Clone, Copy)]
pub(crate) struct GrowthEffort {
    /// The nodes that may be visited in all, and the depth to which a term is followed.
    pub nodes: usize,
    pub depth: usize,
    /// How often a bound on t is put into the inequality to get a better one.
    pub refinements: usize,
}

#[derive(Clone, Copy)]
struct Leader {
    /// The node `base^degree`.
    power: Id,
    base: Id,
    degree: u32,
    /// At most the size of its weight.
    weight: f64,
}

/// A size of at most `factor * t^order`, for t >= 1.
#[derive(Clone, Copy)]
struct Growth {
    factor: Interval,
    order: Interval,
}

impl Growth {
    fn power(self, exponent: Interval) -> Self {
        Self { factor: self.factor.pow(exponent).or_entire().abs(), order: self.order * exponent }
    }
}

/// A sum with a ceiling. The sizes of its leaders together are at most `room` less the falling terms.
struct Capped {
    room: Interval,
    leaders: Vec<Leader>,
    /// Weights and nodes.
    falling: Vec<(Interval, Id)>,
}

struct Analysis<'a> {
    graph: &'a Graph,
    kernel: &'a Propagator,
    /// For each base, its leader of the highest degree.
    leaders: FxHashMap<Id, Leader>,
    /// What is left of it.
    effort: GrowthEffort,
}

pub(crate) fn growth(mut propagated: Propagated, effort: GrowthEffort) -> Verdict {
    let propagation = &mut *propagated.propagation;
    let program: &Program = &propagation.model.program;
    let graph = &program.graph;
    let mut analysis = Analysis { graph, kernel: &propagation.kernel, leaders: FxHashMap::default(), effort };
    let signed = graph.reachable(program.roots()).into_iter().flat_map(|id| [(id, 1.0), (id, -1.0)]);
    let mut sums: Vec<Capped> = signed.filter_map(|(id, sign)| analysis.capped(id, sign)).collect();
    let t = analysis.bound_on_t(&mut sums);
    propagation.other_work += (20 * graph.len() + 50 * (effort.nodes - analysis.effort.nodes)) as u64;
    if sums.is_empty() {
        return Ok(());
    }
    for leader in sums.iter().flat_map(|sum| &sum.leaders) {
        let size = t / leader.weight;
        exclude_unless(propagation.kernel.narrow(propagation.kernel.place(leader.power), size.hull(-size)))?;
    }
    propagated.sweep()
}

impl Analysis<'_> {
    fn range(&self, id: Id) -> Interval {
        self.kernel.ranges()[self.kernel.place(id)]
    }

    /// `sign` times a node, if that is a sum with a ceiling, a leader and a falling term.
    fn capped(&self, id: Id, sign: f64) -> Option<Capped> {
        let Node::Sum(terms) = &self.graph[id] else { return None };
        let ceiling = Some((self.range(id) * sign).hi()).filter(|ceiling| ceiling.is_finite())?;
        let mut sum = Capped { room: Interval::point(ceiling), leaders: Vec::new(), falling: Vec::new() };
        for term in terms {
            let (weight, range) = (self.graph.enclosure(term.weight) * sign, self.range(term.node));
            let floor = (weight * range).lo();
            if floor == f64::NEG_INFINITY {
                sum.falling.push((weight, term.node));
                continue;
            }
            // A term with a negative floor is at least its own size plus twice that floor.
            sum.room -= Interval::point(floor.min(0.0)) * 2.0;
            if let Node::Powi(base, degree @ 2..) = self.graph[term.node]
                && !range.is_bounded()
                && weight.mig() > 0.0
            {
                sum.leaders.push(Leader {
                    power: term.node,
                    base,
                    degree: degree.unsigned_abs(),
                    weight: weight.mig(),
                });
            }
        }
        (!sum.leaders.is_empty() && !sum.falling.is_empty()).then_some(sum)
    }

    /// Drops the sums that give no bound. Their leaders go with them, which may make others fail.
    fn bound_on_t(&mut self, sums: &mut Vec<Capped>) -> Interval {
        loop {
            let mut leaders: Vec<Leader> = sums.iter().flat_map(|sum| sum.leaders.iter().copied()).collect();
            leaders.sort_by_key(|leader| leader.degree);
            self.leaders = leaders.into_iter().map(|leader| (leader.base, leader)).collect();
            let (count, mut largest) = (sums.len(), Interval::one());
            sums.retain(|sum| self.bound_from(sum).map(|t| largest = largest.max(t)).is_some());
            if sums.len() == count {
                return largest;
            }
        }
    }

    /// A bound on t, if the largest leader is in this sum.
    fn bound_from(&mut self, sum: &Capped) -> Option<Interval> {
        let weighted = |&(weight, node): &(Interval, Id)| {
            let growth = self.growth(node, self.effort.depth)?;
            Some(Growth { factor: growth.factor * weight.mag(), ..growth })
        };
        let falling: Vec<Growth> = sum.falling.iter().map(weighted).collect::<Option<_>>()?;
        let order = Some(falling.iter().map(|growth| growth.order.hi()).fold(0.0, f64::max)).filter(|&w| w < 1.0)?;
        let room = sum.room.max(Interval::one());
        let right_side = |t: Interval| falling.iter().fold(room, |sum, term| sum + term.factor * t.pow(term.order));
        // For t >= 1 the right side is at most right_side(1) t^order.
        let crude = right_side(Interval::one()).pow((Interval::one() - order).recip());
        // The right side rises with t, so it maps a bound to a bound.
        Some((0..self.effort.refinements).fold(crude, |t, _| t.min(right_side(t)))).filter(|t| t.is_bounded())
    }

    fn growth(&mut self, id: Id, depth: usize) -> Option<Growth> {
        let (depth, range) = (depth.checked_sub(1)?, self.range(id));
        self.effort.nodes = self.effort.nodes.checked_sub(1)?;
        if range.is_bounded() {
            return Some(Growth { factor: Interval::point(range.mag()), order: Interval::zero() });
        }
        if let Some(leader) = self.leaders.get(&id) {
            let of_power = Growth { factor: Interval::point(leader.weight).recip(), order: Interval::one() };
            return Some(of_power.power(Interval::point(f64::from(leader.degree)).recip()));
        }
        match self.graph[id] {
            Node::Sum(ref terms) => {
                let mut sum = Growth { factor: Interval::zero(), order: Interval::zero() };
                for term in terms {
                    let growth = self.growth(term.node, depth)?;
                    sum.factor += growth.factor * self.graph.enclosure(term.weight).mag();
                    sum.order = sum.order.max(growth.order);
                }
                Some(sum)
            }
            Node::Mul(a, b) => {
                let (a, b) = (self.growth(a, depth)?, self.growth(b, depth)?);
                Some(Growth { factor: a.factor * b.factor, order: a.order + b.order })
            }
            Node::Div(a, b) if self.range(b).mig() > 0.0 => {
                self.growth(a, depth).map(|a| Growth { factor: a.factor / self.range(b).mig(), ..a })
            }
            Node::Powi(a, exponent @ 2..) => Some(self.growth(a, depth)?.power(Interval::point(f64::from(exponent)))),
            Node::Pow(a, b) if self.graph.enclosure(b).lo() > 0.0 => {
                Some(self.growth(a, depth)?.power(self.graph.enclosure(b)))
            }
            _ => None,
        }
    }
}
