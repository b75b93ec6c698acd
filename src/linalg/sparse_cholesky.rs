//! The Cholesky factorization of a sparse matrix, row by row along its elimination tree.
//!
//! It is written here because a proof of definiteness rests on its rounding errors. The order comes from a crate,
//! and is checked to be a permutation.

use feral_amd::{CscPattern, amd_order};

use super::{Pivots, Sparse, Symmetric, add_sparse_multiple, refill, sparse_dot};

const NONE: usize = usize::MAX;

/// All indices but those of `pattern` are positions in the order of elimination.
#[derive(Clone, Default)]
pub(super) struct SparseCholesky {
    /// The places of the entries for which the rest was worked out.
    pattern: Vec<(usize, usize)>,
    /// The position of each row of the matrix.
    pub positions: Vec<usize>,
    /// The lower triangle by rows. Each entry is its number in the matrix.
    lower: Sparse<usize>,
    /// The columns of each row of L, each after those that it depends on, and where the entry is in `columns`.
    rows: Sparse<usize>,
    /// L below its diagonal, by columns, each by rising row.
    columns: Vec<(usize, f64)>,
    starts: Vec<usize>,
    pub diagonal: Vec<f64>,
    values: Vec<f64>,
    scratch: Vec<f64>,
    /// The multiplications of one factorization.
    pub products: u64,
    /// Whether the factor was found to be too large to work out.
    is_too_large: bool,
}

/// The position of each row in an approximate minimum degree order.
fn minimum_degree(size: usize, pattern: &[(usize, usize)]) -> Option<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); size];
    for &(i, j) in pattern {
        neighbours[i].push(i32::try_from(j).ok()?);
        neighbours[j].push(i32::try_from(i).ok()?);
    }
    let (mut starts, mut indices) = (vec![0], Vec::new());
    for mut list in neighbours {
        list.sort_unstable();
        indices.append(&mut list);
        starts.push(i32::try_from(indices.len()).ok()?);
    }
    let mut positions = vec![NONE; size];
    for (position, row) in amd_order(&CscPattern::new(size, &starts, &indices)?).ok()?.into_iter().enumerate() {
        *positions.get_mut(usize::try_from(row).ok()?)? = position;
    }
    positions.iter().all(|&position| position < size).then_some(positions)
}

impl SparseCholesky {
    /// Works out the pattern of L, unless it is known. False if L has more than `most_entries`.
    pub fn analyse(&mut self, matrix: &Symmetric<f64>, most_entries: usize) -> bool {
        let (size, places) = (matrix.size(), matrix.below().map(|(i, j, _)| (i, j)));
        if self.positions.len() == size && self.pattern.iter().copied().eq(places.clone()) {
            return !self.is_too_large;
        }
        self.pattern = places.collect();
        self.positions = minimum_degree(size, &self.pattern).unwrap_or_else(|| (0..size).collect());
        let mut by_rows = vec![Vec::new(); size];
        for (number, &(i, j)) in self.pattern.iter().enumerate() {
            let (i, j) = (self.positions[i], self.positions[j]);
            by_rows[i.max(j)].push((i.min(j), number));
        }
        self.lower.clear();
        by_rows.into_iter().for_each(|row| self.lower.push_row(row));
        self.is_too_large = !self.find_rows(most_entries);
        if !self.is_too_large {
            self.place_columns();
        }
        !self.is_too_large
    }

    /// A row of L has the columns on the paths of the elimination tree from those of the matrix up to that row.
    fn find_rows(&mut self, most_entries: usize) -> bool {
        let size = self.positions.len();
        let (mut parents, mut seen_in, mut reach) = (vec![NONE; size], vec![NONE; size], Vec::new());
        self.rows.clear();
        for (row, entries) in self.lower.rows().enumerate() {
            seen_in[row] = row;
            for &(mut column, _) in entries {
                let start = reach.len();
                while seen_in[column] != row {
                    seen_in[column] = row;
                    reach.push(column);
                    parents[column] = parents[column].min(row);
                    column = parents[column];
                }
                reach[start..].reverse();
            }
            self.rows.push_row(reach.drain(..).rev().map(|column| (column, NONE)));
            if self.rows.entry_count() > most_entries {
                return false;
            }
        }
        true
    }

    fn place_columns(&mut self) {
        let size = self.positions.len();
        refill(&mut self.starts, size + 1, 0);
        self.rows.rows().flatten().for_each(|&(column, _)| self.starts[column + 1] += 1);
        self.products = self.starts.iter().map(|&length| (length * (length + 3) / 2) as u64).sum();
        (0..size).for_each(|column| self.starts[column + 1] += self.starts[column]);
        refill(&mut self.columns, self.rows.entry_count(), (0, 0.0));
        let mut next = self.starts.clone();
        for row in 0..size {
            for (column, place) in self.rows.row_mut(row) {
                (*place, self.columns[next[*column]].0) = (next[*column], row);
                next[*column] += 1;
            }
        }
    }

    /// The entries of L beside the diagonal: those in the row of a row of the matrix, and those in its column.
    pub fn counts(&self, row: usize) -> [usize; 2] {
        let position = self.positions[row];
        [self.rows.row(position).len(), self.starts[position + 1] - self.starts[position]]
    }

    pub fn entry_count(&self) -> usize {
        self.columns.len()
    }

    /// Factors the analysed matrix with these entries, which are in its order.
    pub fn factor(
        &mut self,
        diagonal: impl Iterator<Item = f64>,
        below: impl Iterator<Item = f64>,
        pivots: Pivots,
    ) -> bool {
        let size = self.positions.len();
        refill(&mut self.diagonal, size, 0.0);
        diagonal.zip(&self.positions).for_each(|(entry, &position)| self.diagonal[position] = entry);
        self.values.clear();
        self.values.extend(below);
        refill(&mut self.scratch, size, 0.0);
        for row in 0..size {
            self.lower.row(row).iter().for_each(|&(column, number)| self.scratch[column] = self.values[number]);
            let mut pivot = self.diagonal[row];
            for &(column, place) in self.rows.row(row) {
                let entry = std::mem::take(&mut self.scratch[column]) / self.diagonal[column];
                add_sparse_multiple(&mut self.scratch, -entry, &self.columns[self.starts[column]..place]);
                self.columns[place].1 = entry;
                pivot -= entry * entry;
            }
            let Some(root) = pivots.root(self.diagonal[row], pivot) else { return false };
            self.diagonal[row] = root;
        }
        true
    }

    /// Solves L L' x = b in place. Both are in the order of elimination.
    pub fn solve(&self, x: &mut [f64]) {
        let column = |k: usize| &self.columns[self.starts[k]..self.starts[k + 1]];
        for k in 0..x.len() {
            x[k] /= self.diagonal[k];
            let known = x[k];
            add_sparse_multiple(x, -known, column(k));
        }
        for k in (0..x.len()).rev() {
            x[k] = (x[k] - sparse_dot(column(k), x)) / self.diagonal[k];
        }
    }
}
