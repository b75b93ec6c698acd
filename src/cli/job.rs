//! One run with its files, whoever has asked for it: the command, a client of the AMPL protocol, or Python.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::arguments::{Input, Run};
use super::files::{cannot_write, remove_abandoned_drafts};
use super::output::{Failure, Warn, attempt};
use super::overwrite::{STANDARD_OUTPUT, is_same_file, spare_inputs, spare_save};
use super::save::{self, SaveFile};
use super::session::{self, Ending, Task};
use super::{certificate, known};
use crate::api::Solution;
use crate::problem::Problem;
use crate::read::{Loaded, load_until};
use crate::search::{Method, Monitor, Settings};
use crate::syntax::{Deadline, closest, quoted};

pub(super) struct Job<'a> {
    arguments: &'a Run,
    pub settings: Settings,
    save: Option<Arc<SaveFile>>,
    warn: Warn,
    /// See [`Ending::fault`].
    fault: OnceCell<String>,
}

impl<'a> Job<'a> {
    /// Opens the outputs, so that a path which cannot be written fails before any search.
    pub fn new(arguments: &'a Run, warn: Warn) -> Result<Self, Failure> {
        arguments.check()?;
        let inputs = arguments.inputs();
        for (_, path) in arguments.outputs() {
            spare_inputs(path, &inputs).map_err(|error| cannot_write(path, error))?;
            remove_abandoned_drafts(path);
        }
        // Which save may replace another is for `SaveFile` to say.
        for path in [&arguments.certificate, &arguments.plot].into_iter().flatten() {
            spare_save(path).map_err(|error| cannot_write(path, error))?;
        }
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
        Ok(Self { arguments, settings, save, warn, fault: OnceCell::new() })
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
        let outputs: Vec<PathBuf> = arguments.outputs().map(|(_, path)| path.to_owned()).collect();
        let prepare = move |settings: &mut Settings, deadline: &Deadline| {
            let Loaded { problem, epilogue, warnings, files } =
                given.map_or_else(|| load_until(&model, &data, &set, deadline), Ok)?;
            warn(&warnings);
            // Only now is it known which files the model includes. No output is in place yet.
            for path in &outputs {
                spare_inputs(path, &files).map_err(|error| cannot_write(path, error))?;
            }
            if let Some(names) = plotted {
                settings.map = map_variables(&problem, &names)?;
            }
            settings.known_solution = known.map(|path| known::read(&path, &problem)).transpose()?;
            let save = resumed.map(|path| save::read(&path, &problem, settings)).transpose()?;
            Ok(Task { problem, save, epilogue })
        };
        let Ending { solution, warnings, fault } = session::solve(self.settings.clone(), prepare, watch)?;
        if let Some(fault) = fault {
            self.fault.get_or_init(|| fault);
        }
        (self.warn)(&warnings);
        Ok(solution)
    }

    /// Ends the certificate, and says whether that, the last save and the solver itself have come to their ends.
    pub fn finish(&self, solution: &Solution) -> Result<(), Failure> {
        let certify = |path| attempt("finish the certificate", || certificate::finish(path, solution, &self.warn));
        let certified = self.arguments.certificate.as_deref().map_or(Ok(()), certify);
        let saved = self.save.as_ref().map_or(Ok(()), |save| attempt("finish the save", || save.finish()));
        self.fault.get().map_or(Ok(()), |fault| Err(Failure::File(fault.clone()))).and(saved).and(certified)
    }
}

impl Run {
    /// The files that the run writes, each with what it is.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let outputs = [("a save", &self.save), ("a certificate", &self.certificate), ("a plot", &self.plot)];
        outputs.into_iter().filter_map(|(kind, path)| Some((kind, path.as_deref()?)))
    }

    /// The files that the arguments name for reading, but for a save.
    fn inputs(&self) -> Vec<&Path> {
        self.input.files().into_iter().chain(self.known_solution.as_deref()).collect()
    }

    /// The kind of an output that shares its file with another, with the resumed save, or with the report.
    fn shared_output(&self) -> Option<&'static str> {
        // The new save may replace the resumed one, so it stands for both.
        let is_replaced = |resumed: &&Path| self.save.as_ref().is_some_and(|save| is_same_file(save, resumed));
        let resumed = self.resume.as_deref().filter(|resumed| !is_replaced(resumed));
        let mut taken: Vec<&Path> = resumed.into_iter().chain([Path::new(STANDARD_OUTPUT)]).collect();
        for (kind, path) in self.outputs() {
            if taken.iter().any(|other| is_same_file(path, other)) {
                return Some(kind);
            }
            taken.push(path);
        }
        None
    }

    /// Refuses flags that do not go together.
    fn check(&self) -> Result<(), Failure> {
        let complaint = if self.certificate.is_some() && self.method != Method::Auto {
            "only the default method can write a certificate".to_owned()
        } else if self.certificate.is_some() && self.resume.is_some() {
            "a resumed search cannot write a certificate, since a save holds no proofs; leave out --resume".to_owned()
        } else if let Some(kind) = self.shared_output() {
            format!("{kind} needs a file of its own")
        } else {
            return Ok(());
        };
        Err(Failure::Usage(complaint))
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
        [x, y] if x == y => Err(Failure::Usage("a plot needs two different variables".into())),
        [x, y] => Ok(Some([index(x)?, index(y)?])),
        _ => Ok((problem.variables.len() >= 2).then_some([0, 1])),
    }
}
