//! What holds at every feasible point, by exact reasoning on expressions.

mod facts;
mod polynomial;
mod rules;
mod unfold;

pub use facts::Facts;
pub use polynomial::{Budget, Echelon, Polynomial};
pub use unfold::Unfolding;
