//! The boxes of the search, and the only ways to change, split and keep one.

mod cover;
mod cutoff;
mod frontier;
mod node;
mod queue;
pub(super) mod region;
mod sharing;
mod store;

pub(crate) use cover::Cover;
pub(crate) use cutoff::Cutoff;
pub(crate) use frontier::{Frontier, LowerBound, Saved, SecondStart};
pub(crate) use node::{Finished, Node};
pub(crate) use queue::Queue;
pub(crate) use region::{End, Excluded, Gap, Keeps, Region, Split, Verdict};
