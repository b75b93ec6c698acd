//! The files of `--save` and `--resume`.

use std::fmt;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::arguments::Run;
use super::files::{Draft, cannot_write, remove_abandoned_drafts};
use super::output::{Failure, Warn};
use crate::problem::Problem;
use crate::search::{Refusal, Save, SaveTarget, Settings};
use crate::syntax::Messages;

/// A new search does not overwrite an unfinished one of more seconds than this.
const WORTH_KEEPING: f64 = 60.0;

pub(super) struct SaveFile {
    path: PathBuf,
    period: Duration,
    /// How the latest attempt has ended.
    latest: Mutex<Option<io::Result<()>>>,
    warn: Warn,
}

pub(super) fn read(path: &Path, problem: &Problem, settings: &Settings) -> Result<Save, Failure> {
    let save = File::open(path).map_err(Refusal::Unreadable).and_then(|file| Save::read(file, problem, settings));
    save.map_err(|refusal| Failure::File(format!("cannot resume from `{}`: {refusal}", path.display())))
}

/// Why what is in a file should stay.
fn reason_to_keep(path: &Path, is_resuming: bool) -> Option<String> {
    path.metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() > 0)?;
    match Save::seconds_at_stake(File::open(path).ok()?) {
        Ok(Some(seconds)) if seconds > WORTH_KEEPING && !is_resuming => Some(format!(
            "it holds {seconds:.0} s of an unfinished search; go on from it with --resume, or remove it to start again"
        )),
        Err(refusal @ (Refusal::NoSave | Refusal::LaterFormat(_))) => Some(format!("{refusal}, and would be lost")),
        _ => None,
    }
}

impl SaveFile {
    pub fn open(path: &Path, arguments: &Run, warn: Warn) -> Result<Self, Failure> {
        Draft::new(path, &arguments.input.files()).map_err(|error| cannot_write(path, error))?;
        if let Some(reason) = reason_to_keep(path, arguments.resume.is_some()) {
            return Err(cannot_write(path, io::Error::other(reason)));
        }
        remove_abandoned_drafts(path);
        Ok(Self { path: path.to_owned(), period: arguments.save_every, latest: Mutex::default(), warn })
    }

    /// Whether the file holds the search as it has ended.
    pub fn finish(&self) -> Result<(), Failure> {
        let Some(result) = self.latest.lock().unwrap_or_else(PoisonError::into_inner).take() else {
            let text = format!("the run ended before its search began, so `{}` is not written", self.path.display());
            (self.warn)(&Messages::warning(text));
            return Ok(());
        };
        result.map_err(|error| cannot_write(&self.path, error))
    }
}

impl SaveTarget for SaveFile {
    fn period(&self) -> Duration {
        self.period
    }

    fn replace(&self, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) {
        let result =
            Draft::new(&self.path, &[]).and_then(|mut draft| write(&mut draft).and_then(|()| draft.complete()));
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let (Err(error), None | Some(Ok(()))) = (&result, &*latest) {
            let path = self.path.display();
            (self.warn)(&Messages::warning(format!(
                "cannot save to `{path}`: {error}; any earlier save there is kept"
            )));
        }
        *latest = Some(result);
    }
}

impl fmt::Debug for SaveFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SaveFile").field("path", &self.path).finish_non_exhaustive()
    }
}
