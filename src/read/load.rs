//! Reads a model in any language, from files or from memory.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{panic, thread};

use super::ampl::Request;
use crate::interval::Rational;
use crate::problem::{NlHeader, Problem};
use crate::syntax::{Deadline, Diagnostic, FileId, Lines, Messages, Sources, read_bytes};

/// Readers recurse as deeply as their limits on nesting allow. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// A modelling language that fjopt reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// AMPL, as in `.mod` and `.dat` files.
    Ampl,
    /// Scalar GAMS, as in `.gms` files.
    Gams,
    /// The `.nl` files that AMPL and Pyomo write for solvers, as text or binary.
    Nl,
}

impl Language {
    /// The language that the extension of `path` names, in any letter case.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "mod" | "ampl" | "run" => Some(Self::Ampl),
            "gms" => Some(Self::Gams),
            "nl" => Some(Self::Nl),
            _ => None,
        }
    }

    /// Goes by the first line that only one of the languages could have.
    fn of_content(bytes: &[u8]) -> Self {
        let mut sources = Sources::default();
        let text = sources.add("", bytes).map_or("", |file| sources.text(file));
        let is_nl = |start: &[u8]| matches!(start, [b'g' | b'b' | b'z', b'0'..=b'9', b' ', b'0'..=b'9', ..]);
        if is_nl(bytes) || is_nl(text.as_bytes()) {
            return Self::Nl;
        }
        let telling = |line: &str| {
            let word = line.trim_start().split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
            match word.to_ascii_lowercase().as_str() {
                _ if line.starts_with(['*', '$']) => Some(Self::Gams),
                _ if line.starts_with("/*") => Some(Self::Ampl),
                "var" | "param" | "minimize" | "maximize" => Some(Self::Ampl),
                "variable" | "variables" | "positive" | "equation" | "equations" | "scalar" | "scalars" => {
                    Some(Self::Gams)
                }
                _ => None,
            }
        };
        text.lines().find_map(telling).unwrap_or(Self::Ampl)
    }
}

/// A model that was read.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub problem: Problem,
    pub warnings: Messages,
    /// The files that it was read from, and those that its script names after the `solve`.
    pub files: Vec<PathBuf>,
    /// If it may print after its `solve`.
    pub epilogue: Option<Epilogue>,
}

/// The commands after the `solve` of an AMPL model, with all that was read.
#[derive(Debug)]
pub(crate) struct Epilogue {
    sources: Sources,
    request: Request,
}

impl Epilogue {
    /// What they print where the variables have these values, and the warnings for those that fail.
    pub fn print(mut self, point: &HashMap<String, Rational>) -> (String, Messages) {
        let printed = with_deep_stack(|| Ok(super::ampl::print(&mut self.sources, &self.request, point)));
        let (text, warnings) = printed.unwrap_or_else(|error| (String::new(), vec![error.into_warning()]));
        (text, Messages::new(&self.sources, &warnings))
    }
}

/// Reads a model file and its data files. The path `-` is standard input.
pub(crate) fn load_files(model: &Path, data: &[PathBuf]) -> Result<Loaded, Messages> {
    load_with_overrides(model, data, &[])
}

/// The same, with values for some parameters. Each is `NAME=VALUE`.
pub(crate) fn load_with_overrides(model: &Path, data: &[PathBuf], overrides: &[String]) -> Result<Loaded, Messages> {
    load_until(model, data, overrides, &Deadline::default())
}

/// The same, but it fails once `deadline` has passed. So does the printing of its epilogue.
pub(crate) fn load_until(
    model: &Path,
    data: &[PathBuf],
    overrides: &[String],
    deadline: &Deadline,
) -> Result<Loaded, Messages> {
    let (path, deadline) = (Some(model.to_owned()), deadline.clone());
    load_path(model, Request { path, data: data.to_vec(), overrides: overrides.to_vec(), deadline }, &mut Vec::new())
}

/// The files of a model, as far as it can be read.
pub(crate) fn files_of(model: &Path, data: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    drop(load_path(
        model,
        Request { path: Some(model.to_owned()), data: data.to_vec(), ..Request::default() },
        &mut files,
    ));
    files
}

fn load_path(model: &Path, request: Request, files: &mut Vec<PathBuf>) -> Result<Loaded, Messages> {
    files.push(model.to_owned());
    let (name, bytes) = read_bytes(model).map_err(|error| Messages::new(&Sources::default(), &[error]))?;
    let language = Language::of_path(model).unwrap_or_else(|| Language::of_content(&bytes));
    load(Input { name: &name, bytes: &bytes, language, request }, files)
}

/// Reads a model from memory. It can include no file. `name` stands for it in messages.
pub(crate) fn load_bytes(name: &str, bytes: &[u8], language: Language) -> Result<Loaded, Messages> {
    load(Input { name, bytes, language, request: Request::default() }, &mut Vec::new())
}

/// Reads only the header of a `.nl` file, which is enough to answer it.
pub(crate) fn load_nl_header(path: &Path) -> Result<NlHeader, Messages> {
    let header = read_bytes(path).and_then(|(name, bytes)| super::nl::read_header(&name, &bytes));
    header.map_err(|error| Messages::new(&Sources::default(), &[error]))
}

struct Input<'a> {
    name: &'a str,
    bytes: &'a [u8],
    language: Language,
    request: Request,
}

fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, Diagnostic> + Send) -> Result<T, Diagnostic> {
    thread::scope(|scope| {
        let reader = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let reader = reader.map_err(|error| Diagnostic::error(format!("cannot start to read the model: {error}")))?;
        reader.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
    })
}

/// Adds the files that the model names to `files`, even if it fails.
fn load(input: Input, files: &mut Vec<PathBuf>) -> Result<Loaded, Messages> {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let outcome = with_deep_stack(|| read(&input, &mut sources, &mut diagnostics, files));
    let (problem, may_print) = outcome.map_err(|error| diagnostics.push(error)).ok().unzip();
    if !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(problem.iter().flat_map(Problem::check_exponents));
    }
    let messages = Messages::new(&sources, &diagnostics);
    match problem {
        Some(mut problem) if !diagnostics.iter().any(Diagnostic::is_error) => {
            problem.places.lines = Lines::of(&sources);
            let epilogue = (may_print == Some(true)).then_some(Epilogue { sources, request: input.request });
            Ok(Loaded { problem, warnings: messages, files: files.clone(), epilogue })
        }
        _ => Err(messages),
    }
}

/// A reader adds warnings, and the errors that it can go on after, to `diagnostics`. Any error voids the problem.
/// Also says whether the model may print after its `solve`.
fn read(
    input: &Input,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
    files: &mut Vec<PathBuf>,
) -> Result<(Problem, bool), Diagnostic> {
    let Request { path, data, overrides, deadline } = &input.request;
    if let (Some(data), Language::Gams | Language::Nl) = (data.first(), input.language) {
        return Err(Diagnostic::error(format!("cannot use `{}`: only AMPL models take data files", data.display())));
    }
    if !overrides.is_empty() && input.language != Language::Ampl {
        return Err(Diagnostic::error("only AMPL models have parameters for --set"));
    }
    let problem = match input.language {
        Language::Ampl => {
            decode(input, sources)?;
            return super::ampl::read(sources, &input.request, diagnostics, files);
        }

        Language::Gams => {
            let file = decode(input, sources)?;
            super::gams::read(sources, file, deadline, diagnostics)?
        }

        Language::Nl => {
            let file = (!super::nl::is_binary(input.bytes)).then(|| decode(input, sources)).transpose()?;
            let bytes = file.map_or(input.bytes, |file| sources.text(file).as_bytes());
            files.extend(path.as_deref().map(super::nl::name_files).into_iter().flatten());
            super::nl::read(input.name, bytes, file, path.as_deref(), deadline, diagnostics)?
        }
    };
    Ok((problem, false))
}

fn decode(input: &Input, sources: &mut Sources) -> Result<FileId, Diagnostic> {
    let file = sources.add(input.name, input.bytes)?;
    if sources.text(file).trim_start().is_empty() {
        return Err(Diagnostic::error(format!("`{}` is empty", input.name)));
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    #[test]
    fn every_reader_gives_up_at_its_deadline() {
        let traps = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/traps");
        for model in ["precedence.mod", "precedence.gms", "no_jacobian.nl"].map(|name| traps.join(name)) {
            let deadline = Deadline::default();
            assert!(load_until(&model, &[], &[], &deadline).is_ok());
            deadline.set(Instant::now());
            let errors = load_until(&model, &[], &[], &deadline).unwrap_err();
            assert!(errors.to_string().contains("the time limit or a signal"), "{errors}");
        }
    }
}
