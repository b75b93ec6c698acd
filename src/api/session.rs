//! Reads, solves and prints on a worker thread, all under one time limit.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::epilogue::{self, Printed};
use super::failure::{Failure, contain};
use super::solution::Solution;
use super::watchdog::supervise;
use crate::kernel::Stop;
use crate::problem::Problem;
use crate::read::Epilogue;
use crate::search::{self, Cause, Monitor, Outcome, Save, Settings};
use crate::syntax::{Deadline, Messages};

/// After the time limit or a signal, printing gets this long, beside the time to read the model again.
const TIME_TO_PRINT: Duration = Duration::from_millis(250);

/// A problem, the save to go on from, and the commands to run at the end.
pub(super) struct Task {
    pub problem: Arc<Problem>,
    pub save: Option<Save>,
    pub epilogue: Option<Epilogue>,
}

/// What a run has come to.
pub(super) struct Ending {
    pub solution: Solution,
    /// Those of the epilogue.
    pub warnings: Messages,
    /// The message of a panic in the solver. The solution is then the last that was published before it.
    pub fault: Option<String>,
}

/// A model that has been read, as the worker shares it with the thread that waits.
struct Prepared {
    problem: Arc<Problem>,
    settings: Settings,
    reading_time: Duration,
    fault: OnceLock<String>,
    /// Whoever prints holds the lock meanwhile.
    printing: Mutex<Printing>,
}

struct Printing {
    /// Until it is run.
    epilogue: Option<Epilogue>,
    /// The outcome that it was run at, and what came of that.
    done: Option<(Outcome, Printed)>,
}

impl Prepared {
    /// Runs the epilogue unless that was done, and gives the lock on the result.
    fn print_at(&self, outcome: &Outcome) -> MutexGuard<'_, Printing> {
        let mut printing = self.printing.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(epilogue) = printing.epilogue.take() {
            printing.done = Some((outcome.clone(), epilogue::print(epilogue, &self.problem, outcome)));
        }
        printing
    }
}

/// Stops a reader that the run has left behind, however the run ends.
struct ExpireOnDrop(Deadline);

impl Drop for ExpireOnDrop {
    fn drop(&mut self) {
        self.0.set(Instant::now());
    }
}

/// `read` gives the task unless it is stopped, and may complete the settings for it.
///
/// The worker prints too, so that the time limit and `watch` cover that. If it is given up while it prints, its outcome
/// is final and stands. If it is given up before, this thread prints at the latest snapshot.
pub(super) fn solve(
    asked: Settings,
    read: impl FnOnce(&mut Settings, &Deadline, Stop) -> Result<Option<Task>, Failure> + Send + 'static,
    watch: impl FnMut(&Monitor, Duration) -> ControlFlow<()>,
) -> Result<Ending, Failure> {
    let start = Instant::now();
    let (slot, deadline) = (Arc::new(OnceLock::new()), ExpireOnDrop(Deadline::default()));
    let (shared, readers_deadline, mut settings) = (Arc::clone(&slot), deadline.0.clone(), asked.clone());
    let work = move |monitor: &Monitor| {
        let stop = monitor.stop(settings.time_limit.and_then(|limit| start.checked_add(limit)));
        let Some(Task { problem, save, epilogue }) = read(&mut settings, &readers_deadline, stop.clone())? else {
            return Ok(Outcome::stopped(if stop.is_set() { monitor.cause_of_stop() } else { Cause::Interrupted }));
        };
        let (reading_time, printing) = (start.elapsed(), Mutex::new(Printing { epilogue, done: None }));
        settings.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(reading_time));
        let fault = OnceLock::new();
        let prepared = shared.get_or_init(|| Prepared { problem, settings, reading_time, fault, printing });
        let solve = || search::solve(&prepared.problem, &prepared.settings, monitor, save);
        let mut outcome = contain("finish the run", solve).unwrap_or_else(|fault| {
            prepared.fault.get_or_init(|| fault);
            monitor.latest().unwrap_or(Outcome::stopped(Cause::Interrupted))
        });
        outcome.stats.seconds = start.elapsed().as_secs_f64();
        drop(prepared.print_at(&outcome));
        Ok::<_, Failure>(outcome)
    };
    let outcome = supervise(asked.time_limit, work, watch)?;
    let Some(prepared) = slot.get() else {
        let solution = Solution { problem: None, settings: asked, outcome, printed: None };
        return Ok(Ending { solution, warnings: Messages::default(), fault: None });
    };
    deadline.0.set(Instant::now() + prepared.reading_time + TIME_TO_PRINT);
    let done = prepared.print_at(&outcome).done.take();
    let (outcome, Printed { text, warnings }) = done.unwrap_or((outcome, Printed::default()));
    let (problem, settings) = (Some(Arc::clone(&prepared.problem)), prepared.settings.clone());
    let solution = Solution { problem, settings, outcome, printed: text };
    Ok(Ending { solution, warnings, fault: prepared.fault.get().cloned() })
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::sync::mpsc;

    use super::*;
    use crate::read::{Language, load_bytes};
    use crate::search::{SaveTarget, Status};

    #[test]
    fn a_reader_that_outlives_its_run_is_told_to_stop() {
        let (sender, deadlines) = mpsc::channel();
        let (_release, blocked) = mpsc::channel::<()>();
        let read = move |_: &mut Settings, deadline: &Deadline, _| {
            sender.send(deadline.clone()).unwrap();
            Err(Failure::File(blocked.recv().unwrap_err().to_string()))
        };
        let Ending { solution, .. } = solve(Settings::default(), read, |_, _| ControlFlow::Break(())).unwrap();
        assert!(solution.problem.is_none() && deadlines.recv().unwrap().has_passed());
    }

    /// The last save is written once the search is over.
    #[derive(Debug)]
    struct Broken;

    impl SaveTarget for Broken {
        fn period(&self) -> Duration {
            Duration::MAX
        }

        fn replace(&self, _: &dyn Fn(&mut dyn io::Write) -> io::Result<()>) {
            panic!("after the search")
        }
    }

    #[test]
    fn a_panic_after_the_search_leaves_its_result() {
        let problem = load_bytes("test", b"var x >= 2; minimize f: x^2;", Language::Ampl).unwrap().problem.into();
        let read = |_: &mut Settings, _: &Deadline, _| Ok(Some(Task { problem, save: None, epilogue: None }));
        let settings = Settings { save: Some(Arc::new(Broken)), ..Settings::default() };
        let Ending { solution, fault, .. } = solve(settings, read, |_, _| ControlFlow::Continue(())).unwrap();
        assert!(solution.status() == Status::Optimal && solution.lower() == 4.0, "{solution}");
        assert!(fault.unwrap().ends_with("after the search"));
    }
}
