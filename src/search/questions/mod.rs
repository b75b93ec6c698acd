//! What follows a search: why a model is infeasible, and whether its result hangs on rounded data.

pub(super) mod conflict;
pub(super) mod fragile;
pub(super) mod loosened;
