//! Turns the state of a search into an [`Outcome`](super::Outcome), in the terms of the problem as written.

mod clusters;
mod estimates;
pub(super) mod evidence;
mod finish;
pub(super) mod minimizers;
mod obstacles;
pub(super) mod snapshot;
mod solutions;
