//! The theorem on [orders of growth](super) with one member, the anchor 0, and only the leading term of each series.
//! It cannot see terms cancel, but it is what a certificate can state.
//!
//! **Theorem.** In each case, a node is a number of some interval times an order. Products and powers work on both
//! parts. A sum takes the greatest order of its terms, and the ranges of the others' ratios to that.

use rustc_hash::FxHashMap;

use super::super::{Deduction, Propagated, Propagation};
use super::{Gauge, Limit, Order, dependents};
use crate::interval::{Function, Interval, Rational};
use crate::ir::{Id, Node};
use crate::proof::tree::Verdict;

/// The work for one node in one case.
const NODE_WORK: u64 = 1000;
/// The format clears the last bits of a rate, so that a checker can hold its multiples in binary64.
const SPARE_BITS: u32 = 13;

#[derive(Clone)]
struct Leading {
    factor: Interval,
    order: Order,
    /// That of the node in this case.
    range: Interval,
}

type Product = (Interval, Order);

struct Case<'a> {
    propagation: &'a Propagation,
    t: Interval,
    known: FxHashMap<Id, Leading>,
}

/// Takes those of the gauges that fit, if t is above `least_t` on the whole box.
pub(crate) fn leading_orders(mut propagated: Propagated, gauges: &[Gauge], least_t: f64) -> Verdict {
    let propagation = &mut *propagated.propagation;
    let (model, mut has_narrowed) = (propagation.model.clone(), false);
    let nodes = model.program.graph.reachable(model.program.roots());
    for gauge in gauges {
        let [(member, ref anchor)] = gauge.members[..] else { continue };
        let range = propagation.range(member);
        if !anchor.is_zero() || range.is_zero() || gauge.limit.t_of(range.abs()).lo() <= least_t.max(1.0) {
            continue;
        }
        let mut later = dependents(&model.program.graph, &nodes, gauge);
        let place = propagation.kernel.place(member);
        later.retain(|&id| propagation.kernel.place(id) > place);
        let cases = [0.0, 1.0, -1.0].map(|sign| Case::evaluate(propagation, member, gauge.limit, sign, &later));
        propagation.other_work += NODE_WORK * (cases.len() * (1 + later.len())) as u64;
        let hull = |id: Id| cases.iter().flatten().fold(Interval::EMPTY, |hull, known| hull.hull(known[&id].range));
        later.push(member);
        if later.iter().any(|&id| hull(id) != propagation.range(id)) {
            has_narrowed = true;
            propagation.record(|| Deduction::LeadingOrders(place, gauge.limit));
            later.into_iter().try_for_each(|id| propagation.narrow(id, hull(id)))?;
        }
    }
    if has_narrowed { propagated.sweep() } else { Ok(()) }
}

impl<'a> Case<'a> {
    /// The case in which the member has this sign. `None` if it holds no point.
    fn evaluate(
        propagation: &'a Propagation,
        member: Id,
        limit: Limit,
        sign: f64,
        later: &[Id],
    ) -> Option<FxHashMap<Id, Leading>> {
        let range = propagation.range(member).meet(Interval::at_least(0.0) * sign);
        (!range.is_empty() && range.is_zero() == (sign == 0.0)).then_some(())?;
        // At 0 every order is 1, so any t will do.
        let (t, order) = if sign == 0.0 {
            (Interval::at_least(2.0), Order::ONE)
        } else {
            (limit.t_of(range.abs()), limit.order_of_s())
        };
        let mut case = Self { propagation, t, known: FxHashMap::default() };
        case.insert(member, (Interval::point(sign), order), range)?;
        for &id in later {
            let range = case.plain_range(id).meet(propagation.range(id));
            case.insert(id, case.product(id).unwrap_or((range, Order::ONE)), range)?;
        }
        Some(case.known)
    }

    fn insert(&mut self, id: Id, (factor, order): Product, range: Interval) -> Option<()> {
        let range = range.meet(factor.or_entire() * order.range(self.t));
        let is_nonzero = !factor.or_entire().contains(0.0) || self.propagation.must_be_nonzero(id);
        (!(range.is_empty() || (range.is_zero() && is_nonzero))).then_some(())?;
        let factor = if order == Order::ONE { range } else { factor.or_entire() };
        self.known.insert(id, Leading { factor, order, range });
        Some(())
    }

    fn of(&self, id: Id) -> Leading {
        self.known.get(&id).cloned().unwrap_or_else(|| {
            let range = self.propagation.enclosure(id);
            Leading { factor: range, order: Order::ONE, range }
        })
    }

    /// For the operations that may have no rule below.
    fn plain_range(&self, id: Id) -> Interval {
        match self.propagation.program().graph[id] {
            Node::Call(function, a) => function.enclose(self.of(a).range),
            Node::Pow(a, b) => self.of(a).range.pow(self.of(b).range),
            Node::Max(a, b) => self.of(a).range.max(self.of(b).range),
            Node::Select(_, a, b) => self.of(a).range.hull(self.of(b).range),
            _ => Interval::ENTIRE,
        }
    }

    fn sum(&self, mut terms: Vec<Product>) -> Product {
        terms.retain(|(factor, _)| !factor.is_zero());
        let leading = terms.iter().map(|(_, order)| order).max().cloned().unwrap_or(Order::ONE);
        let share = |(factor, order): &Product| *factor * (order / &leading).range(self.t);
        (terms.iter().map(share).fold(Interval::zero(), |sum, share| sum + share), leading)
    }

    fn log(&self, Leading { factor, order, .. }: Leading) -> Option<Product> {
        let [rate, power, log] = [order.rate, order.power, order.log].map(|exponent| Interval::around(&exponent));
        let rest = Some(factor.log() + self.t.log().log() * log).filter(|rest| !rest.is_empty())?;
        Some(self.sum(vec![(rate, Order::T), (power, Order::LOG_T), (rest, Order::ONE)]))
    }

    /// For any a, exp(r t) = exp((r - a) t) exp(a t).
    fn exp(&self, Leading { factor, order, .. }: Leading) -> Option<Product> {
        let rates = factor * (order >= Order::T).then(|| (&order / &Order::T).range(self.t))?;
        let rate = f64::from_bits(rates.clamp(0.0).to_bits() >> SPARE_BITS << SPARE_BITS);
        Some((((rates - rate) * self.t).exp(), Order { rate: rate.try_into().ok()?, ..Order::ONE }))
    }

    /// `None` where no rule fits.
    fn product(&self, id: Id) -> Option<Product> {
        let graph = &self.propagation.program().graph;
        let as_product = |Leading { factor, order, .. }: Leading| (factor, order);
        let first = self.of(graph[id].operands().next()?);
        let real_power = |exponent: Interval| {
            let exact = Rational::try_from(exponent.lo()).ok().filter(|_| exponent.is_point())?;
            Some((first.factor.pow(exponent), first.order.raised(&exact)))
        };
        match graph[id] {
            Node::Sum(ref terms) => {
                let weighted = |weight: Id, (factor, order): Product| (graph.enclosure(weight) * factor, order);
                Some(self.sum(terms.iter().map(|term| weighted(term.weight, as_product(self.of(term.node)))).collect()))
            }
            Node::Mul(_, b) => Some((first.factor * self.of(b).factor, &first.order * &self.of(b).order)),
            Node::Div(_, b) => Some((first.factor / self.of(b).factor, &first.order / &self.of(b).order)),
            Node::Powi(_, degree) => Some((first.factor.powi(degree), first.order.raised(&degree.into()))),
            Node::Pow(_, exponent) => real_power(self.of(exponent).range),
            Node::Call(Function::Sqrt, _) => {
                real_power(Interval::point(0.5)).map(|(_, order)| (first.factor.sqrt(), order))
            }
            Node::Call(Function::Abs, _) => Some((first.factor.abs(), first.order)),
            Node::Call(Function::Step, _) => Some((first.factor.step(), Order::ONE)),
            Node::Call(Function::Exp, _) => self.exp(first),
            Node::Call(Function::Log, _) => self.log(first),
            Node::Call(Function::Log10, _) => {
                self.log(first).map(|(factor, order)| (factor / Interval::point(10.0).log(), order))
            }
            // By the mean value theorem, sin(v) = v cos(w) for some w between 0 and v.
            Node::Call(Function::Sin, _) if first.order < Order::ONE => {
                Some((first.factor * first.range.hull(Interval::zero()).sin_cos().1, first.order))
            }
            Node::Select(_, then, _) if first.range.lo() > 0.0 => Some(as_product(self.of(then))),
            Node::Select(_, _, otherwise) if first.range.hi() < 1.0 => Some(as_product(self.of(otherwise))),
            _ => None,
        }
    }
}
