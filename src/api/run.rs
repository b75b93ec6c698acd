//! One run of a solver: it opens the outputs, solves, and finishes them.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};

use super::failure::{Failure, attempt};
use super::files::save::{self, SaveFile};
use super::files::{Files, cannot_write, certificate, known, write_whole};
use super::session::{self, Ending, Task};
use super::solution::Solution;
use super::solver::Solver;
use crate::problem::Problem;
use crate::search::{Monitor, Settings};
use crate::syntax::{Deadline, closest, quoted};

/// The time from one save to the next, unless another is given.
const SAVE_PERIOD: Duration = Duration::from_secs(60);

/// Its steps are separate, so that a client can deliver the result before a slow or failing output.
pub(crate) struct Run<'a> {
    solver: &'a Solver,
    settings: Settings,
    save: Option<Arc<SaveFile>>,
    /// See [`Ending::fault`].
    fault: Option<String>,
}

impl<'a> Run<'a> {
    /// Opens the outputs, so that a path which cannot be written fails before any search.
    pub fn open(solver: &'a Solver) -> Result<Self, Failure> {
        let Solver { files, warn, .. } = solver;
        let mut settings = solver.options.settings.clone();
        files.prepare(&settings, &solver.inputs())?;
        let period = files.save_every.unwrap_or(SAVE_PERIOD);
        let open = |path| SaveFile::open(path, period, files.resume.as_deref(), &settings, warn.clone());
        let save = files.save.as_deref().map(open).transpose()?.map(Arc::new);
        settings.save = save.clone().map(|save| save as _);
        if let Some(path) = &files.certificate {
            settings.certificate = Some(Arc::new(certificate::open(path, warn.clone())?));
        }
        settings.fine_history |= files.plot.is_some();
        Ok(Self { solver, settings, save, fault: None })
    }

    /// Reads and solves. It calls `watch` on this thread about ten times a second, and a break ends the search.
    pub fn solve(&mut self, watch: impl FnMut(&Monitor, Duration) -> ControlFlow<()>) -> Result<Solution, Failure> {
        let solver = self.solver.clone();
        let read = move |settings: &mut Settings, deadline: &Deadline, stop| {
            let Some((model, epilogue)) = solver.read(deadline, stop)? else { return Ok(None) };
            let (Files { plot, plot_variables, known_solution, resume, .. }, problem) = (&solver.files, model.problem);
            // Only now is it known which files the model includes. No output is in place yet.
            solver.files.spare(&model.files)?;
            if plot.is_some() {
                settings.map = map_variables(&problem, plot_variables)?;
            }
            settings.known_solution = known_solution.as_ref().map(|path| known::read(path, &problem)).transpose()?;
            let save = resume.as_ref().map(|path| save::read(path, &problem, settings)).transpose()?;
            Ok(Some(Task { problem, save, epilogue }))
        };
        let Ending { solution, warnings, fault } = session::solve(self.settings.clone(), read, watch)?;
        self.fault = fault;
        (self.solver.warn)(&warnings);
        Ok(solution)
    }

    /// Ends the certificate, and says whether that, the last save and the search itself have come to their ends.
    pub fn finish(&self, solution: &Solution) -> Result<(), Failure> {
        let Solver { files, warn, .. } = self.solver;
        let certify = |path: &Path| attempt("finish the certificate", || certificate::finish(path, solution, warn));
        let certified = files.certificate.as_deref().map_or(Ok(()), certify);
        let saved = self.save.as_ref().map_or(Ok(()), |save| attempt("finish the save", || save.finish()));
        self.fault.clone().map_or(Ok(()), |fault| Err(Failure::File(fault))).and(saved).and(certified)
    }

    /// Writes the plot, if one is asked for.
    pub fn plot(&self, solution: &Solution) -> Result<(), Failure> {
        let Some(path) = &self.solver.files.plot else { return Ok(()) };
        let is_no_plot = || path.is_file() && fs::read(path).is_ok_and(|old| !old.starts_with(b"<svg"));
        if solution.problem.is_none() && is_no_plot() {
            return Err(cannot_write(path, io::Error::other("the model may include it, and was not read to its end")));
        }
        attempt("draw the plot", || write_whole(path, &solution.report().svg(), &self.solver.inputs()))
    }
}

/// The two variables that are named, or else the first two.
fn map_variables(problem: &Problem, names: &[String]) -> Result<Option<[usize; 2]>, Failure> {
    let known = || problem.variables.iter().map(|variable| variable.name.as_str());
    let index = |name: &str| {
        known().position(|other| other == name).ok_or_else(|| {
            let hint = closest(name, known()).map(|other| format!("; did you mean {}?", quoted(other)));
            Failure::Usage(format!("the search has no variable {} to plot{}", quoted(name), hint.unwrap_or_default()))
        })
    };
    match names {
        [] => Ok((problem.variables.len() >= 2).then_some([0, 1])),
        [x, y] if x != y => Ok(Some([index(x)?, index(y)?])),
        _ => Err(Failure::Usage("a plot needs two different variables".into())),
    }
}
