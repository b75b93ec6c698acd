//! The leaves of the search tree, and the lower bound that they prove.
//!
//! **Theorem.** Every point that the search has to keep lies in a node that waits, is set aside, is handed out or was
//! closed. So the optimum is at least the least of their bounds and the cutoff. It is also one of the values that the
//! objective can take. Without any such node and without a cutoff, no point is feasible.
//!
//! Each thread has a frontier of its own, and the theorem speaks of all of them together.

use std::sync::Arc;

use super::cover::Cover;
use super::cutoff::Cutoff;
use super::node::{Claim, Finished, Node};
use super::queue::Queue;
use super::region::{End, Keeps, Region, Split};
use crate::interval::Interval;
use crate::kernel::Compiled;

/// So many nodes that have come back are kept for their storage, so that a visit allocates nothing.
const MOST_SPARE: usize = 4;

pub(crate) struct Frontier {
    pub(super) waiting: Queue,
    /// The result list: nodes that are not split further.
    pub(super) set_aside: Queue,
    keeps: Keeps,
    /// Those of the nodes that it has made, wherever they are now.
    claims: Vec<Arc<Claim>>,
    spare: Vec<Node>,
    /// A bound that was proven earlier, or without the present cutoff.
    known: LowerBound,
}

/// A proven lower bound on the optimum of a program.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LowerBound(f64);

impl LowerBound {
    pub fn value(self) -> f64 {
        self.0
    }
}

/// What has become of a cover, which takes the place of all waiting nodes.
pub(crate) enum SecondStart {
    Finished(Cover, Finished),
    From(Cover, Option<Split>),
}

/// What another search of the same program has left. Nothing in it is checked again: a save is trusted, as the memory of
/// a run is.
pub(crate) struct Saved {
    pub waiting: Queue,
    pub set_aside: Queue,
    /// The lowest bound of a node that was closed.
    pub closed: f64,
    /// A lower bound on the optimum.
    pub lower: f64,
}

impl Frontier {
    fn empty(dimension: usize, keeps: Keeps) -> Self {
        let (waiting, set_aside) = (Queue::new(dimension), Queue::new(dimension));
        Self { waiting, set_aside, keeps, claims: Vec::new(), spare: Vec::new(), known: LowerBound(f64::NEG_INFINITY) }
    }

    /// With the box of the bounds as its one node, unless two of them cross.
    pub fn new(model: &Compiled, keeps: Keeps) -> Self {
        let mut frontier = Self::empty(model.bounds.len(), keeps);
        Region::whole(model).iter().for_each(|whole| frontier.waiting.push(whole));
        frontier
    }

    /// For another thread of the same search.
    pub fn sibling(&self) -> Self {
        Self::empty(self.waiting.dimension(), self.keeps)
    }

    /// Goes on from a save, in the place of all that it holds.
    pub fn resume(&mut self, Saved { waiting, set_aside, closed, lower }: Saved) {
        (self.waiting, self.set_aside, self.known) = (waiting, set_aside, LowerBound(lower));
        self.waiting.close(closed);
    }

    pub fn waiting(&self) -> &Queue {
        &self.waiting
    }

    pub fn results(&self) -> &Queue {
        &self.set_aside
    }

    pub fn bytes(&self) -> u64 {
        self.waiting.bytes() + self.set_aside.bytes()
    }

    /// Storage for a node. It counts once its claim is staked.
    fn blank(&mut self) -> Node {
        self.spare.pop().unwrap_or_else(|| {
            self.claims.retain(|claim| Arc::strong_count(claim) > 1 || claim.lower().is_some());
            let claim = Arc::new(Claim::settled());
            self.claims.push(Arc::clone(&claim));
            Node { region: Region::of(Vec::new()), claim }
        })
    }

    /// For a node whose points are accounted for in another way.
    fn retire(&mut self, node: Node) {
        node.claim.settle();
        if self.spare.len() < MOST_SPARE && self.claims.iter().any(|own| Arc::ptr_eq(own, &node.claim)) {
            self.spare.push(node);
        }
    }

    /// The next node whose bound is at most `closed_above`. Those above it are closed.
    pub fn next(&mut self, closed_above: f64) -> Option<Node> {
        let mut node = self.blank();
        if !self.waiting.pop(closed_above, &mut node.region) {
            self.retire(node);
            return None;
        }
        node.region.keeps = self.keeps;
        node.claim.stake(node.lower());
        Some(node)
    }

    pub fn put(&mut self, node: Node) {
        self.waiting.push(&node);
        self.retire(node);
    }

    /// The node leaves before all others, until [`Self::surface`].
    pub fn put_on_top(&mut self, node: Node) {
        self.waiting.push_on_top(&node);
        self.retire(node);
    }

    pub fn set_aside(&mut self, node: Node) {
        self.set_aside.push(&node);
        self.retire(node);
    }

    pub fn finish(&mut self, node: Node, reason: Finished) {
        if let Finished::Closed = reason {
            self.waiting.close(node.lower());
        }
        self.retire(node);
    }

    /// Hands out the lower and the upper part in the place of a node. A part without a point is left out.
    pub fn split(&mut self, node: Node, model: &Compiled, split: Split) -> [Option<Node>; 2] {
        let parts = self.parts(&node, model, split);
        self.retire(node);
        parts
    }

    fn parts(&mut self, region: &Region, model: &Compiled, split: Split) -> [Option<Node>; 2] {
        End::BOTH.map(|end| {
            let mut part = self.blank();
            if region.part(model, split, end, &mut part.region).is_err() {
                self.retire(part);
                return None;
            }
            part.claim.stake(part.lower());
            Some(part)
        })
    }

    /// Ends a plunge: its nodes wait by their bounds, like the others.
    pub fn surface(&mut self) {
        self.waiting.surface();
    }

    pub fn set_depth_first(&mut self, is_depth_first: bool) {
        self.waiting.is_depth_first = is_depth_first;
    }

    /// Closes the waiting nodes whose bound is above `closed_above`.
    pub fn purge(&mut self, closed_above: f64) {
        self.waiting.purge(closed_above);
    }

    /// The same for those that are set aside.
    pub fn purge_results(&mut self, closed_above: f64) {
        self.set_aside.purge(closed_above);
    }

    /// The hull of the waiting nodes and of any `further` box. `None` if it has no box.
    pub fn cover(&self, further: Option<&[Interval]>) -> Option<Cover> {
        Cover::around(self.waiting.boxes(f64::INFINITY).chain(further))
    }

    /// Puts what has become of a [cover](super::cover) in the place of the nodes that wait here and in the `others`.
    pub fn start_again<'a>(
        &mut self,
        others: impl Iterator<Item = &'a mut Self>,
        model: &Compiled,
        start: SecondStart,
    ) {
        self.waiting.drop_waiting();
        others.for_each(|other| other.waiting.drop_waiting());
        match start {
            SecondStart::Finished(_, Finished::Excluded(_)) => {}
            SecondStart::Finished(cover, Finished::Closed) => self.waiting.close(cover.lower()),
            SecondStart::From(cover, None) => self.waiting.push(&cover),
            SecondStart::From(cover, Some(split)) => {
                self.parts(&cover, model, split).into_iter().flatten().for_each(|part| self.put(part))
            }
        }
    }

    /// The lowest bound of a node that has left for good, or that is handed out.
    pub fn lowest_closed(&self) -> f64 {
        let closed = self.waiting.lowest_closed().min(self.set_aside.lowest_closed());
        self.claims.iter().filter_map(|claim| claim.lower()).fold(closed, f64::min)
    }

    /// The lowest bound of any of its nodes.
    pub fn lowest(&self) -> f64 {
        self.waiting.lower().min(self.set_aside.lower()).min(self.lowest_closed())
    }

    /// The theorem, for `all` frontiers of a search, and the lowest cutoff with which any node was pruned.
    pub fn lower_bound<'a>(
        all: impl Iterator<Item = &'a Self> + Clone,
        model: &Compiled,
        cutoff: Cutoff,
    ) -> LowerBound {
        let of_nodes = all.clone().map(Self::lowest).fold(cutoff.value(), f64::min);
        let lower = all.map(|frontier| frontier.known.0).fold(of_nodes, f64::max);
        LowerBound(model.lattice.as_ref().map_or(lower, |lattice| lattice.round_up(lower)))
    }

    /// The last sentence of the theorem.
    pub fn proves_infeasible<'a>(mut all: impl Iterator<Item = &'a Self>, cutoff: Cutoff) -> bool {
        let has_no_node =
            |own: &Self| own.waiting.len() + own.set_aside.len() == 0 && own.lowest_closed() == f64::INFINITY;
        cutoff == Cutoff::NONE && all.all(has_no_node)
    }

    /// Keeps a bound for the same program, which a lower cutoff would hide.
    pub fn remember(&mut self, bound: LowerBound) {
        self.known = LowerBound(self.known.0.max(bound.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{interpreted, program};

    fn bound(frontiers: &[&Frontier], model: &Compiled) -> f64 {
        Frontier::lower_bound(frontiers.iter().copied(), model, Cutoff::NONE).value()
    }

    #[test]
    fn a_node_counts_until_it_is_back_in_any_frontier() {
        let model = interpreted(program("var x >= 0, <= 4; minimize f: x;").unwrap());
        let mut first = Frontier::new(&model, Keeps::OneMinimizer);
        let mut second = first.sibling();
        let mut root = first.next(f64::INFINITY).unwrap();
        assert_eq!(bound(&[&first], &model), f64::NEG_INFINITY);

        root.raise(1.0, Cutoff::NONE).unwrap();
        let [mut lower, mut upper] = first.split(root, &model, Split::At(0, 2.0)).map(Option::unwrap);
        upper.raise(3.0, Cutoff::NONE).unwrap();
        second.put(upper);
        assert_eq!(bound(&[&first, &second], &model), 1.0);

        lower.raise(2.0, Cutoff::NONE).unwrap();
        second.finish(lower, Finished::Closed);
        assert_eq!(bound(&[&first, &second], &model), 2.0);
    }

    #[test]
    fn only_an_excluded_node_leaves_no_trace() {
        let model = interpreted(program("var x >= 0, <= 4; minimize f: x;").unwrap());
        let is_infeasible = |frontier: &Frontier| Frontier::proves_infeasible([frontier].into_iter(), Cutoff::NONE);
        let [mut careless, mut careful] = [(); 2].map(|()| Frontier::new(&model, Keeps::OneMinimizer));
        drop(careless.next(f64::INFINITY));
        // Further requests reuse storage, and must not settle the claim.
        assert!(careless.next(f64::INFINITY).is_none() && !is_infeasible(&careless));
        assert_eq!(bound(&[&careless], &model), f64::NEG_INFINITY);

        let mut root = careful.next(f64::INFINITY).unwrap();
        let proof = root.narrow(0, Interval::point(9.0)).unwrap_err();
        careful.finish(root, proof.into());
        assert!(is_infeasible(&careful));
    }
}
