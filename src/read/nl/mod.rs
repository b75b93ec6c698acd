//! Reads the `.nl` format of D. M. Gay's "Writing .nl Files", as text or binary. Its numbers are binary64 values.
//!
//! The format is a stream of counted records, so it needs no lexer or grammar.

mod discrete;
mod expression;
mod header;
mod input;
mod segments;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::problem::{NlHeader, Problem};
use crate::syntax::{Deadline, Diagnostic, FileId, Sources, read_bytes};
pub(super) use header::is_binary;

/// `file` is the decoded file that has the text `bytes`, unless they are binary. Names are looked for beside `path`.
pub(super) fn read(
    name: &str,
    bytes: &[u8],
    file: Option<FileId>,
    path: Option<&Path>,
    deadline: &Deadline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Problem, Diagnostic> {
    let mut input = input::Input::new(name, bytes, file);
    let header = header::read(&mut input)?;
    let (objectives, defined) = (header.objectives, header.defined);
    if objectives > 1 {
        diagnostics
            .push(Diagnostic::warning(format!("`{name}` has {objectives} objectives, and only the first is used")));
    }
    let mut reader = segments::Reader::new(input, header, deadline);
    while !reader.input.is_at_end() {
        reader.segment()?;
    }
    let mut problem = reader.finish()?;
    // Modelling systems pass a fixed variable on as one with equal bounds.
    problem.substitute_fixed_exponents();
    if let Some([column_file, row_file]) = path.map(name_files) {
        let columns = problem.variables.iter_mut().map(|variable| &mut variable.name);
        diagnostics.extend(rename(&column_file, columns.collect(), defined).err());
        let rows = problem.constraints.iter_mut().map(|constraint| &mut constraint.name);
        let rows = rows.chain(problem.objective.as_mut().map(|objective| &mut objective.name));
        diagnostics.extend(rename(&row_file, rows.collect(), objectives.saturating_sub(1)).err());
    }
    Ok(problem)
}

/// The files that may name the variables and the rows of a model.
pub(super) fn name_files(model: &Path) -> [PathBuf; 2] {
    ["col", "row"].map(|extension| model.with_extension(extension))
}

pub(super) fn read_header(name: &str, bytes: &[u8]) -> Result<NlHeader, Diagnostic> {
    Ok(header::read(&mut input::Input::new(name, bytes, None))?.echo)
}

/// Takes `names` from the lines of a file, if there is one. It may go on with `spare` more. The error is a warning.
fn rename(path: &Path, names: Vec<&mut String>, spare: usize) -> Result<(), Diagnostic> {
    if !path.is_file() {
        return Ok(());
    }
    let unused = |reason| Diagnostic::warning(format!("the names in `{}` are not used: {reason}", path.display()));
    let mut sources = Sources::default();
    let file = read_bytes(path).and_then(|(name, bytes)| sources.add(&name, &bytes));
    let text = sources.text(file.map_err(|_| unused("it cannot be read as text"))?);
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    if ![names.len(), names.len() + spare].contains(&lines().count()) {
        return Err(unused("their number does not fit the model"));
    }
    if lines().take(names.len()).collect::<FxHashSet<_>>().len() < names.len() {
        return Err(unused("one of them comes twice"));
    }
    names.into_iter().zip(lines()).for_each(|(name, line)| line.clone_into(name));
    Ok(())
}
