//! Goes through the statements of a model, its included files and its data files, up to the first `solve`.
//! Once a point is known, it can do that again, and go on with the statements that follow.

mod after_solve;
mod include;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Result;
use super::commands::Flow;
use super::overrides::Override;
use super::resolve::Resolver;
use super::state::{State, locate};
use crate::interval::Rational;
use crate::problem::Problem;
use crate::syntax::ampl::{Class, Command, Cursor, Declaration, Mode, Reading, Statement};
use crate::syntax::{Deadline, Diagnostic, FileId, MOST_ERRORS, Sources, Span, read_bytes};

/// What is read with a model.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Request {
    /// That of the model. Without one it can include no file.
    pub path: Option<PathBuf>,
    pub data: Vec<PathBuf>,
    /// Each is `NAME=VALUE`.
    pub overrides: Vec<String>,
    pub deadline: Deadline,
}

/// Reads the model, which is the only file in `sources`. Also says whether it may print after its `solve`.
/// Adds the other files that it names to `files`, those after the `solve` included.
pub(in crate::read) fn read(
    sources: &mut Sources,
    request: &Request,
    diagnostics: &mut Vec<Diagnostic>,
    files: &mut Vec<PathBuf>,
) -> Result<(Problem, bool)> {
    let Script { mut state, after_solve, sources, mut paths, reading, .. } = Script::up_to_solve(sources, request);
    let problem = if state.has_errors() { Problem::default() } else { state.generate() };
    for (cursor, path) in &after_solve {
        state.list_files((*cursor, sources.text(cursor.file)), path.as_deref(), &mut reading.lookahead(), &mut paths);
    }
    files.append(&mut paths);
    let has_variable = state.entities.iter().any(|entity| entity.declaration.class == Class::Variable);
    let is_void = !state.has_errors() && !has_variable && problem.objective.is_none() && problem.constraints.is_empty();
    diagnostics.append(&mut state.diagnostics);
    if is_void {
        let name = sources.names().next().unwrap_or_default();
        return Err(Diagnostic::error(format!("`{name}` declares no variable, objective or constraint")));
    }
    Ok((problem, after_solve.iter().any(|(cursor, _)| cursor.may_print(sources.text(cursor.file)))))
}

/// What the statements after the first `solve` print at a point, up to the next one. `sources` are those that
/// [`read`] has left. A statement that fails gives a warning, since the result stands without it.
pub(in crate::read) fn print(
    sources: &mut Sources,
    request: &Request,
    point: &HashMap<String, Rational>,
) -> (String, Vec<Diagnostic>) {
    let mut script = Script::up_to_solve(sources, request);
    script.state.diagnostics.retain(Diagnostic::is_error);
    let outcome = script.state.take_point(point);
    script.state.record(outcome);
    script.stage = if script.state.has_errors() { Stage::Abandoned } else { Stage::Printing };
    for (cursor, path) in std::mem::take(&mut script.after_solve) {
        script.run_from(cursor, path.as_deref());
    }
    script.demote_errors();
    (script.state.printed.unwrap_or_default(), script.warnings)
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Running,
    /// The problem is settled at this place. Statements are only looked at, for one that would change it.
    Solved(Span),
    /// The variables have their values, and the statements after the `solve` are run.
    Printing,
    Finished,
    /// After this error, all that follows would be in error too.
    Abandoned,
}

struct Script<'a> {
    sources: &'a mut Sources,
    request: &'a Request,
    state: State,
    reading: Reading,
    /// The files that are being read, by their true paths.
    open: Vec<PathBuf>,
    /// Those of the included files and the data files so far.
    paths: Vec<PathBuf>,
    includes: usize,
    /// The files that were read. Those that `sources` has already are not read again.
    files: usize,
    overrides: Vec<Override>,
    stage: Stage,
    /// Where each file that was open at the `solve` goes on, the innermost first.
    after_solve: Vec<(Cursor, Option<PathBuf>)>,
    /// The names after the `solve` that were declared for a data section after them.
    declared_early: FxHashSet<Span>,
    /// Those of the printing.
    warnings: Vec<Diagnostic>,
}

fn is_table(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv") || ending.eq_ignore_ascii_case("tsv"))
}

impl<'a> Script<'a> {
    fn up_to_solve(sources: &'a mut Sources, request: &'a Request) -> Self {
        let model = sources.nth(0).expect("the model is there");
        let (open, paths, overrides, after_solve, declared_early, warnings) = Default::default();
        let mut state = State::default();
        state.arithmetic.budget.deadline = request.deadline.clone();
        let mut script = Self {
            sources,
            request,
            state,
            reading: Reading::new(request.deadline.clone()),
            open,
            paths,
            includes: 0,
            files: 1,
            overrides,
            stage: Stage::Running,
            after_solve,
            declared_early,
            warnings,
        };
        for text in &request.overrides {
            let file = script.next_file(|| Ok(("--set".to_owned(), text.clone().into_bytes())));
            let given = file.and_then(|file| Override::parse(script.sources.text(file), file));
            script.overrides.extend(script.state.record(given));
        }
        script.run_from(Cursor::new(model, Mode::Model), request.path.as_deref());
        for path in &request.data {
            if script.stage == Stage::Abandoned {
                break;
            }
            script.stage = Stage::Running;
            let outcome = script.run_path(path, Mode::Data);
            script.state.record(outcome);
        }
        if !script.state.has_errors() {
            script.state.warn_of_unused_columns();
            let outcome = script.overrides.iter().try_for_each(|given| script.state.check_used(given));
            script.state.record(outcome);
        }
        script
    }

    /// `load` gives its name and its bytes.
    fn next_file(&mut self, load: impl FnOnce() -> Result<(String, Vec<u8>)>) -> Result<FileId> {
        let file = match self.sources.nth(self.files) {
            Some(known) => known,
            None => load().and_then(|(name, bytes)| self.sources.add(&name, &bytes))?,
        };
        self.files += 1;
        Ok(file)
    }

    fn run_path(&mut self, path: &Path, mode: Mode) -> Result<()> {
        self.paths.push(path.to_owned());
        let file = self.next_file(|| read_bytes(path))?;
        if !is_table(path) || self.reading.is_inside_data() {
            self.run_from(Cursor::new(file, mode), Some(path));
        } else if !self.state.has_errors() {
            self.state.read_table(self.sources.text(file), file)?;
        }
        Ok(())
    }

    fn demote_errors(&mut self) {
        self.warnings.extend(self.state.diagnostics.drain(..).map(Diagnostic::into_warning));
        if self.warnings.len() >= MOST_ERRORS {
            self.stage = Stage::Abandoned;
        }
    }

    fn run_from(&mut self, mut cursor: Cursor, path: Option<&Path>) {
        cursor.reads_printing = self.stage == Stage::Printing;
        while matches!(self.stage, Stage::Running | Stage::Solved(_) | Stage::Printing)
            && self.state.diagnostics.len() <= MOST_ERRORS
            && let State { names, options, .. } = &mut self.state
            && let Some((span, statement)) =
                cursor.next(self.sources.text(cursor.file), names, &mut self.reading, options.default_symbol())
        {
            if let Stage::Solved(solve) = self.stage {
                self.look_at(statement.ok(), span, solve);
                continue;
            }
            let outcome = statement.and_then(|statement| self.execute(statement, span, path));
            self.state.record(outcome.map_err(|error| locate(error, span)));
            if let Err(error) = self.state.arithmetic.budget.step() {
                self.state.record::<()>(Err(error.at(span)));
                self.stage = Stage::Abandoned;
            }
            let word = &self.sources.text(span.file)[span.range()];
            let has_quit = matches!(word, "quit" | "exit");
            if word == "solve" && self.stage == Stage::Solved(span) {
                self.read_data_section(&mut cursor, path);
            }
            if cursor.reads_printing {
                self.demote_errors();
            } else if matches!(self.stage, Stage::Solved(_) | Stage::Finished) && !has_quit {
                self.after_solve.push((cursor, path.map(Path::to_owned)));
            }
        }
        let outcome = self.reading.end_file(cursor.file);
        if matches!(self.stage, Stage::Running | Stage::Printing) {
            self.state.record(outcome);
        }
    }

    fn declare(&mut self, declaration: Declaration) -> Result<()> {
        let id = self.state.entities.len();
        self.state.declare(declaration);
        if id == self.state.entities.len() {
            return Ok(());
        }
        self.overrides.iter_mut().try_for_each(|given| self.state.apply_override(id, given))
    }

    fn execute(&mut self, statement: Statement, span: Span, path: Option<&Path>) -> Result<()> {
        let state = &mut self.state;
        match statement {
            Statement::Declaration(declaration) if self.declared_early.contains(&declaration.span) => {}
            Statement::Declaration(declaration) => self.declare(*declaration)?,
            Statement::Check(check) => state.declare_check(check),
            Statement::Data(data) => state.read_data(&data)?,
            Statement::DefaultSymbol(change) => state.options.change_symbol(change),
            Statement::Include(name, mode) => {
                self.include(&name, mode, path).inspect_err(|_| self.stage = Stage::Abandoned)?
            }
            Statement::IncludeItems(inclusion) => {
                self.include_items(inclusion, path).inspect_err(|_| self.stage = Stage::Abandoned)?
            }
            Statement::Reset => state.reset(),
            Statement::ResetData(names) => state.reset_data(&names),
            // Its warning was given when the model was read.
            Statement::Unread(_) if self.stage == Stage::Printing => {}
            Statement::Unread(warning) => state.warn(warning),
            Statement::Command(mut command) => {
                Resolver::new(state).command(&mut command, false);
                let is_solve = matches!(command, Command::Solve);
                let commands = [command];
                if is_solve
                    || (!state.has_errors() && state.in_frame(None, |state| state.run(&commands))? == Flow::Solve)
                {
                    if self.stage == Stage::Printing {
                        self.stage = Stage::Finished;
                    } else {
                        self.stage = Stage::Solved(span);
                        self.look_at(commands.into_iter().next().map(Statement::Command), span, span);
                    }
                }
            }
        }
        Ok(())
    }
}
