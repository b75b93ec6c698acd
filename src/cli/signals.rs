//! Stops a search at a signal, and shows its progress until then.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::progress::Progress;
use crate::search::Monitor;

/// While it lives, Ctrl-C, SIGTERM and SIGHUP ask the search to stop. Afterwards they end the process as usual.
pub(super) struct Signals {
    interrupted: Arc<AtomicBool>,
    over: Arc<AtomicBool>,
    quiet: bool,
}

impl Signals {
    pub fn catch(quiet: bool) -> Self {
        let signals = Self { interrupted: Arc::default(), over: Arc::default(), quiet };
        for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
            // A signal that cannot be caught ends the process, which is no reason to refuse the run.
            let _ = flag::register_conditional_default(signal, Arc::clone(&signals.over));
            let _ = flag::register(signal, Arc::clone(&signals.interrupted));
        }
        // With a handler, a write beyond the limit on a file's size only fails. Else it would end the process.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        signals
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

impl Drop for Signals {
    fn drop(&mut self) {
        self.over.store(true, Ordering::Relaxed);
    }
}
