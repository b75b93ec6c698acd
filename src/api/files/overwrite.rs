//! The files that no output may replace.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::search::{Refusal, Save};

/// On Linux this leads to the file that standard input is redirected from.
const STANDARD_INPUT: &str = "/dev/stdin";
/// Likewise for standard output.
pub(super) const STANDARD_OUTPUT: &str = "/dev/stdout";

/// Where a path leads, even if there is no file yet.
pub(super) fn resolve(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(std::path::absolute(path).ok()?.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Whether writing one path would replace the file at the other. A device or a pipe is never replaced.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    resolve(first) == resolve(second) && !fs::metadata(first).is_ok_and(|metadata| !metadata.is_file())
}

/// Fails if `output` is one of the `inputs` under any name. The input `-` is standard input.
pub(super) fn spare_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> io::Result<()> {
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    let is_target = |input: &Path| {
        let input = if input == Path::new("-") { Path::new(STANDARD_INPUT) } else { input };
        fs::canonicalize(input).is_ok_and(|own| own == target)
    };
    if target.is_file() && inputs.iter().map(AsRef::as_ref).any(is_target) {
        return Err(io::Error::other("it is an input, and those are never overwritten"));
    }
    Ok(())
}

/// Fails if `output` holds a search that can be resumed, or that a later fjopt has saved.
pub(super) fn spare_save(output: &Path) -> io::Result<()> {
    // Opening a pipe could block.
    let stake = output.is_file().then(|| File::open(output).ok()).flatten().map(Save::stake);
    match stake {
        Some(Ok(stake)) if stake.is_finished => Ok(()),
        Some(Ok(_) | Err(Refusal::LaterFormat(_))) => {
            Err(io::Error::other("it holds the save of an unfinished search; remove it if that is not needed"))
        }
        _ => Ok(()),
    }
}
