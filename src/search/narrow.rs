//! What the search has discarded by a margin of rounding size. Rounded data may have cost a better point there.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The least lower bound of a box that has lost points by such a margin. Clones share it.
#[derive(Clone)]
pub(super) struct NarrowDiscards(Arc<AtomicU64>);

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
