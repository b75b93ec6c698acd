//! What the statements after the first `solve` mean for the problem.
//!
//! In AMPL they come too late, and one that would change it gets a warning. But GMPL puts its data section last:
//! `solve; printf ...; data; ...; end;`. Data that nothing follows would be of no use to an AMPL script, so they are
//! read as GMPL reads them.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{Script, Stage};
use crate::syntax::ampl::{Class, Command, Cursor, Declaration, Kind, Meaning, Statement};
use crate::syntax::{Diagnostic, Span};

/// GMPL's data section, after the `solve`.
struct Section {
    start: Cursor,
    /// The sets and parameters between the two, up to the last that the section gives data.
    declarations: Vec<Declaration>,
}

fn solves(command: &Command) -> bool {
    match command {
        Command::Solve => true,
        Command::For(_, body) | Command::Repeat(_, body, _) => body.iter().any(solves),
        Command::If(_, then, otherwise) => then.iter().chain(otherwise).any(solves),
        _ => false,
    }
}

impl Script<'_> {
    /// Reads the data section that ends the file of a `solve`, and makes `cursor` end before it.
    ///
    /// A model that has been given values already is an AMPL script. Data files replace the section, as in `glpsol`.
    pub(super) fn read_data_section(&mut self, cursor: &mut Cursor, path: Option<&Path>) {
        let has_values = self.state.entities.iter().any(|entity| !entity.given.is_empty());
        if has_values || !self.request.data.is_empty() {
            return;
        }
        let Some(Section { start, declarations }) = self.find_section(*cursor) else { return };
        cursor.end_at(start);
        for declaration in declarations {
            self.declared_early.insert(declaration.span);
            let outcome = self.declare(declaration);
            self.state.record(outcome);
        }
        let solved = std::mem::replace(&mut self.stage, Stage::Running);
        self.run_from(start, path);
        if self.stage == Stage::Running {
            self.stage = solved;
        }
    }

    fn find_section(&mut self, mut cursor: Cursor) -> Option<Section> {
        let (text, state) = (self.sources.text(cursor.file), &mut self.state);
        let mut reading = self.reading.lookahead();
        let (mut start, mut declarations, mut receivers) = (None, Vec::new(), FxHashSet::default());
        let mut before = cursor;
        while let Some((_, statement)) =
            cursor.next(text, &mut state.names, &mut reading, state.options.default_symbol())
        {
            match statement {
                Ok(Statement::Data(data)) => receivers.extend(data.subject.names()),
                Ok(Statement::Declaration(new)) if matches!(new.class, Class::Set | Class::Parameter) => {
                    declarations.push(*new)
                }
                Ok(Statement::Include(..) | Statement::Reset | Statement::ResetData(_)) => return None,
                Ok(Statement::Command(command)) if solves(&command) => return None,
                _ => {}
            }
            match (start, cursor.is_in_data()) {
                (None, true) => start = Some(before),
                (Some(_), false) => return None,
                _ => before = cursor,
            }
        }
        let last_needed = declarations.iter().rposition(|declaration| receivers.contains(&declaration.name));
        declarations.truncate(last_needed.map_or(0, |last| last + 1));
        Some(Section { start: start?, declarations })
    }

    /// Warns of a statement that is not run. It is `None` if it cannot be read.
    pub(super) fn look_at(&mut self, statement: Option<Statement>, span: Span, solve: Span) {
        let matters = match &statement {
            Some(Statement::Declaration(declaration)) => !matches!(declaration.class, Class::Set | Class::Parameter),
            Some(Statement::Check(_)) => false,
            Some(Statement::Unread(warning)) => return self.state.warn(warning.clone()),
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
