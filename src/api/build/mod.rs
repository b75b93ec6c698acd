//! Models that a program builds. Rust's operators and Python's lists both fill one `Assembly`.

mod assembly;
mod blueprint;
mod builder;
mod expression;

pub use blueprint::Blueprint;
pub use builder::ModelBuilder;
pub use expression::{Expression, Operand, Relation};
