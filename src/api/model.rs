//! A model, and the ways to read one.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::kernel::in_default_mode;
use crate::problem::{Problem, Sense};
use crate::read::{Language, Loaded, load_bytes, load_files};
use crate::syntax::Messages;

/// An optimization problem. It is cheap to clone, and can be solved many times.
#[derive(Clone)]
pub struct Model {
    pub(super) problem: Arc<Problem>,
    pub(super) warnings: Messages,
    /// Those that it was read from, which no output may replace.
    pub(super) files: Vec<PathBuf>,
}

impl Model {
    pub(super) fn new(Loaded { problem, warnings, files, .. }: Loaded) -> Self {
        Self { problem: Arc::new(problem), warnings, files }
    }

    /// Reads an AMPL, scalar GAMS or `.nl` file. The extension tells the language, or else the content does.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Messages> {
        Self::load_with_data(path, &[] as &[&Path])
    }

    /// Reads an AMPL model and its data files.
    pub fn load_with_data(path: impl AsRef<Path>, data: &[impl AsRef<Path>]) -> Result<Self, Messages> {
        let data: Vec<PathBuf> = data.iter().map(|path| path.as_ref().into()).collect();
        let path = path.as_ref();
        in_default_mode(|| load_files(path, &data)).map(Self::new)
    }

    /// Reads a model from text or bytes. It can include no file.
    ///
    /// ```
    /// use fjopt::{Language, Model};
    ///
    /// let error = Model::parse("var length; minimize f: lenght^2;", Language::Ampl).unwrap_err();
    /// assert!(error.to_string().contains("did you mean `length`?"));
    /// ```
    pub fn parse(source: impl AsRef<[u8]>, language: Language) -> Result<Self, Messages> {
        let bytes = source.as_ref();
        in_default_mode(|| load_bytes("<model>", bytes, language)).map(Self::new)
    }

    /// What the reader passed over, or had doubts about.
    pub fn warnings(&self) -> &Messages {
        &self.warnings
    }

    /// Whether the objective is minimized or maximized.
    pub fn sense(&self) -> Sense {
        self.problem.sense()
    }

    /// The names of the variables, in the order of the sides of a box.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.problem.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The names of the constraints, in the order of a [`Kernel`](crate::Kernel)'s results.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = &str> {
        self.problem.constraints.iter().map(|constraint| constraint.name.as_str())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Model");
        fields.field("variables", &self.variables().len()).field("constraints", &self.constraints().len());
        fields.finish_non_exhaustive()
    }
}
