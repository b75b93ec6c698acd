//! Theorems on interval matrices: definiteness, elimination and the Newton step.

pub(super) mod definite;
pub(super) mod gauss_seidel;
pub(super) mod interval_lu;

pub(crate) use gauss_seidel::{NewtonGuess, NewtonSystem};
