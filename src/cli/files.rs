//! Finds and reads models, and writes files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::arguments::Input;
use super::output::{Failure, show};
use super::overwrite::{resolve, spare_inputs, spare_save};
use crate::read::{Language, Loaded, files_of, load_with_overrides};

const DRAFT_PREFIX: &str = ".fjopt-";
const DRAFT_SUFFIX: &str = ".draft";
/// A draft is locked right after it is made. An empty one without a lock is abandoned once it is this old.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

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

/// A file that is renamed into place once it is whole, so that a failure leaves what was there.
pub(super) enum Draft {
    Beside(NamedTempFile, PathBuf),
    /// Renaming would remove a device or a pipe.
    Device(fs::File),
}

pub(super) fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::File(format!("cannot write `{}`: {error}", path.display()))
}

/// Fails if a new file at `path` would replace one of the `inputs`, or an unfinished save.
pub(super) fn check_replaceable(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    spare_inputs(path, inputs).and_then(|()| spare_save(path)).map_err(|error| cannot_write(path, error))
}

/// Writes a file, unless it is one of the `inputs` or an unfinished save.
pub(super) fn write_whole(path: &Path, text: &str, inputs: &[&Path]) -> Result<(), Failure> {
    check_replaceable(path, inputs)?;
    let write = |mut draft: Draft| draft.write_all(text.as_bytes()).and_then(|()| draft.complete());
    Draft::new(path, &[]).and_then(write).map_err(|error| cannot_write(path, error))
}

/// A process that is killed leaves its draft. It holds a lock on that only while it lives.
pub(super) fn remove_abandoned_drafts(beside: &Path) {
    let is_draft = |path: &PathBuf| {
        let name =
            path.file_name().and_then(|name| name.to_str()?.strip_prefix(DRAFT_PREFIX)?.strip_suffix(DRAFT_SUFFIX));
        name.is_some() && path.is_file()
    };
    let entries = resolve(beside).parent().and_then(|folder| fs::read_dir(folder).ok());
    for path in entries.into_iter().flatten().flatten().map(|entry| entry.path()).filter(is_draft) {
        let is_old = |metadata: &fs::Metadata| Some(metadata.modified().ok()?.elapsed().ok()? > TIME_TO_LOCK);
        let has_had_lock =
            fs::metadata(&path).is_ok_and(|metadata| metadata.len() > 0 || is_old(&metadata) == Some(true));
        if has_had_lock && fs::File::open(&path).is_ok_and(|file| file.try_lock().is_ok()) {
            drop(fs::remove_file(&path));
        }
    }
}

impl Draft {
    /// Refuses a path that is one of the `inputs` under any name.
    pub fn new(path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        spare_inputs(path, inputs)?;
        let target = resolve(path);
        let permissions = match fs::metadata(&target) {
            Ok(old) if !old.is_file() => return fs::File::create(&target).map(Self::Device),
            Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            old => old.ok().map(|old| old.permissions()),
        };
        // A file made in this way gets the usual permissions, where a temporary one would be private.
        let folder = target.parent().unwrap_or(Path::new(""));
        let file = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .suffix(DRAFT_SUFFIX)
            .make_in(folder, |path| fs::File::create_new(path))?;
        // Where this fails, so does the lock that would show the draft to be abandoned.
        drop(file.as_file().try_lock());
        if let Some(permissions) = permissions {
            file.as_file().set_permissions(permissions)?;
        }
        Ok(Self::Beside(file, target))
    }

    pub fn complete(self) -> io::Result<()> {
        let Self::Beside(file, target) = self else { return Ok(()) };
        file.as_file().sync_data()?;
        Ok(file.persist(target).map(drop)?)
    }

    fn file(&mut self) -> &mut fs::File {
        match self {
            Self::Beside(file, _) => file.as_file_mut(),
            Self::Device(file) => file,
        }
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
