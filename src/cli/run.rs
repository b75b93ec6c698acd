//! `fjopt run`.

use std::mem::ManuallyDrop;
use std::sync::Arc;

use serde_json::json;

use super::arguments::Run;
use super::files::write_whole;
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
            Err(failure) => print(&self.bare_result(solution)).and(Err(failure)),
        };
        self.plot(solution).and(printed)
    }

    /// The status and the enclosure, by no code of the report.
    fn bare_result(&self, solution: &Solution) -> String {
        let (status, lower, upper) =
            (format!("{:?}", solution.status()).to_lowercase(), solution.lower(), solution.upper());
        if self.json {
            format!("{}\n", json!({"status": status, "objective": {"lower": lower, "upper": upper}}))
        } else {
            // The shortest decimal of the next number outward lies outside the enclosure.
            format!("{status}: the optimum lies in [{:e}, {:e}]\n", lower.next_down(), upper.next_up())
        }
    }

    pub fn plot(&self, solution: &Solution) -> Result<(), Failure> {
        let draw = |path| attempt("draw the plot", || write_whole(path, &solution.report().svg(), &self.input.files()));
        self.plot.as_deref().map_or(Ok(()), draw)
    }
}
