//! Ranges near a pole, at a 0/0 and far out, where the natural extension is `0 * inf` or `inf - inf` on every box.
//!
//! **Premise.** Each node has a range, from [propagation](super::propagation).
//!
//! **Theorem.** Take any nodes u_i and any numbers a_i, and let s be the largest of |u_i - a_i|. At a point, either
//! s = 0, or some u_i is a_i + s or a_i - s and each other u_j is a_j + r_j s with |r_j| <= 1. These are the *cases*.
//! In each, put t = s or t = 1/s, and carry the nodes that depend on the u_i as [series](series) in t. A case holds no
//! point if a series misses the range of its node. The hull of the other cases holds for the whole box.

mod coefficient;
mod functions;
mod leading;
mod nodes;
mod order;
mod series;

use rustc_hash::FxHashMap;

use super::{Limit, Propagated, Propagation};
use crate::interval::{Interval, Rational};
use crate::ir::{Graph, Id, Node};
use crate::proof::tree::Verdict;
pub(in crate::proof) use coefficient::Coefficient;
pub(crate) use leading::leading_orders;
pub(in crate::proof) use order::Order;
pub(in crate::proof) use series::{Algebra, Series};

impl Limit {
    pub(in crate::proof) fn t_of(self, s: Interval) -> Interval {
        if self == Self::Far { s } else { s.recip() }
    }

    pub(in crate::proof) fn order_of_s(self) -> Order {
        if self == Self::Far { Order::T } else { &Order::ONE / &Order::T }
    }
}

/// The guess: the u_i with their a_i. Each node is one that the program uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gauge {
    pub limit: Limit,
    pub members: Vec<(Id, Rational)>,
}

/// How hard to try. Any choice is sound.
#[derive(Clone, Copy)]
pub(crate) struct SeriesEffort {
    /// The length of a series.
    pub terms: usize,
    /// The largest relative width of the centre of a Taylor form.
    pub thin: f64,
    /// Each case is cut in two at this t.
    pub large_t: f64,
    /// To refute a case, the ranges of the r_j are bisected to this depth.
    pub depth: usize,
    /// No gauge and no bisection is begun after this much work.
    pub work: u64,
}

/// For each member, the range of (u_j - a_j) / s.
type Ratios = Vec<Interval>;

struct Cases<'a> {
    propagation: &'a Propagation,
    graph: &'a Graph,
    gauge: &'a Gauge,
    /// The members and the nodes that depend on them, each after its operands.
    dependents: Vec<Id>,
    effort: SeriesEffort,
    work: u64,
}

pub(crate) fn asymptotic(mut propagated: Propagated, gauges: &[Gauge], effort: SeriesEffort) -> Verdict {
    let propagation = &mut *propagated.propagation;
    let (model, most_work) = (propagation.model.clone(), propagation.other_work.saturating_add(effort.work));
    let (graph, before) = (&model.program.graph, propagation.ranges().to_vec());
    let nodes = graph.reachable(model.program.roots());
    for gauge in gauges {
        let dependents = dependents(graph, &nodes, gauge);
        let mut cases = Cases { propagation, graph, gauge, dependents, effort, work: 10 * nodes.len() as u64 };
        let hull = cases.hull();
        let Cases { dependents, work, .. } = cases;
        propagation.other_work += work;
        for (id, range) in dependents.into_iter().zip(hull) {
            propagation.narrow(id, range)?;
        }
        if propagation.other_work > most_work {
            break;
        }
    }
    if propagation.ranges() == before { Ok(()) } else { propagated.sweep() }
}

/// If the node is `weight x + offset`, then x with the weight and the offset.
fn affine_argument(graph: &Graph, id: Id) -> Option<(Id, Id, Id)> {
    let Node::Sum(terms) = &graph[id] else { return None };
    let (offset, term) = match terms[..] {
        [term] => (Id::ZERO, term),
        [constant, term] if constant.node == Id::ONE => (constant.weight, term),
        _ => return None,
    };
    (!graph.enclosure(term.weight).contains(0.0)).then_some((term.node, term.weight, offset))
}

fn dependents(graph: &Graph, nodes: &[Id], gauge: &Gauge) -> Vec<Id> {
    let mut depends = vec![false; graph.len()];
    for &(id, _) in &gauge.members {
        depends[id.index()] = true;
        affine_argument(graph, id).into_iter().for_each(|(argument, ..)| depends[argument.index()] = true);
    }
    let is_dependent = |&id: &Id| {
        depends[id.index()] |= graph[id].operands().any(|operand| depends[operand.index()]);
        depends[id.index()] && !graph.is_constant(id)
    };
    nodes.iter().copied().filter(is_dependent).collect()
}

impl Cases<'_> {
    fn range(&self, id: Id) -> Interval {
        self.propagation.range(id)
    }

    /// A range for each dependent node. All are empty if no case holds a point.
    fn hull(&mut self) -> Vec<Interval> {
        let offset = |(id, anchor): &(Id, Rational)| self.range(*id) - Interval::around(anchor);
        let offsets: Vec<Interval> = self.gauge.members.iter().map(offset).collect();
        let least_s = Interval::at_least(offsets.iter().map(|offset| offset.mig()).fold(0.0, f64::max));
        let mut possible = Vec::new();
        if least_s.contains(0.0) {
            possible.extend(self.evaluate(Interval::one(), &vec![Interval::zero(); offsets.len()]));
        }
        for (largest, sign) in (0..offsets.len()).flat_map(|member| [(member, 1.0), (member, -1.0)]) {
            let s = (offsets[largest] * sign).meet(least_s);
            if s.hi() <= 0.0 {
                continue;
            }
            let mut ratios: Ratios =
                offsets.iter().map(|&offset| (offset / s).meet(Interval::new(-1.0, 1.0))).collect();
            ratios[largest] = Interval::point(sign);
            let t = self.gauge.limit.t_of(s);
            let cut = self.effort.large_t;
            let is_cut = t.lo() < cut && cut < t.hi();
            let pieces = if is_cut { vec![Interval::new(t.lo(), cut), Interval::new(cut, t.hi())] } else { vec![t] };
            for t in pieces {
                possible.extend(self.evaluate(t, &ratios).filter(|_| !self.halves_are_empty(t, &ratios, 0)));
            }
        }
        let hull = |node: usize| possible.iter().fold(Interval::EMPTY, |hull, ranges| hull.hull(ranges[node]));
        (0..self.dependents.len()).map(hull).collect()
    }

    /// Tries to refute a case by bisecting its widest ratio.
    fn halves_are_empty(&mut self, t: Interval, ratios: &Ratios, depth: usize) -> bool {
        let widest = (0..ratios.len()).max_by(|&a, &b| ratios[a].width().total_cmp(&ratios[b].width()));
        let may_go_on = depth < self.effort.depth && self.work < self.effort.work && t.lo() >= self.effort.large_t;
        let Some(widest) = widest.filter(|&widest| may_go_on && ratios[widest].width() > 0.0) else { return false };
        let (whole, mut half) = (ratios[widest], ratios.clone());
        [Interval::new(whole.lo(), whole.mid()), Interval::new(whole.mid(), whole.hi())].into_iter().all(|ratio| {
            half[widest] = ratio;
            self.evaluate(t, &half).is_none() || self.halves_are_empty(t, &half, depth + 1)
        })
    }

    /// The ranges of the dependent nodes in one case. `None` if it holds no point.
    fn evaluate(&mut self, t: Interval, ratios: &Ratios) -> Option<Vec<Interval>> {
        let mut algebra = Algebra::new(t, self.effort.terms, self.effort.thin);
        let ranges = self.evaluate_in(&mut algebra, ratios);
        self.work += algebra.work;
        ranges
    }

    fn evaluate_in(&self, algebra: &mut Algebra, ratios: &Ratios) -> Option<Vec<Interval>> {
        let mut known = self.members(algebra, ratios);
        let mut ranges = Vec::with_capacity(self.dependents.len());
        for &id in &self.dependents {
            let given = known.remove(&id);
            // An operand that does not depend on the members is a coefficient.
            let of =
                |operand: Id| known.get(&operand).cloned().unwrap_or_else(|| Series::constant(self.range(operand)));
            let mut series = given.unwrap_or_else(|| algebra.apply(self.graph, id, of));
            let range = algebra.range(&series).meet(self.range(id));
            let mut is_nonzero = || self.propagation.must_be_nonzero(id) || algebra.signed_form(&series).is_some();
            if range.is_empty() || (range.is_zero() && is_nonzero()) {
                return None;
            }
            if let [(order, Coefficient::Within(coefficient))] = &mut series.0[..]
                && *order == Order::ONE
            {
                *coefficient = range;
            }
            ranges.push(range);
            known.insert(id, series);
        }
        Some(ranges)
    }

    /// The series of the members, and of the arguments of those that are affine.
    fn members(&self, algebra: &mut Algebra, ratios: &Ratios) -> FxHashMap<Id, Series> {
        let s = self.gauge.limit.order_of_s();
        let mut known = FxHashMap::default();
        for ((id, anchor), &ratio) in self.gauge.members.iter().zip(ratios) {
            let series = algebra.add_constant(&Series::term(s.clone(), ratio), anchor.clone());
            if let Some((argument, weight, offset)) = affine_argument(self.graph, *id) {
                let shifted = algebra.add_constant(&series, &Coefficient::of(self.graph, offset) * &(-1).into());
                known.insert(argument, shifted.scaled(&Coefficient::of(self.graph, weight).power(&Rational::NEG_ONE)));
            }
            known.insert(*id, series);
        }
        known
    }
}
