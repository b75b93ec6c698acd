//! Runs a search on a worker thread, so that no single long step can overrun a time limit or a cancellation.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::search::{Cause, Monitor, Outcome, Status};

/// The time between two calls of the observer. The end of the work wakes the waiting thread at once.
const TICK: Duration = Duration::from_millis(100);
/// How long a search that should have stopped may take to hand over its own, fuller result.
const GRACE: Duration = Duration::from_millis(300);
/// Only the part in use takes memory.
pub(super) const SEARCH_STACK_BYTES: usize = 64 << 20;

/// Stops the worker however the wait ends, be it by a panic of the observer.
struct CancelOnDrop(Arc<Monitor>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Waits for a search, and calls `observe` with the time so far until that breaks, which cancels the search.
///
/// Work that outlasts `time_limit` or its cancellation is left to end by itself, and its latest snapshot is the result.
/// Only a search that saves itself or has a cluster is waited for.
pub(super) fn supervise<E: Send + 'static>(
    time_limit: Option<Duration>,
    work: impl FnOnce(&Monitor) -> Result<Outcome, E> + Send + 'static,
    mut observe: impl FnMut(&Monitor, Duration) -> ControlFlow<()>,
) -> Result<Outcome, E> {
    let start = Instant::now();
    let monitor = Arc::new(Monitor::default());
    let _guard = CancelOnDrop(Arc::clone(&monitor));
    let (sender, receiver) = mpsc::sync_channel(1);
    let shared = Arc::clone(&monitor);
    let worker = thread::Builder::new().stack_size(SEARCH_STACK_BYTES).spawn(move || {
        // Nobody listens if the wait was given up.
        let _ = sender.send(work(&shared));
    });
    let Ok(worker) = worker else { return Ok(Outcome::stopped(Cause::Memory)) };

    let mut stop = time_limit.map(|limit| (limit, Cause::Time));
    let mut outcome = loop {
        match receiver.recv_timeout(TICK) {
            Ok(result) => break result?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("a worker that returns sends its result"))
            }
        }
        let elapsed = start.elapsed();
        match stop {
            Some((time, cause)) if elapsed >= time.saturating_add(GRACE) && !monitor.is_held() => {
                break cut_short(monitor.latest(), cause);
            }
            Some((time, _)) if elapsed >= time => {}
            _ if observe(&monitor, elapsed).is_break() => {
                monitor.cancel();
                stop = Some((elapsed, Cause::Interrupted));
            }
            _ => {}
        }
    };
    outcome.stats.seconds = start.elapsed().as_secs_f64();
    Ok(outcome)
}

fn cut_short(snapshot: Option<Outcome>, cause: Cause) -> Outcome {
    match snapshot {
        None => Outcome::stopped(cause),
        Some(outcome) if outcome.status == Status::Limit => Outcome { cause: Some(cause), ..outcome },
        Some(outcome) => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Supervises work that ends only after the wait does.
    fn stuck(time_limit: Option<Duration>, answer: ControlFlow<()>) -> Outcome {
        let (_release, blocked) = mpsc::channel::<()>();
        supervise(time_limit, move |_| Err(blocked.recv()), |_, _| answer).unwrap()
    }

    #[test]
    fn a_stuck_worker_is_given_up_with_the_right_cause() {
        let late = stuck(Some(Duration::ZERO), ControlFlow::Continue(()));
        assert_eq!((late.status, late.cause, late.lower), (Status::Limit, Some(Cause::Time), f64::NEG_INFINITY));
        assert_eq!(stuck(Some(Duration::MAX), ControlFlow::Break(())).cause, Some(Cause::Interrupted));
    }

    #[test]
    fn a_snapshot_keeps_its_enclosure() {
        let snapshot = Outcome { lower: 1.0, upper: 2.0, ..Outcome::stopped(Cause::Interrupted) };
        let outcome = cut_short(Some(snapshot), Cause::Time);
        assert_eq!((outcome.cause, outcome.lower, outcome.upper), (Some(Cause::Time), 1.0, 2.0));
    }

    #[test]
    #[should_panic(expected = "broken")]
    fn a_panic_of_the_worker_is_no_result() {
        let _ = supervise::<()>(None, |_| panic!("broken"), |_, _| ControlFlow::Continue(()));
    }
}
