//! Goes through the statements of a model, its included files and its data files, up to the first `solve`.
//! Once a point is known, it can do that again, and go on with the statements that follow.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use super::Result;
use super::commands::Flow;
use super::overrides::Override;
use super::resolve::Resolver;
use super::state::{State, locate};
use crate::interval::Rational;
use crate::problem::Problem;
use crate::syntax::ampl::{Class, Command, Cursor, Kind, Meaning, Mode, Statement};
use crate::syntax::{Diagnostic, FileId, MOST_ERRORS, Sources, Span, quoted, read_bytes};

const MOST_INCLUDE_DEPTH: usize = 32;
const MOST_INCLUDES: usize = 1000;

/// What is read with a model.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Request {
    /// That of the model. Without one it can include no file.
    pub path: Option<PathBuf>,
    pub data: Vec<PathBuf>,
    /// Each is `NAME=VALUE`.
    pub overrides: Vec<String>,
}

/// Reads the model, which is the only file in `sources`. Also says whether it may print after its `solve`.
pub(in crate::read) fn read(
    sources: &mut Sources,
    request: &Request,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Problem, bool)> {
    let Script { mut state, after_solve, sources, .. } = Script::up_to_solve(sources, request);
    let problem = if state.has_errors() { Problem::default() } else { state.generate() };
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

/// Makes `./a.dat` the same path as `a.dat`.
pub(super) fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|component| *component != Component::CurDir).collect()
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
    state: State,
    /// The files that are being read, by their true paths.
    open: Vec<PathBuf>,
    tokens: usize,
    includes: usize,
    /// The files that were read. Those that `sources` has already are not read again.
    files: usize,
    overrides: Vec<Override>,
    stage: Stage,
    /// Where each file that was open at the `solve` goes on, the innermost first.
    after_solve: Vec<(Cursor, Option<PathBuf>)>,
    /// Those of the printing.
    warnings: Vec<Diagnostic>,
}

fn is_table(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv") || ending.eq_ignore_ascii_case("tsv"))
}

impl<'a> Script<'a> {
    fn up_to_solve(sources: &'a mut Sources, request: &Request) -> Self {
        let model = sources.nth(0).expect("the model is there");
        let (state, open, overrides, after_solve, warnings) = Default::default();
        let mut script = Self {
            sources,
            state,
            open,
            tokens: 0,
            includes: 0,
            files: 1,
            overrides,
            stage: Stage::Running,
            after_solve,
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
        let file = self.next_file(|| read_bytes(path))?;
        if !is_table(path) {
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
                cursor.next(self.sources.text(cursor.file), names, &mut self.tokens, options.default_symbol())
        {
            if let Stage::Solved(solve) = self.stage {
                self.look_at(statement.ok(), span, solve);
                continue;
            }
            let outcome = statement.and_then(|statement| self.execute(statement, span, path));
            self.state.record(outcome.map_err(|error| locate(error, span)));
            if self.state.arithmetic.budget.is_spent() {
                self.stage = Stage::Abandoned;
            }
            let has_quit = matches!(&self.sources.text(span.file)[span.range()], "quit" | "exit");
            if cursor.reads_printing {
                self.demote_errors();
            } else if matches!(self.stage, Stage::Solved(_) | Stage::Finished) && !has_quit {
                self.after_solve.push((cursor, path.map(Path::to_owned)));
            }
        }
    }

    fn apply_overrides(&mut self, id: usize) -> Result<()> {
        self.overrides.iter_mut().try_for_each(|given| self.state.apply_override(id, given))
    }

    fn execute(&mut self, statement: Statement, span: Span, path: Option<&Path>) -> Result<()> {
        let state = &mut self.state;
        match statement {
            Statement::Declaration(declaration) => {
                let id = state.entities.len();
                state.declare(*declaration);
                if id < state.entities.len() {
                    self.apply_overrides(id)?;
                }
            }
            Statement::Check(check) => state.declare_check(check),
            Statement::Data(data) => state.read_data(&data)?,
            Statement::DefaultSymbol(change) => state.options.change_symbol(change),
            Statement::Include(name, mode) => {
                self.include(&name, mode, path).inspect_err(|_| self.stage = Stage::Abandoned)?
            }
            Statement::Reset => state.reset(),
            Statement::ResetData(names) => state.reset_data(&names),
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
        self.state.arithmetic.budget.step()
    }

    /// The folders of `ampl_include` come first. A path is tried beside the including file, then in the current folder.
    fn include(&mut self, name: &str, mode: Mode, from: Option<&Path>) -> Result<()> {
        let error = |cause: &str| Diagnostic::error(format!("cannot include {}: {cause}", quoted(name)));
        let from = from.ok_or_else(|| error("the model does not come from a file"))?;
        let mut found = None;
        for place in self.state.options.places_of(name)?.into_iter().chain([PathBuf::from(name)]) {
            if let Some(&span) = self.state.written.get(&without_dots(&place)) {
                return Err(error("the script changes it first").label(span, "this is not run: a model writes no file"));
            }
            found = [from.with_file_name("").join(&place), place].into_iter().find(|path| path.exists());
            if found.is_some() {
                break;
            }
        }
        let path = &found.ok_or_else(|| error("there is no such file"))?;
        if !path.is_file() {
            return Err(error("it is not a plain file"));
        }
        let true_path = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let (own, other) = (true_path(from), true_path(path));
        self.includes += 1;
        if own == other || self.open.contains(&other) {
            return Err(error("it includes itself"));
        } else if self.open.len() == MOST_INCLUDE_DEPTH || self.includes > MOST_INCLUDES {
            return Err(error(&format!("the limit is {MOST_INCLUDES} includes, {MOST_INCLUDE_DEPTH} deep")));
        }
        self.open.push(own);
        let outcome = self.run_path(path, mode);
        self.open.pop();
        outcome
    }

    /// Warns of a statement that is not run. It is `None` if it cannot be read.
    fn look_at(&mut self, statement: Option<Statement>, span: Span, solve: Span) {
        let matters = match &statement {
            Some(Statement::Declaration(declaration)) => !matches!(declaration.class, Class::Set | Class::Parameter),
            Some(Statement::Check(_)) => false,
            Some(Statement::Command(command)) => self.changes_problem(command),
            _ => true,
        };
        if !matters {
            return;
        }
        let warning = Diagnostic::warning("only the problem at the first `solve` is read");
        self.state.warn(if span == solve {
            warning.label(span, "this is run up to that point, and could change the problem later")
        } else {
            warning.label(span, "this is not run, and could change the problem").label(solve, "reading ends here")
        });
        self.stage = Stage::Finished;
    }

    fn changes_problem(&self, command: &Command) -> bool {
        let any = |commands: &[Command]| commands.iter().any(|command| self.changes_problem(command));
        match command {
            Command::Change(change) => match change.target.kind {
                Kind::Name(name) => matches!(self.state.names.meaning(name), Meaning::Entity(_)),
                Kind::Entity(_) => true,
                _ => false,
            },
            Command::ResetProblem => true,
            Command::For(_, body) | Command::Repeat(_, body, _) => any(body),
            Command::If(_, then, otherwise) => any(then) || any(otherwise),
            _ => false,
        }
    }
}
