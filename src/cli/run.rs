//! `fjopt run`.

use std::mem::ManuallyDrop;

use super::arguments;
use super::output::{EXIT_OPEN, EXIT_SUCCESS, Exit, print};
use super::signals::Signals;
use crate::api::{Failure, Files, Format, Run, Solution, Solver};
use crate::report::Detail;
use crate::search::{Settings, Status};

pub(super) fn run(arguments: &arguments::Run) -> Result<Exit, Failure> {
    let solver = arguments.solver();
    let mut run = Run::open(&solver)?;
    let signals = Signals::catch(arguments.search.quiet);
    // The solution is never freed: the end of the process does that faster.
    let solution = ManuallyDrop::new(run.solve(signals.watcher())?);
    let finished = run.finish(&solution);
    drop(signals);
    let printed = arguments.print(&solution);
    run.plot(&solution).and(printed).and(finished)?;
    Ok(exit_code(solution.status()))
}

pub(super) fn exit_code(status: Status) -> Exit {
    match status {
        Status::Optimal | Status::Infeasible | Status::Unbounded => EXIT_SUCCESS,
        Status::Imprecise | Status::Limit => EXIT_OPEN,
    }
}

impl arguments::Run {
    pub fn solver(&self) -> Solver {
        let mut solver = self.input.solver();
        let all_minimizers = self.all_minimizers || self.all_solutions;
        solver.options.settings = Settings { all_minimizers, ..self.search.settings(self.method) };
        solver.files = Files {
            certificate: self.certificate.clone(),
            save: self.save.clone(),
            save_every: self.save_every,
            resume: self.resume.clone(),
            plot: self.plot.clone(),
            plot_variables: self.plot_variables.clone(),
            known_solution: self.known_solution.clone(),
        };
        solver
    }

    pub fn print(&self, solution: &Solution) -> Result<(), Failure> {
        let format = if self.json { Format::Json } else { Format::Text };
        let (report, written) =
            solution.render(format, Detail { tests: self.stats, is_full: self.full, printed: None });
        print(&report).and(written)
    }
}
