//! **Theorem** (Moore). The natural interval extension of a function on a box holds its value at every point of the
//! box where it is defined. It has no other premise.

use super::evaluation::Enclosure;
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{Cutoff, Verdict};

/// Excludes a region on which a row or a domain fails everywhere.
pub(crate) fn check_feasibility(enclosure: Enclosure) -> Verdict {
    exclude_unless(!enclosure.values().is_infeasible())
}

pub(crate) fn bound_objective(enclosure: Enclosure, cutoff: Cutoff) -> Verdict {
    let lower = enclosure.values().value(0).lo();
    enclosure.region.raise(lower, cutoff)
}
