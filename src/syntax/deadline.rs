//! Lets another thread end the reading of a model.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::Diagnostic;

/// The time at which a reader gives up. There is none until one of its clones is set.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deadline(Arc<OnceLock<Instant>>);

impl Deadline {
    /// Only the first call counts.
    pub fn set(&self, time: Instant) {
        self.0.get_or_init(|| time);
    }

    /// While it is not set this reads no clock, so the innermost loops can ask.
    pub fn has_passed(&self) -> bool {
        self.0.get().is_some_and(|&time| Instant::now() >= time)
    }

    pub fn check(&self) -> Result<(), Diagnostic> {
        if self.has_passed() { Err(cut_short()) } else { Ok(()) }
    }
}

#[cold]
fn cut_short() -> Diagnostic {
    Diagnostic::error("the time limit or a signal has ended the script before it was finished")
}
