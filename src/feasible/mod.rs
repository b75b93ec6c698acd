//! Proofs that a feasible point exists: [`crate::guess`] prepares a point, and [`crate::proof`] checks it.

mod bracket;
mod degenerate;
mod effort;
mod fixed_integers;
mod prover;
mod restrict;
mod shrink;
#[cfg(test)]
mod tests;

pub(crate) use effort::Effort;
pub(crate) use fixed_integers::Completion;
pub(crate) use prover::Prover;
pub(crate) use shrink::shrunk;
