//! Proofs that a feasible point exists: [`crate::guess`] prepares a point, and [`crate::proof`] checks it.

mod bracket;
mod degenerate;
mod fixed_integers;
mod prover;
mod shrink;
#[cfg(test)]
mod tests;

pub(crate) use fixed_integers::Completion;
pub(crate) use prover::{Effort, Prover};
pub(crate) use shrink::shrunk;
