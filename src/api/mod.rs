//! The public interface, and the one way to run a search that every client shares.
//! What is public has to keep working, so it is small.
//!
//! Whatever computes with floating-point numbers here, if only to compare or print them, does so `in_default_mode`.

mod build;
pub mod embedded;
mod epilogue;
mod failure;
mod files;
mod kernel;
mod model;
mod options;
mod run;
mod session;
mod solution;
mod solve;
mod solver;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests;
pub(crate) mod values;
mod watchdog;

pub use build::{Expression, ModelBuilder, Operand, Relation};
pub(crate) use failure::{Failure, attempt};
pub(crate) use files::{Files, check_replaceable, is_same_file, write_whole};
pub use kernel::Kernel;
pub use model::Model;
pub use options::Options;
pub(crate) use run::Run;
pub(crate) use solution::Format;
pub use solution::Solution;
pub use solve::{Error, Progress};
pub use solver::Solver;
