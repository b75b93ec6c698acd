//! A matrix stored by rows, and operations on slices.

use std::ops::{Index, IndexMut};

use super::LARGEST_FACTOR;

#[derive(Clone, Debug)]
pub(crate) struct Dense<T> {
    entries: Vec<T>,
    pub rows: usize,
    pub columns: usize,
}

impl<T> Default for Dense<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), rows: 0, columns: 0 }
    }
}

impl<T: Copy> Dense<T> {
    /// Gives the matrix a new shape and one value, in the storage that it has.
    pub fn reset(&mut self, rows: usize, columns: usize, value: T) {
        refill(&mut self.entries, rows * columns, value);
        (self.rows, self.columns) = (rows, columns);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.entries.clone_from(&other.entries);
        (self.rows, self.columns) = (other.rows, other.columns);
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.entries[row * self.columns..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// Two different rows.
    #[inline]
    pub fn two_rows(&mut self, a: usize, b: usize) -> [&mut [T]; 2] {
        let width = self.columns;
        self.entries.get_disjoint_mut([a * width..(a + 1) * width, b * width..(b + 1) * width]).expect("two rows")
    }

    pub fn all(&self, test: impl Fn(T) -> bool) -> bool {
        self.entries.iter().all(|&entry| test(entry))
    }

    pub fn swap_rows(&mut self, a: usize, b: usize) {
        if a != b {
            let [first, second] = self.two_rows(a, b);
            first.swap_with_slice(second);
        }
    }
}

impl<T> Index<(usize, usize)> for Dense<T> {
    type Output = T;
    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.entries[row * self.columns + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Dense<T> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.entries[row * self.columns + column]
    }
}

/// Makes `list` hold `length` copies of `value`.
#[inline]
pub(crate) fn refill<T: Copy>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}

#[inline]
pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, addend: &[f64]) {
    sum.iter_mut().zip(addend).for_each(|(sum, addend)| *sum += factor * addend);
}

/// Four partial sums let the compiler use vectors.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    a.iter().zip(b).for_each(|(a, b)| (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]));
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, (a, b)| sum + a * b)
}

/// A power of two that is at most `size`, as a scale that causes no rounding. Whatever `size` is, even NaN,
/// the result is within a factor of about [`LARGEST_FACTOR`] of 1.
#[inline]
pub(crate) fn power_of_two(size: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let size = if size.is_nan() { 1.0 } else { size.clamp(1.0 / LARGEST_FACTOR, LARGEST_FACTOR) };
    f64::from_bits(size.to_bits() & EXPONENT_BITS)
}
