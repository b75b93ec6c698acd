//! What a search can ask of its caller: a place for saves, and other machines.

use std::fmt::Debug;
use std::io::{self, Write};
use std::time::Duration;

/// Where a search writes itself.
pub(crate) trait SaveTarget: Debug + Send + Sync {
    /// The time from one save of a running search to the next.
    fn period(&self) -> Duration;

    /// Puts what `write` writes in the place of the last save. If that fails, the last one stays.
    fn replace(&self, write: &dyn Fn(&mut dyn Write) -> io::Result<()>);
}

/// Machines that can [work on](super::work_on) pieces of a search.
pub trait Cluster: Debug + Send + Sync {
    /// How many pieces it can work on at once, at present.
    fn slots(&self) -> usize;

    /// If it is known to grow with its load: the work on each machine beyond which it adds another.
    fn target_duration(&self) -> Option<Duration> {
        None
    }

    /// Starts the work on a piece.
    fn send(&self, number: u64, piece: Vec<u8>);

    /// The pieces that have ended, each with its result unless it is lost. If there is none, it waits for one.
    fn receive(&self, longest_wait: Duration) -> Vec<(u64, Option<Vec<u8>>)>;

    /// Says that the result of a piece is no longer wanted.
    fn cancel(&self, _number: u64) {}

    /// Says that its results cannot be read, and why. Whoever watches the search should end it.
    fn complain(&self, reason: String);
}
