//! The boxes of the search, and the only ways to change, split and keep one.

pub(super) mod cutoff;
pub(super) mod region;
pub(super) mod saved;
pub(super) mod store;

pub(crate) use cutoff::Cutoff;
pub(crate) use region::{End, Excluded, Gap, Region, Split, Verdict};
pub(crate) use store::{Store, Stored};
