//! **Theorem.** Gaussian elimination in intervals encloses that of each real system in them. If no pivot holds 0,
//! each real matrix has full column rank, and the result holds the solution of each system that has one.

use crate::interval::Interval;
use crate::linalg::{Dense, refill};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::proof) enum Elimination {
    /// Some column has no pivot that excludes 0.
    Failed,
    Enclosed,
    /// An equation that gave no pivot cannot hold.
    Inconsistent,
}

/// Solves `A x = b`, where `b` is the last column of `system`.
pub(in crate::proof) fn solve_by_lu(system: &mut Dense<Interval>, x: &mut Vec<Interval>) -> Elimination {
    let n = system.columns - 1;
    for k in 0..n {
        let best = (k..system.rows).max_by(|&a, &b| system[(a, k)].mig().total_cmp(&system[(b, k)].mig()));
        let Some(best) = best.filter(|&best| !system[(best, k)].contains(0.0)) else { return Elimination::Failed };
        system.swap_rows(k, best);
        for i in k + 1..system.rows {
            let [row, pivot] = system.two_rows(i, k);
            if !row[k].is_zero() {
                let factor = row[k] / pivot[k];
                (k + 1..=n).filter(|&j| !pivot[j].is_zero()).for_each(|j| row[j] -= factor * pivot[j]);
            }
        }
    }
    refill(x, n, Interval::ENTIRE);
    for k in (0..n).rev() {
        let row = system.row(k);
        x[k] = (k + 1..n).fold(row[n], |rest, j| rest - row[j] * x[j]) / row[k];
    }
    if (n..system.rows).all(|i| system[(i, n)].contains(0.0)) {
        Elimination::Enclosed
    } else {
        Elimination::Inconsistent
    }
}
