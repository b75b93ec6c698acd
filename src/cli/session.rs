//! Reads and solves a model under the time limit, with progress, until a signal says to stop.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::output::Failure;
use super::progress::Progress;
use crate::api::{Solution, supervise};
use crate::problem::Problem;
use crate::search::{self, Monitor, Save, Settings};

/// While it lives, Ctrl-C, SIGTERM and SIGHUP ask the search to stop. Afterwards they end the process as usual.
pub(super) struct Session {
    interrupted: Arc<AtomicBool>,
    over: Arc<AtomicBool>,
    quiet: bool,
}

impl Session {
    pub fn start(quiet: bool) -> Self {
        let session = Self { interrupted: Arc::default(), over: Arc::default(), quiet };
        for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
            // A signal that cannot be caught ends the process, which is no reason to refuse the run.
            let _ = flag::register_conditional_default(signal, Arc::clone(&session.over));
            let _ = flag::register(signal, Arc::clone(&session.interrupted));
        }
        session
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Shows the progress of one search, and stops that after a signal.
    pub fn watcher(&self) -> impl FnMut(&Monitor, Duration) -> ControlFlow<()> {
        let mut progress = Progress::new(self.quiet);
        move |monitor, elapsed| {
            progress.update(monitor, elapsed);
            if self.is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
}

/// A problem, and the save to go on from.
pub(super) struct Task {
    pub problem: Problem,
    pub save: Option<Save>,
}

/// `read` gives the task, and may complete the settings for it.
pub(super) fn solve(
    asked: Settings,
    read: impl FnOnce(&mut Settings) -> Result<Task, Failure> + Send + 'static,
    watch: impl FnMut(&Monitor, Duration) -> ControlFlow<()>,
) -> Result<Solution, Failure> {
    let start = Instant::now();
    let slot = Arc::new(OnceLock::new());
    let (shared, mut settings) = (Arc::clone(&slot), asked.clone());
    let work = move |monitor: &Monitor| {
        let Task { problem, save } = read(&mut settings)?;
        settings.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        let (problem, settings) = shared.get_or_init(|| (Arc::new(problem), settings));
        Ok::<_, Failure>(search::solve_from(save, problem, settings, monitor))
    };
    let outcome = supervise(asked.time_limit, work, watch)?;
    let (problem, settings) = slot.get().cloned().unzip();
    Ok(Solution { problem, settings: settings.unwrap_or(asked), outcome, printed: None })
}

/// SIGHUP, unless it is ignored: a handler would undo `nohup`. Only Linux tells that without unsafe code.
#[cfg(target_os = "linux")]
fn hangup() -> Option<i32> {
    use signal_hook::consts::SIGHUP;

    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    let ignored = u128::from_str_radix(mask.trim(), 16).ok()?;
    (ignored & (1 << (SIGHUP - 1)) == 0).then_some(SIGHUP)
}

#[cfg(not(target_os = "linux"))]
fn hangup() -> Option<i32> {
    None
}

impl Drop for Session {
    fn drop(&mut self) {
        self.over.store(true, Ordering::Relaxed);
    }
}
