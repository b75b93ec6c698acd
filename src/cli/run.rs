//! `fjopt run`.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};

use dashu_int::IBig;

use super::arguments::Run;
use super::files::write_whole;
use super::output::{EXIT_OPEN, Failure, print, show};
use super::session::Session;
use super::{certificate, known};
use crate::api::Solution;
use crate::interval::{Interval, Rational};
use crate::problem::{Problem, Variable};
use crate::read::{Epilogue, Loaded};
use crate::report::Detail;
use crate::search::{Method, Settings, Status};
use crate::syntax::{closest, quoted};

pub(super) fn run(arguments: &Run) -> Result<ExitCode, Failure> {
    let settings = arguments.settings()?;
    let session = Session::start(arguments.search.quiet);
    let solution = arguments.solve(&session, settings)?;
    let certified = arguments.finish_certificate(&solution);
    drop(session);
    arguments.present(&solution).and(certified)?;
    Ok(exit_code(solution.status()))
}

pub(super) fn exit_code(status: Status) -> ExitCode {
    match status {
        Status::Optimal | Status::Infeasible | Status::Unbounded => ExitCode::SUCCESS,
        Status::Imprecise | Status::Limit => ExitCode::from(EXIT_OPEN),
    }
}

impl Run {
    /// Opens the certificate, if one is wanted.
    pub fn settings(&self) -> Result<Settings, Failure> {
        if self.certificate.is_some() && self.method != Method::Auto {
            return Err(Failure::Usage("only the default method can write a certificate".into()));
        }
        let open = |path: &Path| certificate::open(path, &self.input.files()).map(Arc::new);
        Ok(Settings {
            all_minimizers: self.all_minimizers || self.all_solutions,
            fine_history: self.plot.is_some(),
            certificate: self.certificate.as_deref().map(open).transpose()?,
            ..self.search.settings(self.method)
        })
    }

    pub fn finish_certificate(&self, solution: &Solution) -> Result<(), Failure> {
        self.certificate.as_ref().map_or(Ok(()), |path| certificate::finish(path, solution))
    }

    /// The solution is never freed: the end of the process does that faster.
    pub fn solve(&self, session: &Session, settings: Settings) -> Result<ManuallyDrop<Solution>, Failure> {
        let input = self.input.clone();
        let plotted = self.plot.as_ref().map(|_| self.plot_variables.clone());
        let known = self.known_solution.clone();
        let (sender, epilogues) = mpsc::channel();
        let prepare = move |settings: &mut Settings| {
            let Loaded { problem, epilogue, .. } = input.read()?;
            // Nobody listens if the run has ended meanwhile.
            let _ = sender.send(epilogue);
            if let Some(names) = plotted {
                settings.map = map_variables(&problem, &names)?;
            }
            settings.known_solution = known.map(|path| known::read(&path, &problem)).transpose()?;
            Ok(problem)
        };
        let mut solution = session.solve(settings, prepare)?;
        solution.printed = epilogues.try_recv().ok().flatten().and_then(|epilogue| run_epilogue(epilogue, &solution));
        Ok(ManuallyDrop::new(solution))
    }

    /// Prints the result and writes the plot. Neither is lost if the other fails.
    pub fn present(&self, solution: &Solution) -> Result<(), Failure> {
        let (report, detail) =
            (solution.report(), Detail { tests: self.stats, is_full: self.full, printed: solution.printed.as_deref() });
        let printed = print(&if self.json { report.json(detail) } else { report.text(detail) });
        self.plot(solution).and(printed)
    }

    pub fn plot(&self, solution: &Solution) -> Result<(), Failure> {
        self.plot.as_ref().map_or(Ok(()), |path| write_whole(path, &solution.report().svg(), &self.input.files()))
    }
}

/// Each variable gets the simplest fraction in its thin side, so a bound of 0.1 is met as a tenth.
/// `None` without a proven point.
fn run_epilogue(epilogue: Epilogue, solution: &Solution) -> Option<String> {
    let (problem, outcome) = (solution.problem.as_ref()?, &solution.outcome);
    let value = |((variable, side), integer): ((&Variable, &Interval), &Option<IBig>)| {
        let simplest = || Some(Rational::simplest_in(side.lo().try_into().ok()?, side.hi().try_into().ok()?));
        Some((variable.name.clone(), integer.clone().map(Rational::from).or_else(simplest)?))
    };
    let sides = problem.variables.iter().zip(outcome.point.as_ref()?);
    let (text, warnings) = epilogue.print(&sides.zip(&outcome.integers).map(value).collect::<Option<_>>()?);
    show(&warnings);
    Some(text)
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
        [x, y] if x == y => Err(Failure::Usage("a plot needs two different variables".into())),
        [x, y] => Ok(Some([index(x)?, index(y)?])),
        _ => Ok((problem.variables.len() >= 2).then_some([0, 1])),
    }
}
