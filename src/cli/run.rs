//! `fjopt run`.

use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::{fs, io};

use serde_json::json;

use super::arguments::Run;
use super::files::{cannot_write, write_whole};
use super::job::Job;
use super::output::{EXIT_OPEN, EXIT_SUCCESS, Exit, Failure, attempt, print, show};
use super::session::Session;
use crate::api::Solution;
use crate::report::Detail;
use crate::search::Status;

pub(super) fn run(arguments: &Run) -> Result<Exit, Failure> {
    let job = Job::new(arguments, Arc::new(show))?;
    let session = Session::start(arguments.search.quiet);
    // The solution is never freed: the end of the process does that faster.
    let solution = ManuallyDrop::new(job.solve(None, session.watcher())?);
    let finished = job.finish(&solution);
    drop(session);
    arguments.present(&solution).and(finished)?;
    Ok(exit_code(solution.status()))
}

pub(super) fn exit_code(status: Status) -> Exit {
    match status {
        Status::Optimal | Status::Infeasible | Status::Unbounded => EXIT_SUCCESS,
        Status::Imprecise | Status::Limit => EXIT_OPEN,
    }
}

fn bare_status(solution: &Solution) -> String {
    format!("{:?}", solution.status()).to_lowercase()
}

/// The status and the enclosure, by no code of the report.
pub(super) fn bare_json(solution: &Solution) -> String {
    let objective = json!({"lower": solution.lower(), "upper": solution.upper()});
    format!("{}\n", json!({"status": bare_status(solution), "objective": objective}))
}

/// The same as text. The shortest decimal of the next number outward lies outside the enclosure.
pub(super) fn bare_text(solution: &Solution) -> String {
    let (lower, upper) = (solution.lower().next_down(), solution.upper().next_up());
    format!("{}: the optimum lies in [{lower:e}, {upper:e}]\n", bare_status(solution))
}

impl Run {
    pub fn detail<'a>(&self, solution: &'a Solution) -> Detail<'a> {
        Detail { tests: self.stats, is_full: self.full, printed: solution.printed.as_deref() }
    }

    /// Prints the result and writes the plot. Neither is lost if the other fails.
    pub fn present(&self, solution: &Solution) -> Result<(), Failure> {
        let (report, detail) = (solution.report(), self.detail(solution));
        let full =
            attempt("write the full report", || Ok(if self.json { report.json(detail) } else { report.text(detail) }));
        let printed = match full {
            Ok(text) => print(&text),
            Err(failure) => print(&if self.json { bare_json(solution) } else { bare_text(solution) }).and(Err(failure)),
        };
        self.plot(solution).and(printed)
    }

    pub fn plot(&self, solution: &Solution) -> Result<(), Failure> {
        let Some(path) = &self.plot else { return Ok(()) };
        let is_no_plot = || path.is_file() && fs::read(path).is_ok_and(|old| !old.starts_with(b"<svg"));
        if solution.problem.is_none() && is_no_plot() {
            return Err(cannot_write(path, io::Error::other("the model may include it, and was not read to its end")));
        }
        attempt("draw the plot", || write_whole(path, &solution.report().svg(), &self.input.files()))
    }
}
