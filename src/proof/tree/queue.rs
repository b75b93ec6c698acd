//! The boxes that wait, lowest bound first.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use super::region::Region;
use super::store::{Store, Stored};
use crate::interval::Interval;

#[derive(Debug)]
struct Entry(Stored);

/// The greatest has the lowest bound. Among equal bounds it is the shallowest, so that none waits for ever.
impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.lower().total_cmp(&self.0.lower()).then(other.0.depth.cmp(&self.0.depth))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Entry {}

/// A box that enters leaves by [`Self::pop`], [`Self::drain`] or [`Self::drop_waiting`]. Or it is closed, and then
/// its bound stays in [`Self::lowest_closed`]. A box that is lent to another machine does not leave, and counts as one
/// that waits.
#[derive(Debug)]
pub(crate) struct Queue {
    heap: BinaryHeap<Entry>,
    /// Boxes of a depth-first descent. They leave before any in the heap.
    stack: Vec<Entry>,
    store: Store,
    /// By the number of the loan.
    lent: BTreeMap<u64, Queue>,
    pub(super) is_depth_first: bool,
    lowest_closed: f64,
    cut_off: u64,
}

pub(crate) struct Waiting<'a> {
    pub lower: f64,
    pub depth: u32,
    pub sides: &'a [Interval],
}

impl Queue {
    pub fn new(dimension: usize) -> Self {
        let (heap, stack, lent) = Default::default();
        Self {
            heap,
            stack,
            store: Store::new(dimension),
            lent,
            is_depth_first: false,
            lowest_closed: f64::INFINITY,
            cut_off: 0,
        }
    }

    /// Adds a box of a [save](super::Saved). `None` if a side is empty or the bound is no number.
    pub fn restore(&mut self, sides: Vec<Interval>, lower: f64, depth: u32) -> Option<()> {
        let is_valid = !lower.is_nan() && sides.len() == self.dimension() && sides.iter().all(|side| !side.is_empty());
        is_valid.then(|| self.push(&Region { lower, depth, ..Region::of(sides) }))
    }

    pub(super) fn dimension(&self) -> usize {
        self.store.dimension()
    }

    pub fn is_depth_first(&self) -> bool {
        self.is_depth_first
    }

    /// The number of boxes that were closed while they waited.
    pub fn closed_while_waiting(&self) -> u64 {
        self.cut_off
    }

    pub fn len(&self) -> usize {
        self.at_hand() + self.lent.values().map(Self::len).sum::<usize>()
    }

    /// The boxes that are not lent.
    pub fn at_hand(&self) -> usize {
        self.heap.len() + self.stack.len()
    }

    /// The bytes that the boxes take.
    pub fn bytes(&self) -> u64 {
        (self.len() * self.bytes_of_a_box()) as u64
    }

    pub fn bytes_of_a_box(&self) -> usize {
        self.store.bytes_per_region()
    }

    pub(super) fn push(&mut self, region: &Region) {
        let entry = Entry(self.store.put(region));
        if self.is_depth_first { self.stack.push(entry) } else { self.heap.push(entry) }
    }

    /// Adds a box that leaves before all others, until [`Self::surface`].
    pub(super) fn push_on_top(&mut self, region: &Region) {
        self.stack.push(Entry(self.store.put(region)));
    }

    /// Ends a plunge: its boxes wait by their bounds, like the others.
    pub(super) fn surface(&mut self) {
        if !self.is_depth_first {
            self.heap.extend(self.stack.drain(..));
        }
    }

    /// Fills `region` with the next box whose bound is at most `closed_above`. Says whether there was one.
    pub(super) fn pop(&mut self, closed_above: f64, region: &mut Region) -> bool {
        if self.heap.peek().is_some_and(|best| best.0.lower() > closed_above) {
            self.purge(closed_above);
        }
        while let Some(Entry(stored)) = self.stack.pop().or_else(|| self.heap.pop()) {
            if stored.lower() <= closed_above {
                self.store.take(stored, region);
                return true;
            }
            self.cut_off(stored);
        }
        false
    }

    /// The cutoff test on the waiting boxes.
    pub(super) fn purge(&mut self, closed_above: f64) {
        let is_closed = |entry: &mut Entry| entry.0.lower() > closed_above;
        let (mut heap, mut stack) = (std::mem::take(&mut self.heap).into_vec(), std::mem::take(&mut self.stack));
        heap.extract_if(.., is_closed).chain(stack.extract_if(.., is_closed)).for_each(|entry| self.cut_off(entry.0));
        (self.heap, self.stack) = (heap.into(), stack);
    }

    /// For a search that has other boxes in their place.
    pub(super) fn drop_waiting(&mut self) {
        self.heap.drain().chain(self.stack.drain(..)).for_each(|entry| self.store.release(entry.0));
        self.lent.clear();
    }

    /// Takes out the boxes at hand, in no useful order, and frees their memory as it goes. So they can move to other
    /// queues without being held twice.
    pub(super) fn drain(&mut self, visit: impl FnMut(&Region)) {
        let mut entries = std::mem::take(&mut self.heap).into_vec();
        entries.extend(std::mem::take(&mut self.stack));
        self.store.drain(entries.into_iter().map(|entry| entry.0).collect(), visit);
    }

    /// Takes in all boxes of another queue, and the bounds that it has closed.
    pub(super) fn absorb(&mut self, mut other: Self) {
        let mut region = Region::of(Vec::new());
        other.recall_all();
        while other.pop(f64::INFINITY, &mut region) {
            self.push(&region);
        }
        self.close(other.lowest_closed);
    }

    /// Keeps boxes that have left for another machine, until it is known what has become of them.
    pub(super) fn lend(&mut self, number: u64, boxes: Self) {
        assert!(self.lent.insert(number, boxes).is_none(), "each loan has its own number");
    }

    pub fn loans_from(&self, first_number: u64) -> impl Iterator<Item = (u64, &Self)> {
        self.lent.range(first_number..).map(|(&number, boxes)| (number, boxes))
    }

    /// Puts `rest` in the place of a loan, unless that was dropped or recalled.
    pub(super) fn settle(&mut self, number: u64, rest: Self) {
        if self.lent.remove(&number).is_some() {
            self.absorb(rest);
        }
    }

    pub(super) fn recall(&mut self, number: u64) {
        self.lent.remove(&number).into_iter().for_each(|boxes| self.absorb(boxes));
    }

    pub(super) fn recall_all(&mut self) {
        std::mem::take(&mut self.lent).into_values().for_each(|boxes| self.absorb(boxes));
    }

    fn cut_off(&mut self, stored: Stored) {
        self.close(stored.lower());
        self.store.release(stored);
        self.cut_off += 1;
    }

    /// Counts the bound of a box that is dropped although it may hold better points.
    pub(super) fn close(&mut self, lower: f64) {
        self.lowest_closed = self.lowest_closed.min(lower);
    }

    pub(super) fn lowest_closed(&self) -> f64 {
        self.lowest_closed
    }

    /// The lowest bound of any box that waits.
    pub fn lower(&self) -> f64 {
        let at_hand = self.stack.iter().chain(self.heap.peek()).map(|entry| entry.0.lower());
        at_hand.chain(self.lent.values().map(Self::lower)).fold(f64::INFINITY, f64::min)
    }

    pub fn iter(&self) -> impl Iterator<Item = Waiting<'_>> {
        std::iter::once(self).chain(self.lent.values()).flat_map(|queue| {
            let stored = queue.stack.iter().chain(&queue.heap).map(|entry| &entry.0);
            stored.map(|stored| Waiting {
                lower: stored.lower(),
                depth: stored.depth,
                sides: queue.store.sides(stored),
            })
        })
    }

    /// The deepest of the boxes with the lowest bound.
    pub fn worst(&self) -> Option<Waiting<'_>> {
        self.iter().min_by(|a, b| a.lower.total_cmp(&b.lower).then(b.depth.cmp(&a.depth)))
    }

    pub fn boxes(&self, closed_above: f64) -> impl Iterator<Item = &[Interval]> {
        self.iter().filter(move |waiting| waiting.lower <= closed_above).map(|waiting| waiting.sides)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_box_still_counts_in_the_bound() {
        for is_depth_first in [false, true] {
            let mut queue = Queue { is_depth_first, ..Queue::new(0) };
            [3.0, 2.0].into_iter().for_each(|lower| queue.push(&Region::for_test(&[], lower)));
            assert!(!queue.pop(1.0, &mut Region::of(Vec::new())));
            assert_eq!((queue.len(), queue.lowest_closed(), queue.cut_off), (0, 2.0, 2));
        }
    }

    #[test]
    fn a_lent_box_counts_until_its_result_is_back() {
        let of = |lower: f64| {
            let mut queue = Queue::new(0);
            queue.push(&Region::for_test(&[], lower));
            queue
        };
        let mut queue = of(5.0);
        [1, 2, 3].into_iter().for_each(|number| queue.lend(number, of(number as f64)));
        assert_eq!((queue.len(), queue.iter().count(), queue.at_hand(), queue.lower()), (4, 4, 1, 1.0));
        queue.settle(1, of(4.0));
        queue.recall(2);
        queue.settle(2, of(9.0));
        assert_eq!((queue.len(), queue.at_hand(), queue.lower()), (4, 3, 2.0));
    }

    #[test]
    fn a_queue_gives_back_its_memory_while_it_is_drained() {
        let (mut queue, mut region, mut lowers) = (Queue::new(3), Region::of(Vec::new()), Vec::new());
        let of = |lower: f64| Region::for_test(&[Interval::point(lower); 3], lower);
        (0..1000).for_each(|lower| queue.push(&of(f64::from(lower * 7 % 1000))));
        assert!(queue.pop(f64::INFINITY, &mut region));
        queue.push_on_top(&region);
        assert!(queue.pop(f64::INFINITY, &mut region) && queue.pop(f64::INFINITY, &mut region));
        queue.push_on_top(&region);
        queue.drain(|region| {
            assert_eq!(region.sides(), of(region.lower()).sides());
            lowers.push(region.lower());
        });
        lowers.sort_by(f64::total_cmp);
        assert!(lowers.into_iter().eq((1..1000).map(f64::from)));
        assert_eq!((queue.len(), queue.store.bytes()), (0, 0));
    }

    #[test]
    fn a_box_takes_16_bytes_a_variable_and_at_most_64_more() {
        for dimension in [1, 7, 100] {
            let (mut queue, mut region) =
                (Queue::new(dimension), Region::for_test(&vec![Interval::ENTIRE; dimension], 0.0));
            for _ in 0..1000 {
                (0..3).for_each(|_| queue.push(&region));
                assert!(queue.pop(0.0, &mut region) && queue.pop(0.0, &mut region));
            }
            (0..2).for_each(|_| queue.push(&region));
            let stored = queue.store.bytes() + size_of_val(queue.heap.as_slice());
            assert!(stored as u64 <= queue.bytes() && queue.bytes() <= 1002 * (16 * dimension as u64 + 64));
        }
    }
}
