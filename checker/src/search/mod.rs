//! The lower bound: a tree of boxes, and the steps that narrow and bound each.
//!
//! The *goal* is the objective, or for a supremum its negative. A point *counts* if it is feasible and its goal is at
//! most every cutoff. Each step keeps every point of its box that counts. So no feasible point has a goal below both
//! the lowest cutoff and the lowest bound of a leaf.
//!
//! A step is never wrong. One that does not fit its box is only of no use, and then the bound falls short of the claim.

mod cuts;
mod duality;
mod order;
mod propagate;
mod region;
mod step;
mod tree;

pub use tree::{LowerBound, Space, Tree};
