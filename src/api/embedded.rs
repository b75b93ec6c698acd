//! What the Python package and the tests need beyond the library's interface, of which it is no part.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::{panic, thread};

pub use super::build::Blueprint;
pub use super::failure::Failure;
use super::failure::attempt;
pub use super::files::Files;
use super::options::Options;
use super::run::Run;
use super::solution::{Format, Solution};
use super::solve::{Progress, host_watcher};
pub use super::solver::Handover;
use super::solver::{Solver, Source};
pub use super::values::{ending_in, engine, method, not_negative, positive, seconds, size, threads};
use super::watchdog::SEARCH_STACK_BYTES;
pub use crate::kernel::in_default_mode;
use crate::report::{Detail, progress_line, status_name};
use crate::search;
pub use crate::search::Cluster;

/// What the reports of a run hold.
#[derive(Clone, Copy)]
pub struct Layout {
    /// What each test did.
    pub stats: bool,
    /// All of each long list.
    pub full: bool,
    /// Enough moments to draw even a short run.
    pub fine_history: bool,
}

/// The result of a run, with what the public [`Solution`] does not tell.
pub struct Reports {
    /// The enclosure and the boxes.
    pub solution: Solution,
    /// Its name in the JSON.
    pub status: &'static str,
    /// Why the gap is open.
    pub reason: Option<String>,
    /// Of the sides of a box.
    pub names: Vec<String>,
    /// For each variable of the point, its decimal digits if it is an integer variable.
    pub integers: Vec<Option<String>>,
    /// What `--json` prints.
    pub json: String,
    /// What is printed without it.
    pub text: String,
    /// What `--plot` writes.
    pub svg: String,
    /// Why a file or a report is missing.
    pub failure: Option<Failure>,
}

/// A solver for a model of the host. Listing that counts as reading, so the time limit and the watcher can stop it.
pub fn solver_of(model: Handover) -> Solver {
    Solver::of(Source::Host(model))
}

/// As [`Solver::solve_with`], with any `files`. `watch` gets the progress also as a line.
pub fn solve(
    mut solver: Solver,
    files: Files,
    layout: Layout,
    watch: impl FnMut(Progress, String) -> ControlFlow<()>,
) -> Result<Reports, Failure> {
    solver.files = files;
    solver.options.settings.fine_history = layout.fine_history;
    in_default_mode(|| {
        let mut run = Run::open(&solver)?;
        let solution = run.solve(host_watcher(progress_line, watch))?;
        let mut failure = run.finish(&solution).and(run.plot(&solution)).err();
        let mut keep = |late: Failure| _ = failure.get_or_insert(late);
        let detail = Detail { tests: layout.stats, is_full: layout.full, printed: None };
        let [json, text] = [Format::Json, Format::Text].map(|format| {
            let (report, written) = solution.render(format, detail);
            written.unwrap_or_else(&mut keep);
            report
        });
        let reason = attempt("explain the result", || Ok(solution.reason())).map_err(&mut keep).unwrap_or_default();
        let svg = attempt("draw the plot", || Ok(solution.report().svg())).map_err(&mut keep).unwrap_or_default();
        let (status, names) = (status_name(solution.status()), solution.report().names().map(String::from).collect());
        let integers = solution.outcome.integers.iter().map(|value| Some(value.as_ref()?.to_string())).collect();
        Ok(Reports { solution, status, reason, names, integers, json, text, svg, failure })
    })
}

/// Leaves out the parts of the default method that are named, with commas between them.
pub fn without(mut options: Options, names: &str) -> Result<Options, String> {
    for name in names.split(',') {
        options.settings.without.push(super::values::step(name)?);
    }
    Ok(options)
}

/// Ends a search after so much counted work, which on one thread does not depend on the machine.
pub fn with_work_limit(mut options: Options, work: u64) -> Options {
    options.settings.most_work = Some(work);
    options
}

/// Has a cluster do the search.
pub fn with_cluster(mut options: Options, cluster: Arc<dyn Cluster>) -> Options {
    options.settings.cluster = Some(cluster);
    options
}

/// Has the cluster share even the smallest search, in slices of so many boxes.
pub fn with_slices_of(mut options: Options, boxes: u64) -> Options {
    options.settings.boxes_of_a_slice = Some(boxes);
    options
}

/// What a machine of a [`Cluster`] does with a piece.
pub fn work_on(piece: &[u8]) -> Result<Vec<u8>, Failure> {
    let cannot = |reason: String| Failure::File(format!("cannot work on a piece of a search: {reason}"));
    thread::scope(|scope| {
        let work = || in_default_mode(|| search::work_on(piece));
        let worker = thread::Builder::new().stack_size(SEARCH_STACK_BYTES).spawn_scoped(scope, work);
        let result = worker.map_err(|error| cannot(error.to_string()))?.join();
        result.unwrap_or_else(|panic| panic::resume_unwind(panic)).map_err(|refusal| cannot(refusal.to_string()))
    })
}
