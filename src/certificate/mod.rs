//! Writes a certificate while the search runs. `docs/certificate-format.md` gives the format.
//!
//! All of this may be wrong without harm, since the checker trusts none of it. Only `model` and `nodes` have to be
//! right, when they tell `fjopt verify` what the user's file says.
//!
//! The rewrites and the point are guesses at what the checker can follow. So it is asked, and where it refuses, a
//! weaker form takes their place. The solver's own result never rests on its answer.

mod model;
mod nodes;
mod points;
mod rewrites;
mod steps;
#[cfg(test)]
mod tests;
mod witness;

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use fjopt_check::{Limits, Verified};

pub(crate) use model::Changes;
use model::Written;
use points::{Points, Witness};

use crate::ir::{Program, Purpose, presolve};
use crate::kernel::Stop;
use crate::problem::{Problem, Sense};
use crate::proof::{Cutoff, Deduction, FeasiblePoint, Split};

/// The checker rounds otherwise, so the claim is weaker than the result by this share of its size, or of 1.
const ALLOWANCE: f64 = 1e-9;
/// The wait for a witness may take as long as the run has, or else this.
const LEAST_WITNESS_TIME: Duration = Duration::from_secs(5);
/// After the time limit or a signal, the model and the witness get only this much longer.
const GRACE: Duration = Duration::from_millis(500);
const NO_CLAIM: &str = "end -inf inf\n";

/// Where a certificate goes.
pub(crate) trait Output: io::Write + Send {
    /// Makes what was written final.
    fn complete(self: Box<Self>) -> io::Result<()>;

    /// Drops what was written, at the first failure. The search goes on.
    fn fail(self: Box<Self>, _error: &io::Error) {}
}

/// What is made of the model before the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Presolved,
    Simplified,
}

/// A part of the result that the certificate does not reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortfall {
    /// The checker cannot follow how the model was simplified, so there is no tree.
    Search,
    Point,
    /// The list of all minimizers or solutions, with their number. The format has no rule for it.
    Minimizers,
    /// The run has ended before the model was stated, so there is no certificate.
    Everything,
}

/// All threads share it.
pub(crate) struct Certificate {
    state: Mutex<State>,
    /// Signals that the model is stated, or that it cannot be.
    has_begun: Condvar,
    points: Arc<Points>,
    start: Instant,
}

struct State {
    /// `None` once it is finished or has failed. A search that was left behind may still call.
    output: Option<Box<dyn Output>>,
    failure: Option<io::Error>,
    written: Option<Arc<Written>>,
    has_tree: bool,
    splits: u64,
    cutoff: f64,
}

impl fmt::Debug for Certificate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Certificate")
    }
}

fn no_exact_form() -> io::Error {
    io::Error::other("the model has a constant that a certificate cannot state exactly")
}

/// The model that a certificate for this problem has to state.
pub(crate) fn expected_model(problem: &Problem, changes: Changes) -> io::Result<fjopt_check::Model> {
    let written = Written::new(problem, changes).ok_or_else(no_exact_form)?;
    fjopt_check::Model::read(written.sheet.text.as_bytes()).map_err(|refusal| io::Error::other(refusal.reason))
}

/// What the checker makes of these lines.
fn try_out(lines: &[&str], limits: &Limits) -> Option<Verified> {
    let text = [lines, &[NO_CLAIM]].concat().concat();
    fjopt_check::verify(text.as_bytes(), None, limits).ok()
}

/// The program in this form, with the text up to its first box.
fn prepare(written: &Written, form: Form) -> Option<(Program, String)> {
    let mut program = written.program.simplified();
    if form == Form::Presolved {
        program = presolve(program, Purpose::AllMinimizers)?;
    }
    let journal = program.graph.take_journal();
    let text = rewrites::prove(written, &program, journal)?;
    try_out(&[&text], &Limits::default()).map(|_| (program, text))
}

fn allowance(bound: f64) -> f64 {
    if bound.is_finite() { ALLOWANCE * bound.abs().max(1.0) } else { 0.0 }
}

/// Takes bounds on the objective to bounds on what is minimized, and back.
fn in_sense(sense: Sense, (lower, upper): (f64, f64)) -> (f64, f64) {
    if sense == Sense::Minimize { (lower, upper) } else { (-upper, -lower) }
}

impl State {
    /// After a failure the search goes on, so that its result is not lost. The output is dropped, to free the disk.
    fn attempt(&mut self, action: impl FnOnce(&mut dyn Output) -> io::Result<()>) {
        let Some(output) = self.output.as_deref_mut() else { return };
        if let Err(error) = action(output) {
            self.output.take().into_iter().for_each(|output| output.fail(&error));
            self.failure = Some(error);
        }
    }

    fn write(&mut self, text: &str) {
        self.attempt(|output| output.write_all(text.as_bytes()));
    }
}

impl Certificate {
    pub fn new(output: Box<dyn Output>) -> Self {
        let (failure, written, has_tree, splits) = Default::default();
        let state = State { output: Some(output), failure, written, has_tree, splits, cutoff: f64::INFINITY };
        Self { state: Mutex::new(state), has_begun: Condvar::new(), points: Points::new(), start: Instant::now() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes all that comes before the first box, and gives the program to search.
    pub fn begin(&self, problem: &Problem, changes: Changes, wanted: Form) -> Option<Program> {
        let written = self.state_model(Written::new(problem, changes).map(Arc::new))?;
        let mut forms = [Form::Presolved, Form::Simplified].into_iter().skip_while(|&form| form != wanted);
        let (program, text) = forms.find_map(|form| prepare(&written, form))?;
        let mut state = self.state();
        state.write(&text[written.sheet.text.len()..]);
        state.has_tree = true;
        Some(program)
    }

    /// Writes the model, which is a certificate by itself. A full disk shows here, before the search.
    fn state_model(&self, written: Option<Arc<Written>>) -> Option<Arc<Written>> {
        let mut state = self.state();
        state.attempt(|output| {
            output.write_all(written.as_ref().ok_or_else(no_exact_form)?.sheet.text.as_bytes())?;
            output.flush()
        });
        state.written.clone_from(&written);
        self.has_begun.notify_all();
        written
    }

    /// Gives the number of the first part of the split. The parts may go to other threads only after this.
    pub fn add_box(&self, number: u64, deductions: &[Deduction], split: Option<Split>, cutoff: Cutoff) -> u64 {
        let mut text = String::new();
        steps::write_box(&mut text, number, deductions, split).expect("a string takes any text");
        let mut state = self.state();
        if !state.has_tree {
            return 0;
        }
        if cutoff.value() < state.cutoff {
            state.cutoff = cutoff.value().max(f64::MIN);
            text.insert_str(0, &format!("cutoff {:?}\n", state.cutoff));
        }
        state.write(&text);
        state.splits += u64::from(split.is_some());
        (2 * state.splits).saturating_sub(1)
    }

    /// Each is better than the last.
    pub fn add_point(&self, point: &FeasiblePoint) {
        self.points.add(point);
    }

    /// The model, while there is something to write.
    fn written(&self) -> Option<Arc<Written>> {
        let state = self.state();
        state.written.clone().filter(|_| state.output.is_some())
    }

    /// Looks for a witness of the best point now and then, and does not wait for it.
    pub fn prove_point_if_due(&self) {
        self.written().iter().for_each(|written| self.points.attempt_if_due(written));
    }

    /// Waits for a witness of the best point once the search is over, but not beyond `stop`.
    pub fn prove_point(&self, stop: &Stop) {
        let patience = Instant::now() + self.start.elapsed().max(LEAST_WITNESS_TIME);
        let stop = Stop { deadline: Some(stop.deadline.map_or(patience, |end| end.min(patience))), ..stop.clone() };
        self.written().iter().for_each(|written| self.points.try_all(written, &stop));
    }

    /// Drops the output without completing it.
    pub fn abandon(&self) {
        self.state().output = None;
    }

    /// Writes the point, and claims the `enclosure` of the result as far as the certificate reaches it.
    pub fn finish(&self, enclosure: (f64, f64)) -> io::Result<Vec<Shortfall>> {
        let grace = Stop { deadline: Some(Instant::now() + GRACE), ..Stop::default() };
        let is_pending = |state: &mut State| state.written.is_none() && state.output.is_some();
        drop(self.has_begun.wait_timeout_while(self.state(), GRACE, is_pending));
        self.prove_point(&grace);
        let Witness { line: point, upper: above } =
            self.points.close().unwrap_or(Witness { line: String::new(), upper: f64::INFINITY });

        let mut state = self.state();
        state.failure.take().map_or(Ok(()), Err)?;
        let Some(sense) = state.written.as_ref().map(|written| written.sense) else {
            state.output = None;
            return Ok(vec![Shortfall::Everything]);
        };
        let (lower, upper) = in_sense(sense, enclosure);
        // A search that was left behind can have written a lower cutoff than the result knows of.
        let below = if state.has_tree { lower.min(state.cutoff) - allowance(lower) } else { f64::NEG_INFINITY };
        let claim = in_sense(sense, (below, above));
        if let Some(mut output) = state.output.take() {
            output.write_all(format!("{point}end {:?} {:?}\n", claim.0, claim.1).as_bytes())?;
            output.complete()?;
        }

        let lacks_search = !state.has_tree && lower > f64::NEG_INFINITY;
        let lacks_point = above > upper + allowance(upper);
        Ok([lacks_search.then_some(Shortfall::Search), lacks_point.then_some(Shortfall::Point)]
            .into_iter()
            .flatten()
            .collect())
    }
}
