//! The link between a running search and whoever waits for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::{Cause, Outcome};
use crate::kernel::Stop;

/// Lets another thread stop a search and read its latest valid result.
#[derive(Debug, Default)]
pub(crate) struct Monitor {
    cancelled: Arc<AtomicBool>,
    latest: Mutex<Option<Outcome>>,
    is_held: AtomicBool,
}

/// While it lives, the search has something to save or other machines to call off.
pub(super) struct Hold<'a>(&'a Monitor);

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        self.0.is_held.store(false, Ordering::Relaxed);
    }
}

impl Monitor {
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the search has to be waited for, however late it is.
    pub fn is_held(&self) -> bool {
        self.is_held.load(Ordering::Relaxed)
    }

    pub(super) fn hold(&self) -> Hold<'_> {
        self.is_held.store(true, Ordering::Relaxed);
        Hold(self)
    }

    /// Why a search was told to stop.
    pub fn cause_of_stop(&self) -> Cause {
        if self.cancelled.load(Ordering::Relaxed) { Cause::Interrupted } else { Cause::Time }
    }

    /// The result if the search were stopped now. It is renewed several times a second.
    pub fn latest(&self) -> Option<Outcome> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn stop(&self, deadline: Option<Instant>) -> Stop {
        Stop { is_cancelled: self.cancelled.clone(), deadline }
    }

    pub(super) fn publish(&self, outcome: Outcome) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
    }
}
