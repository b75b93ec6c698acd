//! The public interface. What is public has to keep working, so it is small.

mod blueprint;
mod builder;
mod expression;
mod kernel;
mod model;
mod options;
mod solution;
mod watchdog;

pub use blueprint::Blueprint;
pub use builder::ModelBuilder;
pub use expression::{Expression, Operand, Relation};
pub use kernel::Kernel;
pub use model::{Model, Progress};
pub use options::Options;
pub use solution::Solution;
pub(crate) use watchdog::{SEARCH_STACK_BYTES, supervise};
