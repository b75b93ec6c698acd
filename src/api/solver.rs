//! A model with all that its runs need, for the command line, Rust and Python alike.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::build::Blueprint;
use super::failure::{Failure, Warn};
use super::files::Files;
use super::model::Model;
use super::options::Options;
use crate::kernel::{Stop, in_default_mode, in_host_mode};
use crate::read::{Epilogue, load_until};
use crate::syntax::{Deadline, Messages};

/// Lists a model of the host, on another thread. It gives `None` if it fails, or once its argument says to stop.
pub type Handover = Arc<dyn Fn(Box<dyn Fn() -> bool + Send + Sync>) -> Option<Blueprint> + Send + Sync>;

#[derive(Clone)]
pub(super) enum Source {
    Files { model: PathBuf, data: Vec<PathBuf> },
    Model(Model),
    Host(Handover),
}

/// A model with its options, parameters and saves. It does what `fjopt run` does, as often as it is asked.
///
/// It reads files at the first [`solve`](Self::solve), and again after a [`set`](Self::set). A script with commands
/// after its `solve` is read each time.
#[derive(Clone)]
pub struct Solver {
    source: Source,
    /// The model under the present assignments, once it is read.
    model: Arc<OnceLock<Model>>,
    /// Each is `NAME=VALUE`.
    pub(crate) assignments: Vec<String>,
    pub(crate) options: Options,
    pub(crate) files: Files,
    /// Whether the commands after a script's `solve` are run.
    pub(crate) runs_epilogue: bool,
    pub(super) warn: Warn,
}

impl Solver {
    pub(super) fn of(source: Source) -> Self {
        let (model, assignments, options, files) = Default::default();
        Self { source, model, assignments, options, files, runs_epilogue: true, warn: Arc::new(|_| {}) }
    }

    /// For a model that is read or built already, and so has no parameters left.
    pub fn new(model: Model) -> Self {
        Self::of(Source::Model(model))
    }

    /// For a file that [`Model::load`] could read.
    pub fn open(path: impl AsRef<Path>) -> Self {
        Self::open_with_data(path, &[] as &[&Path])
    }

    /// For an AMPL model and its data files.
    pub fn open_with_data(path: impl AsRef<Path>, data: &[impl AsRef<Path>]) -> Self {
        let data = data.iter().map(|path| path.as_ref().into()).collect();
        Self::of(Source::Files { model: path.as_ref().into(), data })
    }

    /// Replaces the options.
    pub fn options(&mut self, options: Options) -> &mut Self {
        self.options = options;
        self
    }

    /// Gives a parameter such as `cap` or `cost[2,oak]` a value, as `--set` does. The value means what it prints as,
    /// so `0.1` is a tenth, and `"1/3"` a third.
    pub fn set(&mut self, name: &str, value: impl fmt::Display) -> &mut Self {
        let target = format!("{name}=");
        self.assignments.retain(|earlier| !earlier.starts_with(&target));
        self.assignments.push(in_default_mode(|| format!("{target}{value}")));
        self.model = Arc::default();
        self
    }

    /// Writes the search to a file at every ending, and once in each `period` while it runs.
    pub fn save(&mut self, path: impl AsRef<Path>, period: Duration) -> &mut Self {
        (self.files.save, self.files.save_every) = (Some(path.as_ref().into()), Some(period));
        self
    }

    /// Has each solve go on from this save, which must be of the same model.
    pub fn resume(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.files.resume = Some(path.as_ref().into());
        self
    }

    /// Passes on what `fjopt run` would print as warnings, from any thread. Without this they are dropped.
    pub fn on_warning(&mut self, warn: impl Fn(&Messages) + Send + Sync + 'static) -> &mut Self {
        self.warn = Arc::new(move |messages| {
            if !messages.is_empty() {
                in_host_mode(|| warn(messages));
            }
        });
        self
    }

    /// The files of the model, as far as they are known without reading it.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        match &self.source {
            Source::Files { model, data } => [model].into_iter().chain(data).map(PathBuf::as_path).collect(),
            Source::Model(model) => model.files.iter().map(PathBuf::as_path).collect(),
            Source::Host(_) => Vec::new(),
        }
    }

    /// The model, and the commands to run after its search. `None` if the host has stopped listing it.
    pub(super) fn read(&self, deadline: &Deadline, stop: Stop) -> Result<Option<(Model, Option<Epilogue>)>, Failure> {
        if let Some(model) = self.model.get() {
            return Ok(Some((model.clone(), None)));
        }
        let (model, epilogue) = match &self.source {
            Source::Files { model, data } => {
                let mut loaded = load_until(model, data, &self.assignments, deadline)?;
                let epilogue = loaded.epilogue.take().filter(|_| self.runs_epilogue);
                (Model::new(loaded), epilogue)
            }
            _ if !self.assignments.is_empty() => {
                return Err(Failure::Usage("only a model that the solver reads from a file takes `set`".into()));
            }
            Source::Model(model) => (model.clone(), None),
            Source::Host(list) => match in_host_mode(|| list(Box::new(move || stop.is_set()))) {
                Some(blueprint) => (blueprint.build()?, None),
                None => return Ok(None),
            },
        };
        (self.warn)(&model.warnings);
        // An epilogue runs only once, so its model is not kept.
        if epilogue.is_none() {
            self.model.get_or_init(|| model.clone());
        }
        Ok(Some((model, epilogue)))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("inputs", &self.inputs()).finish_non_exhaustive()
    }
}
