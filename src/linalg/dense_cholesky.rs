//! The Cholesky factorization of a dense matrix. A proof of definiteness rests on its rounding errors.

use super::{Dense, Pivots, add_multiple, dot};

/// Replaces the lower triangle of a symmetric matrix by L with L L' = `matrix`, if it is definite.
pub(crate) fn cholesky(matrix: &mut Dense<f64>, pivots: Pivots) -> bool {
    for i in 0..matrix.rows {
        let first = matrix.row(i)[..i].iter().position(|&entry| entry != 0.0).unwrap_or(i);
        for j in first..i {
            let [row, above] = matrix.two_rows(i, j);
            row[j] = (row[j] - dot(&row[first..j], &above[first..j])) / above[j];
        }
        let row = matrix.row_mut(i);
        let Some(root) = pivots.root(row[i], row[i] - dot(&row[first..i], &row[first..i])) else { return false };
        row[i] = root;
    }
    true
}

pub(crate) fn cholesky_solve(factor: &Dense<f64>, x: &mut [f64]) {
    for i in 0..factor.rows {
        x[i] = (x[i] - dot(&factor.row(i)[..i], x)) / factor[(i, i)];
    }
    for i in (0..factor.rows).rev() {
        x[i] /= factor[(i, i)];
        let known = x[i];
        add_multiple(&mut x[..i], -known, factor.row(i));
    }
}
