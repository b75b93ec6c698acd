//! Sparse elimination that picks a regular square part out of any rows.
//!
//! It is written here because a warm start offers rows that may be dependent, and the crates need a regular matrix.
//!
//! Each chosen row takes the place of the column of its pivot. The other places keep rows of the identity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::linalg::{Sparse, add_sparse_multiple, refill, sparse_dot};

/// A pivot has at least this share of the largest entry of its row. One that is alone in its column causes no growth,
/// and needs only the next share.
const PIVOT_SHARE: f64 = 0.1;
const LONE_PIVOT_SHARE: f64 = 0.01;
/// A smaller result of a subtraction is 0.
const NEGLIGIBLE: f64 = 1e-14;
const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Pivot {
    row: usize,
    column: usize,
    value: f64,
}

#[derive(Clone, Default)]
pub(super) struct Lu {
    pivots: Vec<Pivot>,
    /// For each row, its entries in the columns that may have no pivot.
    held: Sparse<f64>,
    /// For each pivot, the multiples of its row that were taken off later ones, and the rest of that row.
    lower: Sparse<f64>,
    upper: Sparse<f64>,
    /// The part that is still to be eliminated. A column may list rows that have left it.
    rows: Vec<Vec<(usize, f64)>>,
    columns: Vec<Vec<usize>>,
    counts: Vec<usize>,
    lone_columns: Vec<usize>,
    shortest_rows: BinaryHeap<Reverse<(usize, usize)>>,
    /// For each column, where the row at hand has it. Afterwards for each row, its place.
    positions: Vec<usize>,
    multiples: Vec<(usize, f64)>,
    pub work: u64,
}

fn largest(row: &[(usize, f64)]) -> f64 {
    row.iter().map(|(_, entry)| entry.abs()).fold(0.0, f64::max)
}

impl Lu {
    /// Becomes the identity.
    pub fn clear(&mut self) {
        self.pivots.clear();
        [&mut self.held, &mut self.lower, &mut self.upper].into_iter().for_each(Sparse::clear);
    }

    /// Leaves out each row in which elimination leaves no entry of `least_pivot`.
    pub fn factor<'a>(
        &mut self,
        size: usize,
        rows: impl ExactSizeIterator<Item = &'a [(usize, f64)]>,
        may_pivot: impl Fn(usize) -> bool,
        least_pivot: f64,
    ) {
        let count = rows.len();
        self.load(size, rows, may_pivot);
        while let Some((row, position)) = self.lone_pivot(least_pivot).or_else(|| self.short_pivot(least_pivot)) {
            self.eliminate(row, position);
        }
        refill(&mut self.positions, count, NONE);
        self.pivots.iter().for_each(|pivot| self.positions[pivot.row] = pivot.column);
        for (k, pivot) in self.pivots.iter().enumerate() {
            for multiple in self.lower.row_mut(k) {
                let place = self.positions[multiple.0];
                *multiple = if place == NONE { (pivot.column, 0.0) } else { (place, multiple.1) };
            }
        }
        self.work += (4 * size + 40 * count + 12 * self.entry_count()) as u64;
    }

    fn load<'a>(
        &mut self,
        size: usize,
        rows: impl ExactSizeIterator<Item = &'a [(usize, f64)]>,
        may_pivot: impl Fn(usize) -> bool,
    ) {
        self.clear();
        self.rows.resize_with(self.rows.len().max(rows.len()), Vec::new);
        self.columns.resize_with(size, Vec::new);
        self.columns.iter_mut().for_each(Vec::clear);
        self.shortest_rows.clear();
        for (row, entries) in rows.enumerate() {
            self.held.push_row(entries.iter().copied().filter(|&(column, _)| !may_pivot(column)));
            self.rows[row].clear();
            self.rows[row].extend(entries.iter().filter(|&&(column, _)| may_pivot(column)));
            self.rows[row].iter().for_each(|&(column, _)| self.columns[column].push(row));
            self.shortest_rows.push(Reverse((self.rows[row].len(), row)));
        }
        self.counts.clear();
        self.counts.extend(self.columns.iter().map(Vec::len));
        self.lone_columns.clear();
        self.lone_columns.extend((0..size).filter(|&column| self.counts[column] == 1));
        refill(&mut self.positions, size, NONE);
    }

    fn position(&self, row: usize, column: usize) -> Option<usize> {
        self.rows[row].iter().position(|entry| entry.0 == column)
    }

    /// An entry that is alone in its column, as a row and a position in it.
    fn lone_pivot(&mut self, least_pivot: f64) -> Option<(usize, usize)> {
        while let Some(column) = self.lone_columns.pop() {
            let mut rows = self.columns[column].iter().filter(|_| self.counts[column] == 1);
            if let Some((row, position)) = rows.find_map(|&row| Some((row, self.position(row, column)?)))
                && self.rows[row][position].1.abs() >= least_pivot.max(LONE_PIVOT_SHARE * largest(&self.rows[row]))
            {
                return Some((row, position));
            }
        }
        None
    }

    /// In the shortest row, the large entry with the shortest column.
    fn short_pivot(&mut self, least_pivot: f64) -> Option<(usize, usize)> {
        while let Some(Reverse((length, row))) = self.shortest_rows.pop() {
            let entries = &self.rows[row];
            if entries.len() != length {
                continue;
            }
            let enough = least_pivot.max(PIVOT_SHARE * largest(entries));
            let large = (0..length).filter(|&position| entries[position].1.abs() >= enough);
            match large.min_by_key(|&position| self.counts[entries[position].0]) {
                Some(position) => return Some((row, position)),
                None => self.remove_row(row),
            }
        }
        None
    }

    fn remove_row(&mut self, row: usize) {
        for (column, _) in self.rows[row].drain(..) {
            self.counts[column] -= 1;
            self.lone_columns.extend((self.counts[column] == 1).then_some(column));
        }
    }

    fn eliminate(&mut self, row: usize, position: usize) {
        let (column, value) = self.rows[row].swap_remove(position);
        self.pivots.push(Pivot { row, column, value });
        self.upper.push_row(self.rows[row].iter().copied());
        let others = std::mem::take(&mut self.columns[column]);
        for &other in others.iter().filter(|&&other| other != row) {
            let Some(position) = self.position(other, column) else { continue };
            let multiple = self.rows[other].swap_remove(position).1 / value;
            self.multiples.push((other, multiple));
            self.subtract_pivot_row(other, multiple);
            self.shortest_rows.push(Reverse((self.rows[other].len(), other)));
        }
        (self.columns[column], self.counts[column]) = (others, 0);
        self.lower.push_row(self.multiples.drain(..));
        self.remove_row(row);
    }

    fn subtract_pivot_row(&mut self, row: usize, multiple: f64) {
        let (entries, pivot_row) = (&mut self.rows[row], self.upper.row(self.pivots.len() - 1));
        self.work += (10 + 3 * entries.len() + 3 * pivot_row.len()) as u64;
        if pivot_row.is_empty() {
            return;
        }
        entries.iter().enumerate().for_each(|(position, &(column, _))| self.positions[column] = position);
        for &(column, entry) in pivot_row {
            if let Some(own) = entries.get_mut(self.positions[column]) {
                own.1 -= multiple * entry;
            } else {
                entries.push((column, -multiple * entry));
                self.columns[column].push(row);
                self.counts[column] += 1;
            }
        }
        entries.retain(|&(column, entry)| {
            self.positions[column] = NONE;
            let is_kept = entry.abs() > NEGLIGIBLE;
            self.counts[column] -= usize::from(!is_kept);
            is_kept
        });
    }

    /// The chosen rows, each with its place.
    pub fn chosen(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.pivots.iter().map(|pivot| (pivot.row, pivot.column))
    }

    pub fn entry_count(&self) -> usize {
        self.pivots.len() + self.held.entry_count() + self.lower.entry_count() + self.upper.entry_count()
    }

    /// Turns the values of the rows, by their places, into those of the columns.
    pub fn solve(&self, x: &mut [f64]) {
        for (pivot, multiples) in self.pivots.iter().zip(self.lower.rows()) {
            let value = x[pivot.column] - sparse_dot(self.held.row(pivot.row), x);
            x[pivot.column] = value;
            add_sparse_multiple(x, -value, multiples);
        }
        for (pivot, rest) in self.pivots.iter().zip(self.upper.rows()).rev() {
            x[pivot.column] = (x[pivot.column] - sparse_dot(rest, x)) / pivot.value;
        }
    }

    /// Turns a row into the combination of the rows, by their places, that equals it.
    pub fn solve_transposed(&self, y: &mut [f64]) {
        for (pivot, rest) in self.pivots.iter().zip(self.upper.rows()) {
            if y[pivot.column] != 0.0 {
                let value = y[pivot.column] / pivot.value;
                y[pivot.column] = value;
                add_sparse_multiple(y, -value, rest);
            }
        }
        for (pivot, multiples) in self.pivots.iter().zip(self.lower.rows()).rev() {
            let value = y[pivot.column] - sparse_dot(multiples, y);
            y[pivot.column] = value;
            add_sparse_multiple(y, -value, self.held.row(pivot.row));
        }
    }
}
