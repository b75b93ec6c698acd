//! The files of a run beside its model: which go together, and which no output may replace.

pub(super) mod certificate;
mod draft;
pub(super) mod known;
mod overwrite;
pub(super) mod save;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::failure::Failure;
use crate::search::{Method, Settings};
use draft::remove_abandoned_drafts;
pub(crate) use draft::{cannot_write, check_replaceable, write_whole};
pub(crate) use overwrite::is_same_file;
use overwrite::{STANDARD_OUTPUT, spare_inputs, spare_save};

/// Each field means what the flag of `fjopt run` with its name does.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Files {
    pub certificate: Option<PathBuf>,
    pub save: Option<PathBuf>,
    pub save_every: Option<Duration>,
    pub resume: Option<PathBuf>,
    pub plot: Option<PathBuf>,
    pub plot_variables: Vec<String>,
    pub known_solution: Option<PathBuf>,
}

impl Files {
    /// The files that the run writes, each with what it is.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let outputs = [("a save", &self.save), ("a certificate", &self.certificate), ("a plot", &self.plot)];
        outputs.into_iter().filter_map(|(kind, path)| Some((kind, path.as_deref()?)))
    }

    /// Fails if an output would replace one of the `inputs`.
    pub(super) fn spare(&self, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
        self.outputs().try_for_each(|(_, path)| spare_inputs(path, inputs).map_err(|error| cannot_write(path, error)))
    }

    /// Fails unless each output may be written, and clears away the drafts of killed runs.
    pub(super) fn prepare(&self, settings: &Settings, inputs: &[&Path]) -> Result<(), Failure> {
        self.mismatch(settings).map_or(Ok(()), |complaint| Err(Failure::Usage(complaint)))?;
        self.spare(inputs)?;
        self.spare(self.known_solution.as_slice())?;
        self.outputs().for_each(|(_, path)| remove_abandoned_drafts(path));
        // Which save may replace another is for `SaveFile` to say.
        let mut others = [&self.certificate, &self.plot].into_iter().flatten();
        others.try_for_each(|path| spare_save(path).map_err(|error| cannot_write(path, error)))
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

    /// The first complaint about options that do not go together.
    fn mismatch(&self, settings: &Settings) -> Option<String> {
        let Self { certificate, save, save_every, resume, plot, plot_variables, known_solution } = self;
        let complaint = if settings.cluster.is_some() && (certificate.is_some() || known_solution.is_some()) {
            "a cluster can neither write a certificate nor follow a known solution"
        } else if known_solution.is_some() && (certificate.is_some() || save.is_some() || resume.is_some()) {
            "--known-solution cannot be used with --certificate, --save or --resume"
        } else if save_every.is_some() && save.is_none() {
            "--save-every needs --save"
        } else if !plot_variables.is_empty() && plot.is_none() {
            "--plot-variables needs --plot"
        } else if certificate.is_some() && settings.method != Method::Auto {
            "only the default method can write a certificate"
        } else if certificate.is_some() && resume.is_some() {
            "a resumed search cannot write a certificate, since a save holds no proofs; leave out --resume"
        } else {
            return self.shared_output().map(|kind| format!("{kind} needs a file of its own"));
        };
        Some(complaint.into())
    }
}
