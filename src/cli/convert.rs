//! `fjopt convert`.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::Input;
use super::input::models_in;
use super::output::{EXIT_SUCCESS, Exit, complain, print, tell};
use crate::api::{Failure, write_whole};
use crate::write::write_mod;

pub(super) fn convert(input: &Input, output: Option<&Path>) -> Result<Exit, Failure> {
    match output {
        _ if input.model.is_dir() && !input.data.is_empty() => {
            return Err(Failure::Usage("a folder takes no data files; NAME.mod is read with NAME.dat".into()));
        }
        _ if input.model.is_dir() && !input.set.is_empty() => {
            return Err(Failure::Usage("--set is for one model, and not for a folder".into()));
        }
        Some(folder) if input.model.is_dir() => return convert_folder(&input.model, folder),
        None if input.model.is_dir() => {
            return Err(Failure::Usage("to convert a folder, name the folder for the results with -o".into()));
        }
        Some(folder) if folder.is_dir() => {
            let target = folder.join(input.model.file_name().unwrap_or_default()).with_extension("mod");
            convert_file(input, &target, &input.files())?;
        }
        Some(target) if target != Path::new("-") => convert_file(input, target, &input.files())?,
        _ => print(&write_mod(&input.read()?.problem, &origin(input)))?,
    }
    Ok(EXIT_SUCCESS)
}

fn origin(input: &Input) -> Cow<'_, str> {
    input.model.file_name().filter(|&name| name != "-").map_or("standard input".into(), OsStr::to_string_lossy)
}

/// Spares the files that are `given`, and those that the model includes.
fn convert_file(input: &Input, target: &Path, given: &[&Path]) -> Result<(), Failure> {
    let loaded = input.read()?;
    let spared: Vec<_> = loaded.files.iter().map(PathBuf::as_path).chain(given.iter().copied()).collect();
    write_whole(target, &write_mod(&loaded.problem, &origin(input)), &spared)
}

/// Goes on after a model that fails.
fn convert_folder(source: &Path, results: &Path) -> Result<Exit, Failure> {
    let inputs = models_in(source)?;
    let target_of = |input: &Input| {
        let inner = input.model.strip_prefix(source).expect("the model was found in this folder");
        results.join(inner).with_extension("mod")
    };
    // One model may include a file that is the target of another. Only a first reading of all shows that.
    let replaces_files = inputs.iter().any(|input| target_of(input).is_file());
    let files: Vec<PathBuf> =
        if replaces_files { inputs.iter().flat_map(Input::all_files).collect() } else { Vec::new() };
    let files: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
    let (mut written, mut status) = (HashSet::new(), EXIT_SUCCESS);
    for input in &inputs {
        let target = target_of(input);
        let result = if written.contains(&target) {
            let (model, target) = (input.model.display(), target.display());
            Err(Failure::File(format!("cannot convert `{model}`: another model was just written to `{target}`")))
        } else {
            create_parent(&target).and_then(|()| convert_file(input, &target, &files))
        };
        match result {
            Ok(()) => drop(written.insert(target)),
            Err(failure) => status = complain(failure),
        }
    }
    tell(&format!("converted {} of {} models\n", written.len(), inputs.len()));
    Ok(status)
}

fn create_parent(file: &Path) -> Result<(), Failure> {
    let folder = file.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| Failure::File(format!("cannot create `{}`: {error}", folder.display())))
}
