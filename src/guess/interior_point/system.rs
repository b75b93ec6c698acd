//! The linear system of a Newton step: with the Hessian H, the Jacobian J and the softness S of the rows,
//!
//! ```text
//! H dx + J' y = a
//! J dx -  S y = b
//! ```
//!
//! The step is one of descent if H + J' S^-1 J is definite. A small system factors that matrix. A large one is factored
//! as it stands, with pivoting, and has the same test in its inertia.

use feral::symbolic::OrderingMethod;
use feral::{CscMatrix, FactorStatus, RefineOptions, Solver};

use super::settings::*;
use crate::linalg::{Dense, Pivots, Sparse, add_sparse_multiple, cholesky, cholesky_solve, sparse_dot};

#[derive(Default)]
pub(super) struct System {
    /// The lower triangle of H. Each row ends with its diagonal entry.
    pub hessian: Sparse<f64>,
    /// Both keep their pattern.
    pub jacobian: Sparse<f64>,
    pub softness: Vec<f64>,
    folded: Dense<f64>,
    factor: Dense<f64>,
    augmented: Option<Box<Augmented>>,
    pub work: u64,
}

struct Augmented {
    matrix: CscMatrix,
    /// Where `matrix` has each entry of the Hessian, the Jacobian and the softness.
    positions: Vec<usize>,
    solver: Solver,
}

/// The storage is not worth copying.
impl Clone for System {
    fn clone(&self) -> Self {
        Self { work: self.work, ..Self::default() }
    }
}

impl System {
    /// Whether folding costs more than pivoting.
    fn is_large(&self) -> bool {
        let n = self.hessian.row_count();
        let entries = self.hessian.entry_count() + self.jacobian.entry_count();
        let folding: usize = self.jacobian.rows().map(|row| row.len().pow(2)).sum();
        let pivoting = PIVOTING_WORK.0 * (n + self.jacobian.row_count()) + PIVOTING_WORK.1 * entries;
        n > MOST_FOLDED || (n > ALWAYS_FOLDED && n * n * (3 + n / 16) + folding > pivoting)
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let n = self.hessian.row_count();
        let rows = self.hessian.rows().chain(self.jacobian.rows()).enumerate();
        let entries = rows.flat_map(|(i, row)| row.iter().map(move |&(j, entry)| (i, j, entry)));
        entries.chain((n..).zip(&self.softness).map(|(i, softness)| (i, i, -softness)))
    }

    /// Needs the patterns of H and J.
    pub fn choose_form(&mut self) {
        if self.folded.rows == 0 && self.augmented.is_none() && self.is_large() {
            self.softness.resize(self.jacobian.row_count(), 0.0);
            self.augmented = Some(Box::new(self.lay_out()));
        }
    }

    pub fn is_pivoted(&self) -> bool {
        self.augmented.is_some()
    }

    /// Takes in new entries.
    pub fn load(&mut self) {
        if let Some(mut augmented) = self.augmented.take() {
            let entries = self.entries().zip(&augmented.positions);
            entries.for_each(|((.., entry), &position)| augmented.matrix.values[position] = entry);
            self.augmented = Some(augmented);
        } else {
            self.fold();
        }
    }

    fn lay_out(&self) -> Augmented {
        let n = self.hessian.row_count() + self.jacobian.row_count();
        let mut places: Vec<_> = self.entries().enumerate().map(|(number, (i, j, _))| (j, i, number)).collect();
        places.sort_unstable();
        let mut positions = vec![0; places.len()];
        places.iter().enumerate().for_each(|(position, &(.., number))| positions[number] = position);
        let matrix = CscMatrix {
            n,
            col_ptr: (0..=n).map(|column| places.partition_point(|place| place.0 < column)).collect(),
            row_idx: places.iter().map(|place| place.1).collect(),
            values: vec![0.0; places.len()],
        };
        Augmented { matrix, positions, solver: Solver::new().with_parallel(false).with_ordering(OrderingMethod::Amd) }
    }

    fn fold(&mut self) {
        let n = self.hessian.row_count();
        self.folded.reset(n, n, 0.0);
        for (i, row) in self.hessian.rows().enumerate() {
            row.iter().for_each(|&(j, entry)| self.folded[(i, j)] = entry);
        }
        for (row, softness) in self.jacobian.rows().zip(&self.softness) {
            for (last, &(i, slope)) in row.iter().enumerate() {
                add_sparse_multiple(self.folded.row_mut(i), slope / softness, &row[..=last]);
            }
            self.work += (row.len() * (10 + row.len())) as u64;
        }
    }

    /// Factors the system with `ridge(i)` added to the diagonal of H. Says whether it gives a step of descent.
    pub fn factor(&mut self, ridge: impl Fn(usize) -> f64) -> bool {
        let n = self.hessian.row_count();
        let Some(Augmented { matrix, solver, .. }) = self.augmented.as_deref_mut() else {
            self.factor.copy_from(&self.folded);
            (0..n).for_each(|i| self.factor[(i, i)] = self.factor[(i, i)] * (1.0 + RELATIVE_RIDGE) + ridge(i));
            self.work += (n * n * (5 + n / 16)) as u64;
            return cholesky(&mut self.factor, Pivots::MustBePositive);
        };
        for (i, row) in self.hessian.rows().enumerate() {
            matrix.values[matrix.col_ptr[i]] = row[row.len() - 1].1 + ridge(i);
        }
        let status = solver.factor(matrix, None);
        let entries = solver.last_factor_stats().map_or(matrix.nnz(), |stats| stats.nnz_l);
        self.work += (PIVOTING_WORK.0 * matrix.n + entries * (30 + entries / matrix.n / 2) + 40 * matrix.nnz()) as u64;
        matches!(status, FactorStatus::Success) && solver.inertia().is_some_and(|inertia| inertia.positive >= n)
    }

    /// Turns a into dx, and b into y.
    pub fn solve(&mut self, a: &mut [f64], b: &mut [f64]) -> Option<()> {
        if let Some(Augmented { matrix, solver, .. }) = self.augmented.as_deref() {
            let refinement = RefineOptions::with_max_steps(REFINEMENTS);
            let solution = solver.solve_refined_opts(matrix, &[&*a, &*b].concat(), refinement).ok()?;
            a.copy_from_slice(&solution[..a.len()]);
            b.copy_from_slice(&solution[a.len()..]);
            self.work += (200 * matrix.n + 10 * matrix.nnz()) as u64;
            return Some(());
        }
        let rows = || self.jacobian.rows().zip(&self.softness);
        rows().zip(&*b).for_each(|((row, softness), b)| add_sparse_multiple(a, b / softness, row));
        cholesky_solve(&self.factor, a);
        rows().zip(b).for_each(|((row, softness), b)| *b = (sparse_dot(row, a) - *b) / softness);
        Some(())
    }
}
