//! Writes a certificate while the search runs. `docs/certificate-format.md` gives the format.
//!
//! All of this may be wrong without harm, since the checker trusts none of it. Only `model` and `nodes` have to be
//! right, when they tell `fjopt verify` what the user's file says.
//!
//! The rewrites and the point are guesses at what the checker can follow. So it is asked, and where it refuses, a
//! weaker form takes their place. The solver's own result never rests on its answer.

mod model;
mod nodes;
mod rewrites;
mod steps;
#[cfg(test)]
mod tests;
mod witness;

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use fjopt_check::{Limits, Verified};

pub(crate) use model::Changes;
use model::Written;

use crate::ir::{Program, Purpose, presolve};
use crate::problem::{Problem, Sense};
use crate::proof::{Cutoff, Deduction, FeasiblePoint, Split};

/// The checker rounds otherwise, so the claim is weaker than the result by this share of its size, or of 1.
const ALLOWANCE: f64 = 1e-9;
/// If the best point gets no witness, so many earlier ones are tried.
const MOST_POINTS: usize = 8;
/// The search for a witness may take as long as the run has, or else this.
const LEAST_WITNESS_TIME: Duration = Duration::from_secs(5);
const NO_CLAIM: &str = "end -inf inf\n";

/// Where a certificate goes.
pub(crate) trait Output: io::Write + Send {
    /// Makes what was written final.
    fn complete(self: Box<Self>) -> io::Result<()>;
}

/// What is made of the model before the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Presolved,
    Simplified,
}

/// A bound of the result that the certificate does not reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortfall {
    /// The checker cannot follow how the model was simplified, so there is no tree.
    Search,
    Point,
}

/// All threads share it.
pub(crate) struct Certificate(Mutex<State>);

struct State {
    /// `None` once it is finished. A search that was left behind may still call.
    output: Option<Box<dyn Output>>,
    failure: Option<io::Error>,
    written: Option<Written>,
    start: Instant,
    has_tree: bool,
    splits: u64,
    cutoff: f64,
    /// The best one is last.
    points: VecDeque<FeasiblePoint>,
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
    /// After a failure the search goes on, so that its result is not lost.
    fn write(&mut self, text: &str) {
        if let Some(output) = self.output.as_mut().filter(|_| self.failure.is_none()) {
            self.failure = output.write_all(text.as_bytes()).err();
        }
    }

    /// The line of the best point that the checker accepts, with its bound.
    fn witness(&self, written: &Written, sense: Sense) -> Option<(String, f64)> {
        let (mut limits, deadline) = (Limits::default(), Instant::now() + self.start.elapsed().max(LEAST_WITNESS_TIME));
        limits.deadline = Some(deadline);
        let guesses = self.points.iter().rev().flat_map(|point| witness::guesses(written, point));
        guesses.take_while(|_| Instant::now() < deadline).find_map(|line| {
            let verified = try_out(&[&written.sheet.text, &line], &limits)?;
            Some((line, in_sense(sense, (verified.lower, verified.upper)).1))
        })
    }
}

impl Certificate {
    pub fn new(output: Box<dyn Output>) -> Self {
        let (failure, written, has_tree, splits, points) = Default::default();
        Self(Mutex::new(State {
            output: Some(output),
            failure,
            written,
            start: Instant::now(),
            has_tree,
            splits,
            cutoff: f64::INFINITY,
            points,
        }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes all that comes before the first box, and gives the program to search.
    pub fn begin(&self, problem: &Problem, changes: Changes, wanted: Form) -> Option<Program> {
        let written = Written::new(problem, changes)?;
        let mut forms = [Form::Presolved, Form::Simplified].into_iter().skip_while(|&form| form != wanted);
        let (program, text) = forms.find_map(|form| prepare(&written, form)).unzip();
        let mut state = self.state();
        state.write(text.as_ref().unwrap_or(&written.sheet.text));
        (state.has_tree, state.written) = (program.is_some(), Some(written));
        program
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
        let points = &mut self.state().points;
        if points.len() == MOST_POINTS {
            points.pop_front();
        }
        points.push_back(point.clone());
    }

    /// Drops the output without completing it.
    pub fn abandon(&self) {
        self.state().output = None;
    }

    /// Writes the point, and claims the `enclosure` of the result as far as the certificate reaches it.
    pub fn finish(&self, problem: &Problem, changes: Changes, enclosure: (f64, f64)) -> io::Result<Vec<Shortfall>> {
        let (mut state, sense) = (self.state(), problem.sense());
        let written = match state.written.take() {
            Some(written) => written,
            None => {
                Written::new(problem, changes).inspect(|written| state.write(&written.sheet.text)).ok_or_else(|| {
                    state.output = None;
                    no_exact_form()
                })?
            }
        };
        let (lower, upper) = in_sense(sense, enclosure);
        // A search that was left behind can have written a lower cutoff than the result knows of.
        let below = if state.has_tree { lower.min(state.cutoff) - allowance(lower) } else { f64::NEG_INFINITY };
        let (point, above) = state.witness(&written, sense).unwrap_or((String::new(), f64::INFINITY));
        let claim = in_sense(sense, (below, above));
        state.write(&format!("{point}end {:?} {:?}\n", claim.0, claim.1));
        let output = state.output.take();
        state.failure.take().map_or(Ok(()), Err)?;
        output.map_or(Ok(()), Output::complete)?;

        let lacks_search = !state.has_tree && lower > f64::NEG_INFINITY;
        let lacks_point = above > upper + allowance(upper);
        Ok([lacks_search.then_some(Shortfall::Search), lacks_point.then_some(Shortfall::Point)]
            .into_iter()
            .flatten()
            .collect())
    }
}
