//! A matrix stored by the entries of its rows.

use super::refill;

#[derive(Clone, Debug)]
pub(crate) struct Sparse<T> {
    /// Where each row starts, and then where the open one does.
    starts: Vec<usize>,
    entries: Vec<(usize, T)>,
}

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl<T: Copy> Sparse<T> {
    /// Keeps the storage.
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    /// Takes the entries with their columns, of which none comes twice.
    #[inline]
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, T)>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    #[inline]
    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[(usize, T)] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [(usize, T)] {
        &mut self.entries[self.starts[row]..self.starts[row + 1]]
    }

    #[inline]
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[(usize, T)]> + ExactSizeIterator {
        self.starts.windows(2).map(|span| &self.entries[span[0]..span[1]])
    }

    /// Becomes the transpose of a matrix with so many columns. Each row is in the order of its columns.
    pub fn transpose_from(&mut self, matrix: &Self, columns: usize) {
        refill(&mut self.starts, columns + 2, 0);
        matrix.entries.iter().for_each(|&(column, _)| self.starts[column + 2] += 1);
        (2..columns + 2).for_each(|column| self.starts[column] += self.starts[column - 1]);
        self.entries.clone_from(&matrix.entries);
        for (row, entries) in matrix.rows().enumerate() {
            for &(column, entry) in entries {
                self.entries[self.starts[column + 1]] = (row, entry);
                self.starts[column + 1] += 1;
            }
        }
        self.starts.pop();
    }
}

#[inline]
pub(crate) fn sparse_dot(entries: &[(usize, f64)], x: &[f64]) -> f64 {
    entries.iter().map(|&(index, entry)| entry * x[index]).sum()
}

#[inline]
pub(crate) fn add_sparse_multiple(sum: &mut [f64], factor: f64, entries: &[(usize, f64)]) {
    if factor != 0.0 {
        entries.iter().for_each(|&(index, entry)| sum[index] += factor * entry);
    }
}

/// Leaves one term for each key, with the sum from left to right. Equal keys have to be neighbours.
#[inline]
pub(crate) fn add_like_terms<K: PartialEq, V>(terms: &mut Vec<(K, V)>, add: impl Fn(&V, &V) -> V) {
    terms.dedup_by(|next, kept| {
        let is_like = next.0 == kept.0;
        if is_like {
            kept.1 = add(&kept.1, &next.1);
        }
        is_like
    });
}
