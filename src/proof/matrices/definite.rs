//! Positive definiteness of symmetric matrices.

use crate::interval::Interval;
use crate::linalg::{Cholesky, LARGEST_FACTOR, Neighbours, Pivots, Symmetric, UNDERFLOW};

/// **Theorem** (Demmel 1989). With the unit roundoff u, a Cholesky factorization that runs to its end has
/// L L' = A + E. If row i of L has r entries, |E_ij| is at most about (r + 1) u sqrt(A_ii A_jj), and E has entries
/// only where L or L' has.
///
/// Let row i of E have c entries. Then x'Ex is at most the sum of c (r + 1) u A_ii x_i^2. If a matrix with its diagonal
/// lowered by more than that can be factored, it is positive definite itself.
///
/// The matrix is made of the rows and columns for which `diagonal` gives an entry, with that on the diagonal.
pub(in crate::proof) fn is_proven_definite(
    factor: &mut Cholesky,
    matrix: &Symmetric<f64>,
    diagonal: impl Fn(usize) -> Option<f64>,
) -> bool {
    let lowered = |i: usize, neighbours: Neighbours| {
        let error_share = ((neighbours.in_row + 3) * (neighbours.in_row_and_column + 2)) as f64 * f64::EPSILON;
        let entry = diagonal(i)?;
        Some(if entry < LARGEST_FACTOR && error_share < 0.5 { entry * (1.0 - error_share) - UNDERFLOW } else { -1.0 })
    };
    factor.factor(matrix, lowered, Pivots::MustBePositive)
}

/// **Theorem.** Let M be the midpoint of an interval matrix, with the radii of each row taken off its diagonal.
/// Then x'Mx <= x'Ax for every x and every symmetric A in the interval matrix, since 2|ab| <= a^2 + b^2.
///
/// `None` if an entry is so large that products of entries could overflow.
pub(in crate::proof) fn least_matrix(matrix: &Symmetric<Interval>, least: &mut Symmetric<f64>) -> Option<()> {
    least.map_from(matrix, Interval::lo, Interval::mid);
    for (i, j, entry) in matrix.below() {
        (entry.mag() < LARGEST_FACTOR).then_some(())?;
        let radius = (entry - entry.mid()).mag();
        for k in [i, j].into_iter().filter(|_| radius != 0.0) {
            least.diagonal[k] = (least.diagonal[k] - radius).next_down();
        }
    }
    least.diagonal.iter().all(|entry| entry.abs() < LARGEST_FACTOR).then_some(())
}

/// Whether every symmetric member is proven to be positive definite.
pub(in crate::proof) fn are_all_definite(factor: &mut Cholesky, matrix: &Symmetric<Interval>) -> bool {
    let mut least = Symmetric::default();
    least_matrix(matrix, &mut least).is_some() && is_proven_definite(factor, &least, |i| Some(least.diagonal[i]))
}
