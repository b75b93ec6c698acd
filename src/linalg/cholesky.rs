//! The Cholesky factorization of a [`Symmetric`] matrix, in dense or sparse form, whichever is faster.

use super::sparse_cholesky::SparseCholesky;
use super::{Dense, Pivots, Symmetric, cholesky, cholesky_solve, refill};

/// Up to this size the sparse form does not repay its analysis.
const ALWAYS_DENSE: usize = 60;
/// A matrix counts as full if its square has at most so many places for each entry below the diagonal.
const PLACES_PER_ENTRY: usize = 8;
/// The dense form does this many multiplications in the time of one sparse one.
const DENSE_SPEED: u64 = 5;
/// A larger factor would take seconds.
const MOST_ENTRIES: usize = 2_500_000;
const LEFT_OUT: usize = usize::MAX;

/// The entries of a factor beside the diagonal entry of one row, or more than that.
#[derive(Clone, Copy)]
pub(crate) struct Neighbours {
    pub in_row: usize,
    pub in_row_and_column: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Cholesky {
    is_sparse: bool,
    dense: Dense<f64>,
    sparse: SparseCholesky,
    /// The position of each row in the factor.
    positions: Vec<usize>,
    diagonal: Vec<f64>,
    scratch: Vec<f64>,
    pub work: u64,
}

fn dense_products(size: usize) -> u64 {
    (size as u64).saturating_pow(3) / 6
}

impl Cholesky {
    /// Factors the rows and columns for which `diagonal` gives an entry, with that on the diagonal.
    /// False if a pivot is refused, or if the factor is too large.
    pub fn factor(
        &mut self,
        matrix: &Symmetric<f64>,
        diagonal: impl Fn(usize, Neighbours) -> Option<f64>,
        pivots: Pivots,
    ) -> bool {
        let size = matrix.size();
        let fits_dense = size * size / 2 <= MOST_ENTRIES;
        let is_full = size <= ALWAYS_DENSE || (fits_dense && PLACES_PER_ENTRY * matrix.below().len() >= size * size);
        self.is_sparse = !is_full
            && self.sparse.analyse(matrix, MOST_ENTRIES)
            && (!fits_dense || DENSE_SPEED * self.sparse.products < dense_products(size));
        self.work += 4 * (size + matrix.below().len()) as u64;
        if self.is_sparse {
            self.factor_sparse(matrix, diagonal, pivots)
        } else {
            fits_dense && self.factor_dense(matrix, diagonal, pivots)
        }
    }

    fn factor_dense(
        &mut self,
        matrix: &Symmetric<f64>,
        diagonal: impl Fn(usize, Neighbours) -> Option<f64>,
        pivots: Pivots,
    ) -> bool {
        let neighbours = Neighbours { in_row: matrix.size(), in_row_and_column: matrix.size() };
        self.positions.clear();
        self.diagonal.clear();
        for entry in (0..matrix.size()).map(|i| diagonal(i, neighbours)) {
            self.positions.push(if entry.is_some() { self.diagonal.len() } else { LEFT_OUT });
            self.diagonal.extend(entry);
        }
        let size = self.diagonal.len();
        self.dense.reset(size, size, 0.0);
        self.diagonal.iter().enumerate().for_each(|(k, &entry)| self.dense[(k, k)] = entry);
        for (i, j, entry) in matrix.below() {
            let (row, column) = (self.positions[i], self.positions[j]);
            if row != LEFT_OUT && column != LEFT_OUT {
                self.dense[(row, column)] = entry;
            }
        }
        self.work += (3 * size * size) as u64 + dense_products(size) / 3;
        cholesky(&mut self.dense, pivots)
    }

    /// A row that is left out becomes one of the identity, so that the pattern stays the same.
    fn factor_sparse(
        &mut self,
        matrix: &Symmetric<f64>,
        diagonal: impl Fn(usize, Neighbours) -> Option<f64>,
        pivots: Pivots,
    ) -> bool {
        self.positions.clone_from(&self.sparse.positions);
        self.diagonal.clear();
        for (i, position) in self.positions.iter_mut().enumerate() {
            let [in_row, in_column] = self.sparse.counts(i);
            let entry = diagonal(i, Neighbours { in_row, in_row_and_column: in_row + in_column });
            *position = if entry.is_some() { *position } else { LEFT_OUT };
            self.diagonal.push(entry.unwrap_or(1.0));
        }
        let is_kept = |i: usize| self.positions[i] != LEFT_OUT;
        let below = matrix.below().map(|(i, j, entry)| if is_kept(i) && is_kept(j) { entry } else { 0.0 });
        self.work += self.sparse.products + (25 * matrix.size() + 8 * self.sparse.entry_count()) as u64;
        self.sparse.factor(self.diagonal.iter().copied(), below, pivots)
    }

    /// `None` for a row that was left out or skipped.
    pub fn pivot(&self, row: usize) -> Option<f64> {
        let position = Some(self.positions[row]).filter(|&position| position != LEFT_OUT)?;
        let root = if self.is_sparse { self.sparse.diagonal[position] } else { self.dense[(position, position)] };
        root.is_finite().then_some(root * root)
    }

    /// Solves in place. The rows that were left out or skipped get 0.
    pub fn solve(&mut self, x: &mut [f64]) {
        refill(&mut self.scratch, self.diagonal.len(), 0.0);
        let kept = self.positions.iter().zip(&*x).filter(|(position, _)| **position != LEFT_OUT);
        kept.for_each(|(&position, &entry)| self.scratch[position] = entry);
        if self.is_sparse {
            self.sparse.solve(&mut self.scratch);
            self.work += (15 * x.len() + 2 * self.sparse.entry_count()) as u64;
        } else {
            cholesky_solve(&self.dense, &mut self.scratch);
            self.work += (x.len() * (10 + x.len() / 3)) as u64;
        }
        for (entry, &position) in x.iter_mut().zip(&self.positions) {
            *entry = self.scratch.get(position).copied().unwrap_or(0.0);
        }
    }
}
