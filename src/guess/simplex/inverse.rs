//! The inverse of the matrix of the active constraints. Its column k is the move that raises the constraint in place k
//! by 1 and holds the others.
//!
//! A small one is kept entry by entry. A large one is a sparse factorization, with a factor for each later exchange.

use super::lu::Lu;
use super::{INACTIVE, NEGLIGIBLE};
use crate::linalg::{Dense, Sparse, add_multiple, add_sparse_multiple, dot, sparse_dot};

/// Up to this many columns the explicit form is the faster one.
const MOST_EXPLICIT: usize = 64;
/// It is factored anew after so many exchanges, or when their factors have this many times its own entries.
const MOST_UPDATES: usize = 100;
const MOST_GROWTH: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Inverse {
    size: usize,
    explicit: Dense<f64>,
    lu: Lu,
    /// For each exchange its place and pivot, and the rest of its combination.
    pivots: Vec<(usize, f64)>,
    updates: Sparse<f64>,
    work: u64,
}

/// Rewrites a combination of the active constraints for when the entering one, which is `combination`, takes `place`.
#[inline]
pub(super) fn change_basis(row: &mut [f64], place: usize, combination: &[f64]) {
    let own = row[place] / combination[place];
    if own != 0.0 {
        add_multiple(row, -own, combination);
        row[place] = own;
    }
}

impl Inverse {
    pub fn work(&self) -> u64 {
        self.work + self.lu.work
    }

    pub fn is_factored(&self) -> bool {
        self.size > MOST_EXPLICIT
    }

    pub fn is_stale(&self) -> bool {
        self.pivots.len() >= MOST_UPDATES
            || self.updates.entry_count() > MOST_GROWTH * (self.size + self.lu.entry_count())
    }

    /// Becomes the identity.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.pivots.clear();
        self.updates.clear();
        if self.is_factored() {
            self.lu.clear();
        } else {
            self.explicit.reset(size, size, 0.0);
            (0..size).for_each(|j| self.explicit[(j, j)] = 1.0);
            self.work += (size * size / 8) as u64;
        }
    }

    /// Starts the factored form from some of the `rows`, and gives those with their places.
    pub fn factor<'a>(
        &mut self,
        rows: impl ExactSizeIterator<Item = &'a [(usize, f64)]>,
        is_held: &[bool],
        least_pivot: f64,
    ) -> impl Iterator<Item = (usize, usize)> {
        self.reset(self.size);
        self.lu.factor(self.size, rows, |column| !is_held[column], least_pivot);
        self.lu.chosen()
    }

    fn count_solve(&mut self) {
        self.work += (self.size + 3 * self.lu.entry_count() + self.updates.entry_count()) as u64;
    }

    /// A row as a combination of the active constraints. `places` has those of the bounds.
    pub fn combine(&mut self, row: &[(usize, f64)], places: &[usize], combination: &mut [f64]) {
        combination.fill(0.0);
        if !self.is_factored() {
            for &(column, weight) in row {
                match places[column] {
                    INACTIVE => add_multiple(combination, weight, self.explicit.row(column)),
                    place => combination[place] += weight,
                }
            }
            return;
        }
        add_sparse_multiple(combination, 1.0, row);
        self.lu.solve_transposed(combination);
        for (&(place, pivot), rest) in self.pivots.iter().zip(self.updates.rows()) {
            let own = combination[place] / pivot;
            add_sparse_multiple(combination, -own, rest);
            combination[place] = own;
        }
        self.count_solve();
    }

    /// Column `place`.
    pub fn direction(&mut self, place: usize, direction: &mut [f64]) {
        if self.is_factored() {
            direction.fill(0.0);
            direction[place] = 1.0;
            self.solve_factored(direction);
        } else {
            direction.iter_mut().enumerate().for_each(|(j, entry)| *entry = self.explicit[(j, place)]);
        }
    }

    /// The point at which the active constraints have these `values`.
    pub fn solve(&mut self, values: &[f64], places: &[usize], point: &mut [f64]) {
        if self.is_factored() {
            point.copy_from_slice(values);
            return self.solve_factored(point);
        }
        for (j, entry) in point.iter_mut().enumerate() {
            *entry = if places[j] == INACTIVE { dot(self.explicit.row(j), values) } else { values[places[j]] };
        }
        self.work += (self.size * (10 + self.size / 4)) as u64;
    }

    fn solve_factored(&mut self, x: &mut [f64]) {
        for (&(place, pivot), rest) in self.pivots.iter().zip(self.updates.rows()).rev() {
            x[place] = (x[place] - sparse_dot(rest, x)) / pivot;
        }
        self.lu.solve(x);
        self.count_solve();
    }

    /// The `entering` constraint, which is `combination`, takes `place`, whose column is `direction`.
    pub fn exchange(&mut self, place: usize, entering: usize, combination: &[f64], direction: &[f64]) {
        if self.is_factored() {
            let rest =
                combination.iter().copied().enumerate().filter(|&(k, entry)| entry.abs() > NEGLIGIBLE && k != place);
            self.updates.push_row(rest);
            self.pivots.push((place, combination[place]));
            self.work += self.size as u64;
            return;
        }
        let (scale, mut changed) = (combination[place].recip(), 8);
        for (j, &along) in direction.iter().enumerate() {
            if along.abs() > NEGLIGIBLE {
                add_multiple(self.explicit.row_mut(j), -along * scale, combination);
                changed += 1;
            }
            self.explicit[(j, place)] = along * scale;
        }
        if entering < self.size {
            self.explicit.row_mut(entering).fill(0.0);
            self.explicit[(entering, place)] = 1.0;
        }
        self.work += (changed * (8 + self.size / 4)) as u64;
    }
}
