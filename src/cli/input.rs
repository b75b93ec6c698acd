//! Finds the models of a command, and reads one without solving it.

use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::Input;
use super::output::show;
use crate::api::{Failure, Solver};
use crate::read::{Language, Loaded, files_of, load_with_overrides};

impl Input {
    /// A model, with the data file of the same name if it is in AMPL and has one.
    pub fn with_own_data(model: PathBuf) -> Self {
        let data = Some(model.with_extension("dat"));
        let data = data.filter(|data| Language::of_path(&model) == Some(Language::Ampl) && data.is_file());
        Self { model, data: data.into_iter().collect(), set: Vec::new() }
    }

    pub fn files(&self) -> Vec<&Path> {
        std::iter::once(&self.model).chain(&self.data).map(PathBuf::as_path).collect()
    }

    /// The same, with those that the model names. It reads the model to find them, unless that is a pipe.
    pub fn all_files(&self) -> Vec<PathBuf> {
        let may_name_files =
            self.model.is_file() && Language::of_path(&self.model).is_none_or(|own| own == Language::Ampl);
        let named = if may_name_files { files_of(&self.model, &self.data) } else { Vec::new() };
        self.files().into_iter().map(Path::to_owned).chain(named).collect()
    }

    /// A solver that shows its warnings.
    pub fn solver(&self) -> Solver {
        let mut solver = Solver::open_with_data(&self.model, &self.data);
        solver.assignments = self.set.clone();
        solver.on_warning(show);
        solver
    }

    /// Reads the model and shows its warnings.
    pub fn read(&self) -> Result<Loaded, Failure> {
        Ok(load_with_overrides(&self.model, &self.data, &self.set).inspect(|loaded| show(&loaded.warnings))?)
    }
}

/// The models in a folder and its subfolders, by name. Hidden files and links to folders are passed over.
pub(super) fn models_in(folder: &Path) -> Result<Vec<Input>, Failure> {
    let (mut folders, mut models) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        let failure = |error| Failure::File(format!("cannot read `{}`: {error}", folder.display()));
        for entry in fs::read_dir(&folder).map_err(failure)? {
            let entry = entry.map_err(failure)?;
            let path = entry.path();
            match entry.file_type().map_err(failure)? {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                kind if kind.is_dir() => folders.push(path),
                _ if Language::of_path(&path).is_some() => models.push(path),
                _ => {}
            }
        }
    }
    if models.is_empty() {
        return Err(Failure::File(format!("`{}` holds no .mod, .gms or .nl file", folder.display())));
    }
    models.sort();
    Ok(models.into_iter().map(Input::with_own_data).collect())
}
