//! Finds a witness for the best point, on a thread of its own.
//!
//! That can take seconds, and no step of it can be cut short. So it is done while the search runs, and a run that has
//! to end waits only briefly, and otherwise takes the witness of an earlier point.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::model::Written;
use super::{in_sense, try_out, witness};
use crate::kernel::Stop;
use crate::proof::FeasiblePoint;

/// If the best point gets no witness, so many earlier ones are tried.
const MOST_POINTS: usize = 8;
/// During the search, attempts are at least this far apart. A shorter run makes only the last one.
const LEAST_PAUSE: Duration = Duration::from_secs(1);
/// The pause after an attempt is this many times as long as the attempt.
const PAUSE_PER_ATTEMPT: u32 = 10;
/// A wait looks at its stop signal this often.
const POLL: Duration = Duration::from_millis(20);
/// That of a main thread. Only the part in use takes memory.
const STACK_BYTES: usize = 8 << 20;

/// A line `point` that the checker has accepted.
pub(super) struct Witness {
    pub line: String,
    /// The bound that it proves on what is minimized.
    pub upper: f64,
}

pub(super) struct Points {
    state: Mutex<State>,
    attempt_has_ended: Condvar,
}

struct State {
    /// The best one is last.
    untried: VecDeque<FeasiblePoint>,
    witness: Option<Witness>,
    activity: Activity,
}

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    PausedUntil(Instant),
    Attempting,
    /// The certificate is finished, and nobody waits for more.
    Closed,
}

/// Starts the pause however an attempt ends, be it by a panic or for want of a thread.
struct Attempt {
    points: Arc<Points>,
    start: Instant,
}

impl Drop for Attempt {
    fn drop(&mut self) {
        let mut state = self.points.state();
        if state.activity == Activity::Attempting {
            let pause = (self.start.elapsed() * PAUSE_PER_ATTEMPT).max(LEAST_PAUSE);
            state.activity = Activity::PausedUntil(Instant::now() + pause);
        }
        self.points.attempt_has_ended.notify_all();
    }
}

impl Attempt {
    fn run(self, written: &Written, points: &VecDeque<FeasiblePoint>) {
        let mut guesses = points.iter().rev().flat_map(|point| witness::guesses(written, point));
        while self.points.state().activity != Activity::Closed
            && let Some(line) = guesses.next()
        {
            if let Some(verified) = try_out(&[&written.sheet.text, &line], &Default::default()) {
                let upper = in_sense(written.sense, (verified.lower, verified.upper)).1;
                self.points.state().witness = Some(Witness { line, upper });
                return;
            }
        }
    }
}

impl Points {
    pub fn new() -> Arc<Self> {
        let activity = Activity::PausedUntil(Instant::now() + LEAST_PAUSE);
        let state = Mutex::new(State { untried: VecDeque::new(), witness: None, activity });
        Arc::new(Self { state, attempt_has_ended: Condvar::new() })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each is better than the last.
    pub fn add(&self, point: &FeasiblePoint) {
        let untried = &mut self.state().untried;
        if untried.len() == MOST_POINTS {
            untried.pop_front();
        }
        untried.push_back(point.clone());
    }

    /// Starts an attempt on the new points, if the pause is over.
    pub fn attempt_if_due(self: &Arc<Self>, written: &Arc<Written>) {
        let state = self.state();
        if matches!(state.activity, Activity::PausedUntil(end) if end <= Instant::now()) && !state.untried.is_empty() {
            self.attempt(state, written);
        }
    }

    fn attempt(self: &Arc<Self>, mut state: MutexGuard<'_, State>, written: &Arc<Written>) {
        let (points, written) = (std::mem::take(&mut state.untried), Arc::clone(written));
        state.activity = Activity::Attempting;
        drop(state);
        let attempt = Attempt { points: Arc::clone(self), start: Instant::now() };
        // Without a thread there is no new witness, and the run warns of that.
        drop(thread::Builder::new().stack_size(STACK_BYTES).spawn(move || attempt.run(&written, &points)));
    }

    /// Waits until all points have been tried, or until `stop` is set.
    pub fn try_all(self: &Arc<Self>, written: &Arc<Written>, stop: &Stop) {
        while !stop.is_set() {
            let state = self.state();
            match state.activity {
                Activity::Attempting => drop(self.attempt_has_ended.wait_timeout(state, POLL)),
                Activity::PausedUntil(_) if !state.untried.is_empty() => self.attempt(state, written),
                Activity::PausedUntil(_) | Activity::Closed => return,
            }
        }
    }

    /// The latest witness. An attempt that is still running ends after its present guess.
    pub fn close(&self) -> Option<Witness> {
        let mut state = self.state();
        state.activity = Activity::Closed;
        state.witness.take()
    }
}
