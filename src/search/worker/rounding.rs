//! Signs of rounded data that a search meets on its way.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::incumbent::{Incumbent, LOOKS_FEASIBLE};
use crate::guess::LocalSolution;

/// An objective is clearly below a bound if it is lower by this share of it, and by more than its own sensitivity.
pub(in crate::search) const CLEARLY: f64 = 1e-5;

/// The least lower bound of a box that has lost points by such a margin. Clones share it.
#[derive(Clone)]
pub(in crate::search) struct NarrowDiscards(Arc<AtomicU64>);

impl Default for NarrowDiscards {
    fn default() -> Self {
        Self(Arc::new(f64::INFINITY.to_bits().into()))
    }
}

impl NarrowDiscards {
    pub fn note(&self, lower: f64) {
        self.0.update(Relaxed, Relaxed, |bits| f64::from_bits(bits).min(lower).to_bits());
    }

    /// Infinite if there was none.
    pub fn lower(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }
}

/// The largest objective that is clearly below the bound of a result.
pub(in crate::search) fn clearly_below(bound: f64) -> f64 {
    if bound.is_finite() { bound - CLEARLY * bound.abs().max(1.0) } else { bound }
}

pub(in crate::search) fn is_clearly_below(objective: f64, bound: f64) -> bool {
    objective < clearly_below(bound)
}

/// A local solution that looks feasible, and is clearly better than the best proven point.
pub(in crate::search) fn unproven_hint(incumbent: &Incumbent) -> Option<LocalSolution> {
    let bound = incumbent.closing_bound();
    let is_better =
        |objective: f64| bound == f64::INFINITY || objective < bound - CLEARLY * bound.abs().max(incumbent.unit());
    let best = incumbent.best();
    best.local.as_ref().filter(|local| local.violation <= LOOKS_FEASIBLE && is_better(local.objective)).cloned()
}
