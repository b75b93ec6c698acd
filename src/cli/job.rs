//! One run with its files, whoever has asked for it: the command, a client of the AMPL protocol, or Python.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use dashu_int::IBig;

use super::arguments::{Input, Run};
use super::files::is_same_file;
use super::output::{Failure, Warn};
use super::save::{self, SaveFile};
use super::session::{self, Task};
use super::{certificate, known};
use crate::api::Solution;
use crate::interval::{Interval, Rational};
use crate::problem::{Problem, Variable};
use crate::read::{Epilogue, Loaded, load_with_overrides};
use crate::search::{Method, Monitor, Settings};
use crate::syntax::{closest, quoted};

pub(super) struct Job<'a> {
    arguments: &'a Run,
    pub settings: Settings,
    save: Option<Arc<SaveFile>>,
    warn: Warn,
}

impl<'a> Job<'a> {
    /// Opens the outputs, so that a path which cannot be written fails before any search.
    pub fn new(arguments: &'a Run, warn: Warn) -> Result<Self, Failure> {
        arguments.check()?;
        let inputs = arguments.input.files();
        let save = arguments.save.as_deref().map(|path| SaveFile::open(path, arguments, warn.clone()).map(Arc::new));
        let save = save.transpose()?;
        let open = |path: &Path| certificate::open(path, &inputs, warn.clone()).map(Arc::new);
        let settings = Settings {
            all_minimizers: arguments.all_minimizers || arguments.all_solutions,
            fine_history: arguments.plot.is_some(),
            certificate: arguments.certificate.as_deref().map(open).transpose()?,
            save: save.clone().map(|save| save as _),
            ..arguments.search.settings(arguments.method)
        };
        Ok(Self { arguments, settings, save, warn })
    }

    /// Solves the model of the arguments, or the `given` one in its place.
    pub fn solve(
        &self,
        given: Option<Loaded>,
        watch: impl FnMut(&Monitor, Duration) -> ControlFlow<()>,
    ) -> Result<Solution, Failure> {
        let (arguments, warn) = (self.arguments, self.warn.clone());
        let Input { model, data, set } = arguments.input.clone();
        let plotted = arguments.plot.as_ref().map(|_| arguments.plot_variables.clone());
        let (known, resumed) = (arguments.known_solution.clone(), arguments.resume.clone());
        let (sender, epilogues) = mpsc::channel();
        let prepare = move |settings: &mut Settings| {
            let Loaded { problem, epilogue, warnings, .. } =
                given.map_or_else(|| load_with_overrides(&model, &data, &set), Ok)?;
            warn(&warnings);
            // Nobody listens if the run has ended meanwhile.
            let _ = sender.send(epilogue);
            if let Some(names) = plotted {
                settings.map = map_variables(&problem, &names)?;
            }
            settings.known_solution = known.map(|path| known::read(&path, &problem)).transpose()?;
            let save = resumed.map(|path| save::read(&path, &problem, settings)).transpose()?;
            Ok(Task { problem, save })
        };
        let mut solution = session::solve(self.settings.clone(), prepare, watch)?;
        let epilogue = epilogues.try_recv().ok().flatten();
        solution.printed = epilogue.and_then(|epilogue| run_epilogue(epilogue, &solution, &self.warn));
        Ok(solution)
    }

    /// Ends the certificate, and says whether that and the last save are written.
    pub fn finish(&self, solution: &Solution) -> Result<(), Failure> {
        let certificate = self.arguments.certificate.as_ref();
        let certified = certificate.map_or(Ok(()), |path| certificate::finish(path, solution, &self.warn));
        self.save.as_ref().map_or(Ok(()), |save| save.finish()).and(certified)
    }
}

impl Run {
    /// Refuses flags that do not go together.
    fn check(&self) -> Result<(), Failure> {
        let outputs = [&self.certificate, &self.plot];
        let mut saves = [&self.save, &self.resume].into_iter().flatten();
        let is_shared = saves.any(|save| outputs.into_iter().flatten().any(|own| is_same_file(own, save)));
        let complaint = if self.certificate.is_some() && self.method != Method::Auto {
            "only the default method can write a certificate"
        } else if self.certificate.is_some() && self.resume.is_some() {
            "a resumed search cannot write a certificate, since a save holds no proofs; leave out --resume"
        } else if is_shared {
            "a save needs a file of its own"
        } else {
            return Ok(());
        };
        Err(Failure::Usage(complaint.into()))
    }
}

/// Each variable gets the simplest fraction in its thin side, so a bound of 0.1 is met as a tenth.
/// `None` without a proven point.
fn run_epilogue(epilogue: Epilogue, solution: &Solution, warn: &Warn) -> Option<String> {
    let (problem, outcome) = (solution.problem.as_ref()?, &solution.outcome);
    let value = |((variable, side), integer): ((&Variable, &Interval), &Option<IBig>)| {
        let simplest = || Some(Rational::simplest_in(side.lo().try_into().ok()?, side.hi().try_into().ok()?));
        Some((variable.name.clone(), integer.clone().map(Rational::from).or_else(simplest)?))
    };
    let sides = problem.variables.iter().zip(outcome.point.as_ref()?);
    let (text, warnings) = epilogue.print(&sides.zip(&outcome.integers).map(value).collect::<Option<_>>()?);
    warn(&warnings);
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
