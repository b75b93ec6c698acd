//! What goes wrong around a search, and the guard that keeps a panic from costing its result.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use crate::syntax::Messages;

/// Takes warnings, from any thread. There may be none in them.
pub(super) type Warn = Arc<dyn Fn(&Messages) + Send + Sync>;

/// Why a run gave no result, or not all of it.
#[derive(Debug)]
pub enum Failure {
    /// The reader has refused the model.
    Model(Messages),
    /// Another file cannot be read or written.
    File(String),
    /// An option is wrong, or two do not go together.
    Usage(String),
}

impl From<Messages> for Failure {
    fn from(messages: Messages) -> Self {
        Self::Model(messages)
    }
}

/// Runs a step that follows the search. A panic in it becomes a message, so that the result is not lost with it.
/// `task` completes the words "cannot ...".
pub(super) fn contain<T>(task: &str, step: impl FnOnce() -> T) -> Result<T, String> {
    // Such a step only reads the result, or works on a copy, so a panic leaves that whole.
    panic::catch_unwind(AssertUnwindSafe(step)).map_err(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        format!("cannot {task}, by a fault in fjopt: {}", cause.unwrap_or("a panic"))
    })
}

/// The same for a step that writes an output.
pub(crate) fn attempt<T>(task: &str, step: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    contain(task, step).map_err(Failure::File)?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_after_the_search_becomes_a_failure() {
        let failure = attempt::<()>("draw the plot", || panic!("no axis {}", std::hint::black_box("y")));
        assert!(
            matches!(failure, Err(Failure::File(text)) if text.contains("draw the plot") && text.ends_with("axis y"))
        );
        assert!(contain::<()>("print", || panic!("broken")).is_err_and(|text| text.ends_with("broken")));
    }
}
