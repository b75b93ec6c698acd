//! Standard output, standard error and files, none of which may panic or be left half written.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use crate::report::harmless;
use crate::syntax::Messages;

/// The status with which a process ends.
pub(super) type Exit = u8;

pub(super) const EXIT_SUCCESS: Exit = 0;
const EXIT_FILE: Exit = 1;
const EXIT_USAGE: Exit = 2;
/// The gap is still open.
pub(super) const EXIT_OPEN: Exit = 3;

/// Takes warnings, from any thread. There may be none in them.
pub(super) type Warn = Arc<dyn Fn(&Messages) + Send + Sync>;

/// Why a command gave no result, or not all of it.
#[derive(Debug)]
pub enum Failure {
    /// The reader has refused the model.
    Model(Messages),
    /// Another file cannot be read or written.
    File(String),
    /// A mistake in the command line that only shows later.
    Usage(String),
}

impl From<Messages> for Failure {
    fn from(messages: Messages) -> Self {
        Self::Model(messages)
    }
}

impl Failure {
    /// Tells the user, and gives the exit status.
    pub(super) fn report(self) -> Exit {
        match &self {
            Self::Model(messages) => show(messages),
            Self::File(message) | Self::Usage(message) => tell(&format!("error: {}\n", harmless(message))),
        }
        if matches!(self, Self::Usage(_)) { EXIT_USAGE } else { EXIT_FILE }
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
pub(super) fn attempt<T>(task: &str, step: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    contain(task, step).map_err(Failure::File)?
}

/// Writes to standard output. A reader that has left, as `head` does, is no failure.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::File(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Whether standard error is a terminal that can colour and redraw a line.
pub(super) fn is_interactive() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub(super) fn show(messages: &Messages) {
    if !messages.is_empty() {
        tell(messages.render(is_interactive() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())));
    }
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
