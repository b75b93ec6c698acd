//! The files of `--save` and `--resume`.

use std::fmt;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::draft::{Draft, cannot_write};
use crate::api::failure::{Failure, Warn};
use crate::problem::Problem;
use crate::search::{Refusal, Save, SaveTarget, Settings};
use crate::syntax::Messages;

/// An unfinished search of more seconds than this is overwritten only by one that goes on from it, with the same gaps.
const WORTH_KEEPING: f64 = 60.0;

pub(crate) struct SaveFile {
    path: PathBuf,
    period: Duration,
    state: Mutex<State>,
    warn: Warn,
}

enum State {
    Unwritten,
    /// How the latest attempt has ended.
    Tried(io::Result<()>),
    /// The run is over. A search that it has left behind must not write over the saves of later runs.
    Closed,
}

pub(crate) fn read(path: &Path, problem: &Problem, settings: &Settings) -> Result<Save, Failure> {
    let save = File::open(path).map_err(Refusal::Unreadable).and_then(|file| Save::read(file, problem, settings));
    save.map_err(|refusal| Failure::File(format!("cannot resume from `{}`: {refusal}", path.display())))
}

/// What a run would destroy by saving to a file.
enum Loss {
    /// It is refused, for this reason.
    Grave(String),
    /// It gets this warning.
    Slight(String),
}

fn loss(path: &Path, resumed: Option<&Path>, settings: &Settings) -> Option<Loss> {
    path.metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() > 0)?;
    let stake = match Save::stake(File::open(path).ok()?) {
        Err(refusal @ (Refusal::NoSave | Refusal::LaterFormat(_))) => {
            return Some(Loss::Grave(format!("{refusal}, and would be lost")));
        }
        stake => stake.ok()?,
    };
    let is_worth_keeping = stake.seconds > WORTH_KEEPING && !stake.is_finished;
    let holds = format!("it holds {:.0} s of an unfinished search", stake.seconds);
    let resumed = resumed.and_then(|path| Save::stake(File::open(path).ok()?).ok());
    if !resumed.is_some_and(|resumed| resumed.supersedes(&stake)) {
        let reason = format!("{holds}; go on from it with --resume, or remove it to start again");
        return is_worth_keeping.then_some(Loss::Grave(reason));
    }
    let flag = stake.narrower_gap(settings.eps, settings.relative_eps)?;
    Some(if is_worth_keeping {
        Loss::Grave(format!(
            "{holds} with {flag}, and this run would drop boxes that such a gap needs; \
             leave out --save, or save to another file"
        ))
    } else {
        let path = path.display();
        Loss::Slight(format!("this run asks for a wider gap, so `{path}` can then no longer be resumed with {flag}"))
    })
}

impl SaveFile {
    pub fn open(
        path: &Path,
        period: Duration,
        resumed: Option<&Path>,
        settings: &Settings,
        warn: Warn,
    ) -> Result<Self, Failure> {
        Draft::new(path).map_err(|error| cannot_write(path, error))?;
        match loss(path, resumed, settings) {
            Some(Loss::Grave(reason)) => return Err(cannot_write(path, io::Error::other(reason))),
            Some(Loss::Slight(text)) => warn(&Messages::warning(text)),
            None => {}
        }
        Ok(Self { path: path.to_owned(), period, state: Mutex::new(State::Unwritten), warn })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the file holds the search as it has ended.
    pub fn finish(&self) -> Result<(), Failure> {
        let State::Tried(result) = std::mem::replace(&mut *self.state(), State::Closed) else {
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
        let mut state = self.state();
        if let State::Closed = *state {
            return;
        }
        let result = Draft::new(&self.path).and_then(|mut draft| write(&mut draft).and_then(|()| draft.complete()));
        if let (Err(error), State::Unwritten | State::Tried(Ok(()))) = (&result, &*state) {
            let path = self.path.display();
            (self.warn)(&Messages::warning(format!(
                "cannot save to `{path}`: {error}; any earlier save there is kept"
            )));
        }
        *state = State::Tried(result);
    }
}

impl fmt::Debug for SaveFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SaveFile").field("path", &self.path).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn a_search_that_outlives_its_run_writes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let (path, state) = (folder.path().join("s"), Mutex::new(State::Unwritten));
        let file = SaveFile { path, period: Duration::MAX, state, warn: Arc::new(|_| {}) };
        file.replace(&|output| output.write_all(b"in time"));
        file.finish().unwrap();
        file.replace(&|output| output.write_all(b"late"));
        assert_eq!(std::fs::read(&file.path).unwrap(), b"in time");
    }
}
