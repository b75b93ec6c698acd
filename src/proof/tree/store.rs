//! Keeps waiting regions in one list, and gives them back unchanged.

use super::Region;
use crate::interval::Interval;

/// The list grows and shrinks by one part in so many. Doubling would reserve far more than a memory limit allows for.
const STEP_PARTS: usize = 8;
/// It grows by at least so many regions.
const LEAST_STEP: usize = 8;

/// A region whose sides are in a [`Store`].
#[derive(Debug)]
pub(super) struct Stored {
    lower: f64,
    slot: usize,
    pub depth: u32,
    warm_start: u32,
    number: u64,
}

impl Stored {
    #[inline]
    pub fn lower(&self) -> f64 {
        self.lower
    }
}

/// The slots of regions that have left are used again.
#[derive(Debug)]
pub(super) struct Store {
    sides: Vec<Interval>,
    free: Vec<usize>,
    dimension: usize,
}

impl Store {
    pub fn new(dimension: usize) -> Self {
        Self { sides: Vec::new(), free: Vec::new(), dimension }
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    pub fn bytes_per_region(&self) -> usize {
        self.dimension * size_of::<Interval>() + size_of::<Stored>() + size_of::<usize>()
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.sides[..]) + size_of_val(&self.free[..])
    }

    pub fn put(&mut self, region: &Region) -> Stored {
        let slot = self.free.pop().unwrap_or_else(|| {
            if self.sides.capacity() - self.sides.len() < self.dimension {
                self.sides.reserve_exact((self.sides.len() / STEP_PARTS).max(LEAST_STEP * self.dimension));
            }
            self.sides.resize(self.sides.len() + self.dimension, Interval::ENTIRE);
            self.sides.len() - self.dimension
        });
        self.sides[slot..][..self.dimension].copy_from_slice(&region.sides);
        Stored { lower: region.lower, slot, depth: region.depth, warm_start: region.warm_start, number: region.number }
    }

    pub fn sides(&self, stored: &Stored) -> &[Interval] {
        &self.sides[stored.slot..][..self.dimension]
    }

    pub fn take(&mut self, stored: Stored, region: &mut Region) {
        region.sides.clear();
        region.sides.extend_from_slice(self.sides(&stored));
        (region.lower, region.gap) = (stored.lower, None);
        (region.depth, region.warm_start, region.number) = (stored.depth, stored.warm_start, stored.number);
        self.release(stored);
    }

    /// Takes `all` of its regions, from the end of the list, which shrinks as they leave.
    pub fn drain(&mut self, mut all: Vec<Stored>, mut visit: impl FnMut(&Region)) {
        all.sort_unstable_by_key(|stored| stored.slot);
        let mut region = Region::of(Vec::new());
        while let Some(stored) = all.pop() {
            let slot = stored.slot;
            self.take(stored, &mut region);
            self.free.clear();
            self.sides.truncate(slot);
            if self.sides.capacity() - slot > slot / STEP_PARTS {
                self.sides.shrink_to_fit();
                all.shrink_to_fit();
            }
            visit(&region);
        }
        *self = Self::new(self.dimension);
    }

    pub fn release(&mut self, stored: Stored) {
        self.free.push(stored.slot);
    }
}
