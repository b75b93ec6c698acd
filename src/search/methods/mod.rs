//! The strategies: the default method, and those of the paper.

pub(super) mod auto;
pub(super) mod paper;
pub(super) mod split;
