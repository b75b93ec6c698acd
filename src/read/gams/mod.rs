//! Reads scalar GAMS: the problem is the model as it stands at the first solve statement.

mod assign;
mod expression;
mod extended;
mod functions;
mod objective;
mod options;
mod rules;
mod solve;
mod symbols;
#[cfg(test)]
mod tests;

use crate::problem::Problem;
use crate::syntax::gams::{Statement, parse};
use crate::syntax::{Deadline, Diagnostic, FileId, MOST_ERRORS, Sources};
use symbols::{Reader, Symbol};

pub(super) fn read(
    sources: &Sources,
    file: FileId,
    deadline: &Deadline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Problem, Diagnostic> {
    let program = parse(file, sources.text(file), deadline, diagnostics);
    stop_after_errors(diagnostics)?;
    let mut reader = Reader::new(&program);
    each(&program.statements, deadline, diagnostics, |statement, diagnostics| reader.compile(statement, diagnostics))?;
    stop_after_errors(diagnostics)?;
    each(&program.statements, deadline, diagnostics, |statement, _| match statement {
        Statement::Assignment(assignment) => reader.execute(assignment),
        _ => Ok(()),
    })?;
    if let Some(&name) =
        program.late_variables.iter().find(|&&name| matches!(reader.find(name), Some(Symbol::Variable(_))))
    {
        let error = program.text.error(name, format!("{} is declared again after the solve", reader.quote(name)));
        return Err(error.note("in GAMS that can change the model already solved: move it before the solve"));
    }
    match program.statements.last() {
        Some(Statement::Solve(keyword, words)) => reader.solve(*keyword, words, diagnostics),
        _ => Err(Diagnostic::error(format!("`{}` has no solve statement", sources.name(file)))
            .note("end it with `Model m / all /; Solve m using NLP minimizing z;`")),
    }
}

fn each<'a>(
    statements: &'a [Statement],
    deadline: &Deadline,
    diagnostics: &mut Vec<Diagnostic>,
    mut step: impl FnMut(&'a Statement, &mut Vec<Diagnostic>) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut errors = 0;
    for statement in statements {
        deadline.check()?;
        if let Err(error) = step(statement, diagnostics) {
            diagnostics.push(error);
            errors += 1;
            if errors == MOST_ERRORS {
                break;
            }
        }
    }
    Ok(())
}

/// The next phase would only report the consequences of an error.
fn stop_after_errors(diagnostics: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
    diagnostics.iter().rposition(Diagnostic::is_error).map_or(Ok(()), |last| Err(diagnostics.remove(last)))
}
