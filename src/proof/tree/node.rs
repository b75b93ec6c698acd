//! A box that a [`Frontier`](super::Frontier) has handed out, and still counts.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::region::{Excluded, Region};

/// It cannot be cloned or made. Until it is given back to a frontier, its claim counts in the lower bound. So a node
/// that is dropped keeps the gap open, and can never give a false result.
pub(crate) struct Node {
    pub(super) region: Region,
    pub(super) claim: Arc<Claim>,
}

/// Why a node needs no more work.
#[derive(Debug)]
pub(crate) enum Finished {
    Excluded(Excluded),
    /// Its bound is good enough, and goes on counting.
    Closed,
}

/// The lower bound with which a node was handed out, or a NaN once it is back. Nodes move between threads, which meet
/// before any bound is read.
pub(super) struct Claim(AtomicU64);

impl Claim {
    pub fn settled() -> Self {
        Self(f64::NAN.to_bits().into())
    }

    pub fn stake(&self, lower: f64) {
        self.0.store(lower.to_bits(), Relaxed);
    }

    pub fn settle(&self) {
        self.stake(f64::NAN);
    }

    /// `None` if it is settled.
    pub fn lower(&self) -> Option<f64> {
        Some(f64::from_bits(self.0.load(Relaxed))).filter(|lower| !lower.is_nan())
    }
}

impl From<Excluded> for Finished {
    fn from(proof: Excluded) -> Self {
        Self::Excluded(proof)
    }
}

impl Deref for Node {
    type Target = Region;
    #[inline]
    fn deref(&self) -> &Region {
        &self.region
    }
}

impl DerefMut for Node {
    #[inline]
    fn deref_mut(&mut self) -> &mut Region {
        &mut self.region
    }
}
