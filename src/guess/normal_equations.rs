//! Least-squares and least-norm problems with a sparse matrix A, by the Cholesky factorization of A A'.

use crate::linalg::{Cholesky, Pivots, Sparse, Symmetric, add_sparse_multiple, dot};

/// Steps of inverse iteration.
const INVERSE_STEPS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct NormalEquations {
    /// A.
    pub rows: Sparse<f64>,
    columns: Sparse<f64>,
    gram: Symmetric<f64>,
    pub factor: Cholesky,
    work: u64,
}

impl NormalEquations {
    pub fn work(&self) -> u64 {
        self.work + self.factor.work
    }

    /// About the most entries that A A' can have, where A has so many `columns`.
    pub fn fill(&self, columns: usize) -> usize {
        let mut counts = vec![0_usize; columns];
        self.rows.rows().flatten().for_each(|&(column, _)| counts[column] += 1);
        counts.iter().map(|count| count * count).sum::<usize>().min(self.rows.row_count().pow(2)) / 2
    }

    /// Factors A A', where A has so many `columns`. `diagonal` may change each entry of the diagonal.
    pub fn factor(&mut self, columns: usize, diagonal: impl Fn(usize, f64) -> f64, pivots: Pivots) -> bool {
        self.columns.transpose_from(&self.rows, columns);
        let Some(products) = self.gram.become_gram(self.rows.row_count(), &self.columns, 0.0) else { return false };
        self.work += (50 + 3 * columns + 12 * self.rows.entry_count() + 4 * products) as u64;
        self.factor.factor(&self.gram, |row, _| Some(diagonal(row, self.gram.diagonal[row])), pivots)
    }

    /// The shortest x with A x = `right_side`.
    pub fn shortest_solution(&mut self, mut right_side: Vec<f64>) -> Vec<f64> {
        self.factor.solve(&mut right_side);
        let mut x = vec![0.0; self.columns.row_count()];
        self.rows.rows().zip(right_side).for_each(|(row, weight)| add_sparse_multiple(&mut x, weight, row));
        x
    }

    /// An estimate from above of the least eigenvalue of the factored matrix.
    pub fn least_eigenvalue(&mut self) -> f64 {
        let mut random = fastrand::Rng::with_seed(1);
        let mut vector: Vec<f64> = (0..self.rows.row_count()).map(|_| random.f64() - 0.5).collect();
        let mut length = dot(&vector, &vector).sqrt();
        for _ in 0..INVERSE_STEPS {
            vector.iter_mut().for_each(|entry| *entry /= length);
            self.factor.solve(&mut vector);
            length = dot(&vector, &vector).sqrt();
        }
        length.recip()
    }
}
