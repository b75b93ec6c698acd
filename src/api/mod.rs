//! The public interface. What is public has to keep working, so it is small.
//!
//! Whatever computes with floating-point numbers here, if only to compare or print them, does so `in_default_mode`.

mod blueprint;
mod builder;
mod expression;
mod kernel;
mod model;
mod options;
mod solution;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests;
mod watchdog;

pub use blueprint::Blueprint;
pub use builder::ModelBuilder;
pub use expression::{Expression, Operand, Relation};
pub use kernel::Kernel;
pub use model::{Model, Progress};
pub use options::Options;
pub use solution::Solution;
pub(crate) use watchdog::{SEARCH_STACK_BYTES, supervise, watch_over};
