//! Linear inequalities between a node and its operands.
//!
//! **Premise.** Each node has a range, from [propagation](crate::proof::ranges::propagation). Each cut holds at every feasible point
//! that is not above the cutoff and whose nodes are in their ranges, so it holds on when the ranges shrink.

use std::sync::Arc;

use super::cut::{Cut, Terms};
use super::lasting::LastingCuts;
use super::lines::{Graph, Line};
use super::{Contact, Curve, Nodes, Operation};
use crate::interval::{Function, Interval};
use crate::proof::ranges::{CutId, Propagated, Propagation, Reason};
use crate::proof::tree::{End, Verdict};

/// The cuts on the latest region. A guess asks for them, and can add none of its own.
#[derive(Clone)]
pub(crate) struct CutPool {
    pub(in crate::proof) nodes: Arc<Nodes>,
    pub(in crate::proof) ranges: Vec<Interval>,
    pub(in crate::proof) cuts: Vec<Cut>,
    pub(in crate::proof) lasting: LastingCuts,
    /// For each node, its coefficient in the latest bound.
    pub(in crate::proof) leftovers: Vec<Interval>,
    pub(in crate::proof) leaking: Vec<super::duality::LeakingBound>,
    pub work: u64,
}

/// A region with cuts that hold on it.
pub(crate) struct Linearized<'a> {
    pub(in crate::proof) pool: &'a mut CutPool,
    pub(in crate::proof) propagated: Propagated<'a>,
}

/// One side of the node at a place, as it was on some range of its argument.
#[derive(Clone, Copy)]
pub(crate) struct CurveSide {
    place: usize,
    argument: usize,
    range: Interval,
    graph: Graph,
}

impl CurveSide {
    pub fn graph(&self) -> &Graph {
        &self.graph
    }
}

impl CutPool {
    pub fn new(propagation: &Propagation) -> Self {
        let (ranges, cuts, lasting, leftovers, leaking) = Default::default();
        Self { nodes: Arc::new(Nodes::of(propagation)), ranges, cuts, lasting, leftovers, leaking, work: 0 }
    }

    pub fn nodes(&self) -> &Arc<Nodes> {
        &self.nodes
    }

    /// Starts without cuts.
    pub fn open<'a>(&'a mut self, propagated: Propagated<'a>) -> Linearized<'a> {
        self.cuts.clear();
        self.take_ranges(propagated)
    }

    /// Goes on with the same cuts, if the ranges have only shrunk since they were made.
    pub fn reopen<'a>(&'a mut self, propagated: Propagated<'a>) -> Option<Linearized<'a>> {
        let have_shrunk = propagated.ranges().iter().zip(&self.ranges).all(|(new, &old)| new.is_subset(old));
        have_shrunk.then(|| self.take_ranges(propagated))
    }

    fn take_ranges<'a>(&'a mut self, propagated: Propagated<'a>) -> Linearized<'a> {
        self.ranges.clear();
        self.ranges.extend_from_slice(propagated.ranges());
        self.leaking.clear();
        self.lasting.enter(&self.ranges, propagated.cutoff);
        Linearized { pool: self, propagated }
    }
}

impl Linearized<'_> {
    pub fn ranges(&self) -> &[Interval] {
        &self.pool.ranges
    }

    pub fn work(&self) -> u64 {
        self.pool.work
    }

    pub fn work_with_sweeps(&self) -> u64 {
        self.work() + self.propagated.propagation.work()
    }

    pub fn cut(&self, id: CutId) -> &Cut {
        &self.pool.cuts[id]
    }

    /// Hands the ranges back to propagation, if a bound has narrowed them.
    pub fn finish(mut self) -> Verdict {
        if self.pool.ranges == self.propagated.ranges() {
            return Ok(());
        }
        self.propagated.propagation.kernel.restore(&self.pool.ranges);
        self.propagated.sweep()
    }

    #[inline]
    fn add(&mut self, terms: [(usize, f64); 3], range: Interval, reason: Reason) -> CutId {
        let id = self.push(Cut { terms: Terms::Three(terms), range });
        if let Some(trace) = &mut self.propagated.propagation.trace {
            trace.explain(id, terms[0].0, reason);
        }
        id
    }

    pub(in crate::proof) fn push(&mut self, cut: Cut) -> CutId {
        self.pool.cuts.push(cut);
        self.pool.cuts.len() - 1
    }

    fn add_range(&mut self, place: usize, range: Interval) -> CutId {
        self.add([(place, 1.0), (place, 0.0), (place, 0.0)], range, Reason::Range)
    }

    fn add_difference(&mut self, place: usize, other: usize, range: Interval, reason: Reason) -> CutId {
        self.add([(place, 1.0), (other, -1.0), (place, 0.0)], range, reason)
    }

    /// One of [`Nodes::rows`].
    pub fn row(&mut self, index: usize) -> CutId {
        let (place, range) = self.pool.nodes.rows[index];
        self.add_range(place, range)
    }

    pub fn below_cutoff(&mut self) -> CutId {
        self.add_range(self.pool.nodes.objective, Interval::at_most(self.propagated.cutoff.value()))
    }

    /// **Theorem** (McCormick 1976). For z = x y and a corner (p, q) of the ranges of x and y,
    /// z - q x - p y + p q = (x - p)(y - q) has a known sign. A quotient x = z / y is the same product.
    pub fn corner(&mut self, place: usize, [x_end, y_end]: [End; 2]) -> Option<CutId> {
        let (z, x, y) = match self.pool.nodes.operations[place] {
            Operation::Product(x, y) => (place, x, y),
            Operation::Quotient(z, y) => (z, place, y),
            _ => return None,
        };
        let (p, q) = (x_end.of(self.pool.ranges[x]), y_end.of(self.pool.ranges[y]));
        if !(p.is_finite() && q.is_finite()) {
            return None;
        }
        let limit = -(Interval::point(p) * q);
        let range = if x_end == y_end { Interval::at_least(limit.lo()) } else { Interval::at_most(limit.hi()) };
        let (z, x, y) = ((z, 1.0), (x, -q), (y, -p));
        Some(self.add(if z.0 == place { [z, x, y] } else { [x, z, y] }, range, Reason::Corner([p, q])))
    }

    /// The sides below and above the node at a place, if that is a curve.
    pub fn curve_sides(&self, place: usize) -> Option<[CurveSide; 2]> {
        let Operation::Curve(curve, argument) = self.pool.nodes.operations[place] else { return None };
        let range = self.pool.ranges[argument];
        Some(curve.graphs(range).map(|graph| CurveSide { place, argument, range, graph }))
    }

    /// See [`super::lines`].
    pub fn line(&mut self, side: &CurveSide, contact: Contact) -> Option<CutId> {
        let CurveSide { place, argument, range, graph } = *side;
        let at_integers = self.pool.nodes.is_integer[argument].then(|| graph.secant(contact.at)).flatten();
        let line =
            at_integers.or_else(|| graph.line(contact)).filter(|_| self.pool.ranges[argument].is_subset(range))?;
        let terms = [(place, graph.sign()), (argument, -line.slope), (argument, 0.0)];
        let Line { slope, at, intercept } = line;
        let end = if graph.sign() > 0.0 { End::Lower } else { End::Upper };
        let reason =
            if at_integers.is_some() { Reason::Secant { end, slope, at } } else { Reason::Line { end, slope, at } };
        Some(self.add(terms, Interval::at_least(intercept), reason))
    }

    /// A maximum is at least each operand. It is also (a + b + |a - b|) / 2, and `abs` is below its chord.
    pub fn maximum(&mut self, place: usize) -> [Option<CutId>; 3] {
        let Operation::Max(a, b) = self.pool.nodes.operations[place] else { return [None; 3] };
        let [above_a, above_b] = [(a, [1.0, -1.0, 0.0]), (b, [1.0, 0.0, -1.0])].map(|(operand, factors)| {
            self.add_difference(place, operand, Interval::at_least(0.0), Reason::Maximum(factors))
        });
        let (of_a, of_b) = (self.pool.ranges[a], self.pool.ranges[b]);
        let [_, minus_abs] = Curve::Call(Function::Abs).graphs(of_a - of_b);
        // -|a - b| >= slope (a - b) + intercept, so (1 - slope) a + (1 + slope) b - 2 max >= intercept.
        let chord = minus_abs.line(Contact { at: 0.0, slope: None }).map(|line| {
            let (for_a, for_b) = (Interval::one() - line.slope, Interval::one() + line.slope);
            let rounding = (for_a - for_a.mid()) * of_a + (for_b - for_b.mid()) * of_b;
            let terms = [(place, -2.0), (a, for_a.mid()), (b, for_b.mid())];
            self.add(terms, Interval::at_least(line.intercept) - rounding, Reason::Maximum(terms.map(|term| term.1)))
        });
        [Some(above_a), Some(above_b), chord]
    }

    /// A selection equals its branch once the condition, which is 0 or 1, is decided.
    pub fn decided_branch(&mut self, place: usize) -> Option<CutId> {
        let Operation::Select(condition, then, otherwise) = self.pool.nodes.operations[place] else { return None };
        let condition = self.pool.ranges[condition];
        let branch = (condition.lo() > 0.0).then_some(then).or((condition.hi() < 1.0).then_some(otherwise))?;
        Some(self.add_difference(place, branch, Interval::zero(), Reason::Branch))
    }
}

impl Linearized<'_> {
    /// Those that hold here.
    pub fn lasting_cuts(&self) -> &[Cut] {
        self.pool.lasting.holding()
    }

    /// Makes one of them a cut of this region.
    pub fn recall(&mut self, index: usize) -> Option<CutId> {
        let cut = self.lasting_cuts().get(index)?.clone();
        Some(self.push(cut))
    }

    pub(super) fn keep(&mut self, cuts: impl IntoIterator<Item = Cut>) {
        self.pool.lasting.keep(cuts, &self.pool.ranges, self.propagated.cutoff);
    }

    pub(super) fn keep_widely(&mut self, prove: impl FnOnce(&[Interval]) -> Option<Cut>) {
        self.pool.lasting.keep_widely(prove, &self.pool.ranges, self.propagated.cutoff);
    }
}
