//! A sparse symmetric matrix that is built by adding to its entries.

use std::ops::{AddAssign, Mul};

use rustc_hash::FxHashMap;

use super::{Sparse, refill};

/// Up to this size, a table finds an entry. Beyond it a hash map does.
const MOST_IN_TABLE: usize = 2048;
/// Clearing a table pays if the square has at most so many places for each addition.
const PLACES_PER_ADDITION: usize = 16;
/// A table is not worth clearing beyond this size, unless the matrix is known to be full.
const ALWAYS_IN_TABLE: usize = 200;
/// More additions than this would take seconds.
const MOST_ADDITIONS: usize = 30_000_000;
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Symmetric<T> {
    pub diagonal: Vec<T>,
    /// The entries below the diagonal, with their rows and columns. No place comes twice.
    below: Vec<(u32, u32, T)>,
    table: Vec<u32>,
    map: FxHashMap<(u32, u32), u32>,
    /// An image has neither, so nothing can be added to it.
    is_sealed: bool,
}

impl<T> Default for Symmetric<T> {
    fn default() -> Self {
        Self { diagonal: Vec::new(), below: Vec::new(), table: Vec::new(), map: FxHashMap::default(), is_sealed: false }
    }
}

impl<T: Copy> Symmetric<T> {
    /// Starts a matrix of zeros, in the storage that it has. It is to get about so many `additions`.
    pub fn reset(&mut self, size: usize, zero: T, additions: usize) {
        assert!(size < ABSENT as usize, "memory ends before 2^32 rows");
        let has_table =
            size <= ALWAYS_IN_TABLE || (size <= MOST_IN_TABLE && size * size <= PLACES_PER_ADDITION * additions);
        refill(&mut self.diagonal, size, zero);
        refill(&mut self.table, if has_table { size * size / 2 + 1 } else { 0 }, ABSENT);
        self.below.clear();
        self.map.clear();
        self.is_sealed = false;
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    /// The entries below the diagonal, with their rows and columns.
    #[inline]
    pub fn below(&self) -> impl ExactSizeIterator<Item = (usize, usize, T)> + Clone + '_ {
        self.below.iter().map(|&(i, j, entry)| (i as usize, j as usize, entry))
    }

    /// Becomes the image of another matrix.
    pub fn map_from<U: Copy>(&mut self, other: &Symmetric<U>, diagonal: impl Fn(U) -> T, below: impl Fn(U) -> T) {
        self.diagonal.clear();
        self.diagonal.extend(other.diagonal.iter().map(|&entry| diagonal(entry)));
        self.below.clear();
        self.below.extend(other.below.iter().map(|&(i, j, entry)| (i, j, below(entry))));
        self.is_sealed = true;
    }
}

impl<T: Copy + AddAssign + Mul<Output = T>> Symmetric<T> {
    /// Adds to one entry, and so to its mirror image.
    #[inline]
    pub fn add(&mut self, i: usize, j: usize, addend: T) {
        debug_assert!(!self.is_sealed);
        if i == j {
            return self.diagonal[i] += addend;
        }
        let (row, column) = (i.max(j), i.min(j));
        let position = match self.table.get_mut(row * (row - 1) / 2 + column) {
            Some(position) => position,
            None => self.map.entry((row as u32, column as u32)).or_insert(ABSENT),
        };
        if *position == ABSENT {
            *position = self.below.len().try_into().expect("memory ends before 2^32 entries");
            self.below.push((row as u32, column as u32, addend));
        } else {
            self.below[*position as usize].2 += addend;
        }
    }

    /// Adds `weight` times v v'. No index of v comes twice.
    #[inline]
    pub fn add_square(&mut self, weight: T, v: &[(usize, T)]) {
        self.add_products(v, |entry| weight * entry);
    }

    #[inline]
    fn add_products(&mut self, v: &[(usize, T)], weigh: impl Fn(T) -> T) {
        for (last, &(i, entry)) in v.iter().enumerate() {
            let weighted = weigh(entry);
            v[..=last].iter().for_each(|&(j, other)| self.add(i, j, weighted * other));
        }
    }

    /// Becomes A A', for the `columns` of a matrix A with `size` rows. Gives the number of products that took, or
    /// `None` if they are too many.
    pub fn become_gram(&mut self, size: usize, columns: &Sparse<T>, zero: T) -> Option<usize> {
        let additions = columns.rows().map(|column| column.len() * (column.len() + 1) / 2).sum();
        (additions <= MOST_ADDITIONS).then_some(())?;
        self.reset(size, zero, additions);
        columns.rows().for_each(|column| self.add_products(column, |entry| entry));
        Some(additions)
    }
}
