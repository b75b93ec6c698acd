//! A bounded cache of warm starts for the relaxation. A box holds only the number of its parent's.

use crate::guess::{Candidate, WarmStart};
use crate::proof::{End, Region};

/// Warm starts are kept for this many graph nodes in all, which is about 10 MB, but their number stays in this range.
const MOST_NODES: usize = 400_000;
const LEAST_CAPACITY: usize = 16;
const MOST_CAPACITY: usize = 20_000;
/// A search over integers spends most of its time in the simplex method, and keeps so many times as much.
const MORE_FOR_INTEGERS: usize = 4;

/// A box that was split at a fraction.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub candidate: Candidate,
    pub lower: f64,
}

#[derive(Clone)]
pub(super) struct WarmStarts {
    /// That of the box at hand.
    pub current: WarmStart,
    /// The latest ones, with their numbers.
    ring: Vec<(u32, WarmStart, Option<Parent>)>,
    capacity: usize,
    next_number: u32,
}

impl WarmStarts {
    pub fn new(nodes: usize, has_integers: bool) -> Self {
        let most_nodes = if has_integers { MORE_FOR_INTEGERS * MOST_NODES } else { MOST_NODES };
        let capacity = (most_nodes / nodes).clamp(LEAST_CAPACITY, MOST_CAPACITY);
        Self { current: WarmStart::default(), ring: Vec::new(), capacity, next_number: 0 }
    }

    /// If that one is gone, the vertex of the last box is a better start than none.
    pub fn load(&mut self, number: u32) {
        if let Some((_, warm, _)) = self.ring.get(number as usize % self.capacity).filter(|(own, ..)| *own == number) {
            self.current.copy_from(warm);
        }
    }

    /// That of a box which has just left the queue, and the end towards which the box has rounded its fraction.
    /// Another thread's box has a foreign number, but hardly the same bound too.
    pub fn parent(&self, region: &Region) -> Option<(Parent, End)> {
        let &(number, _, parent) = self.ring.get(region.warm_start as usize % self.capacity)?;
        let parent = parent.filter(|parent| number == region.warm_start && parent.lower == region.lower())?;
        let is_below = region.sides()[parent.candidate.index].hi() < parent.candidate.value;
        Some((parent, if is_below { End::Lower } else { End::Upper }))
    }

    /// Keeps the current one in place of the oldest, and gives its number.
    pub fn store(&mut self, parent: Option<Parent>) -> u32 {
        let (number, slot) = (self.next_number, self.next_number as usize % self.capacity);
        // A number that comes round again can only give a poor start.
        self.next_number = number.wrapping_add(1);
        if slot == self.ring.len() {
            self.ring.push(Default::default());
        }
        (self.ring[slot].0, self.ring[slot].2) = (number, parent);
        self.ring[slot].1.copy_from(&self.current);
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(count: usize) -> (WarmStarts, Vec<u32>) {
        let mut cache = WarmStarts::new(MOST_NODES, false);
        let store = |index| {
            cache.current = WarmStart::numbered(index);
            cache.store(None)
        };
        let numbers = (0..count).map(store).collect();
        (cache, numbers)
    }

    #[test]
    fn the_latest_come_back_and_an_old_number_changes_nothing() {
        let count = 3 * LEAST_CAPACITY + 5;
        let (mut cache, numbers) = filled(count);
        assert_eq!(cache.ring.len(), LEAST_CAPACITY);
        for (index, number) in numbers.into_iter().enumerate() {
            cache.current = WarmStart::default();
            cache.load(number);
            let is_kept = index >= count - LEAST_CAPACITY;
            assert_eq!(cache.current, if is_kept { WarmStart::numbered(index) } else { WarmStart::default() });
        }
    }

    #[test]
    fn the_numbers_may_come_round() {
        let (mut cache, _) = filled(LEAST_CAPACITY);
        cache.next_number = u32::MAX;
        assert_eq!([cache.store(None), cache.store(None)], [u32::MAX, 0]);
    }
}
