//! Standard output, standard error and the exit status. No write may panic.

use std::env;
use std::io::{self, IsTerminal, Write};

use crate::api::Failure;
use crate::report::harmless;
use crate::syntax::Messages;

/// The status with which a process ends.
pub(super) type Exit = u8;

pub(super) const EXIT_SUCCESS: Exit = 0;
const EXIT_FILE: Exit = 1;
const EXIT_USAGE: Exit = 2;
/// The gap is still open.
pub(super) const EXIT_OPEN: Exit = 3;

/// Tells the user, and gives the exit status.
pub(super) fn complain(failure: Failure) -> Exit {
    match &failure {
        Failure::Model(messages) => show(messages),
        Failure::File(message) | Failure::Usage(message) => tell(&format!("error: {}\n", harmless(message))),
    }
    if matches!(failure, Failure::Usage(_)) { EXIT_USAGE } else { EXIT_FILE }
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
