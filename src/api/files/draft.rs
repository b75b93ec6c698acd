//! Writes files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::overwrite::{resolve, spare_inputs, spare_save};
use crate::api::failure::Failure;

const DRAFT_PREFIX: &str = ".fjopt-";
const DRAFT_SUFFIX: &str = ".draft";
/// A draft is locked right after it is made. An empty one without a lock is abandoned once it is this old.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

/// A file that is renamed into place once it is whole, so that a failure leaves what was there.
pub(super) enum Draft {
    Beside(NamedTempFile, PathBuf),
    /// Renaming would remove a device or a pipe.
    Device(fs::File),
}

pub(crate) fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::File(format!("cannot write `{}`: {error}", path.display()))
}

/// Fails if a new file at `path` would replace one of the `inputs`, or an unfinished save.
pub(crate) fn check_replaceable(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    spare_inputs(path, inputs).and_then(|()| spare_save(path)).map_err(|error| cannot_write(path, error))
}

/// Writes a file, unless it is one of the `inputs` or an unfinished save.
pub(crate) fn write_whole(path: &Path, text: &str, inputs: &[&Path]) -> Result<(), Failure> {
    check_replaceable(path, inputs)?;
    let write = |mut draft: Draft| draft.write_all(text.as_bytes()).and_then(|()| draft.complete());
    Draft::new(path).and_then(write).map_err(|error| cannot_write(path, error))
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
    pub fn new(path: &Path) -> io::Result<Self> {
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
