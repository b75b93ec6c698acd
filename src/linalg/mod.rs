//! Matrices, and the floating-point operations that proofs and guesses share.
//!
//! They are written here because a search solves millions of systems of a few dozen unknowns: each must
//! reuse its storage, and the error bounds must know the exact order of operations.

mod cholesky;
mod dense;
mod dense_cholesky;
mod exact;
mod pivots;
mod sparse;
mod sparse_cholesky;
mod symmetric;

pub(crate) use cholesky::{Cholesky, Neighbours};
pub(crate) use dense::{Dense, add_multiple, dot, power_of_two, refill};
pub(crate) use dense_cholesky::{cholesky, cholesky_solve};
pub(crate) use exact::{Combination, add_combination};
pub(crate) use pivots::Pivots;
pub(crate) use sparse::{Sparse, add_like_terms, add_sparse_multiple, sparse_dot};
pub(crate) use symmetric::Symmetric;

/// Steps that need a dense system of more unknowns than this are left out.
pub(crate) const MOST_DENSE: usize = 1200;
/// A sum of products of two numbers below this size cannot overflow.
pub(crate) const LARGEST_FACTOR: f64 = 1e100;
/// Far more than all that underflow can lose in such a sum.
pub(crate) const UNDERFLOW: f64 = 1e-200;
