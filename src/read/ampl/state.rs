//! What is declared and computed so far, and the indices in scope.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::Result;
use super::arithmetic::Arithmetic;
use super::builtin::Builtin;
use super::entity::Entity;
use super::options::Options;
use super::table::UnusedColumn;
use crate::syntax::ampl::{Check, Constant, Meaning, Name, Names};
use crate::syntax::{Diagnostic, MOST_ERRORS, Span, quoted};

/// An error names the members that it arose in, up to this many.
const MOST_NOTES: usize = 4;

#[derive(Debug, Default)]
pub(super) struct State {
    pub names: Names,
    pub entities: Vec<Entity>,
    pub checks: Vec<Check>,
    /// The functions that the model calls.
    pub functions: FxHashMap<Name, Builtin>,
    pub options: Options,
    /// The files that a command would have written or removed, with the place of that command.
    pub written: FxHashMap<PathBuf, Span>,
    pub unused_columns: Vec<UnusedColumn>,
    pub arithmetic: Arithmetic,
    /// Errors that reading can go on after, and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The indices of all statements under evaluation. After an error they stay, for the message.
    pub dummies: Vec<(Name, Constant)>,
    /// Where those of the innermost statement start.
    pub frame: usize,
    /// What commands have printed. It is there once the variables have their values from the solve.
    pub printed: Option<String>,
}

/// Gives an error a place, unless it has a narrower one.
pub(super) fn locate(error: Diagnostic, span: Span) -> Diagnostic {
    if error.span().is_some() { error } else { error.at(span) }
}

impl State {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Reports an error, unless one at its place is reported already, or it only follows from a spent budget.
    pub fn record<T>(&mut self, outcome: Result<T>) -> Option<T> {
        let error = match outcome {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let repeats = |other: &Diagnostic| self.arithmetic.budget.is_spent() || other.span() == error.span();
        let is_new = !self.diagnostics.iter().any(|other| other.is_error() && repeats(other));
        if is_new && self.diagnostics.len() <= MOST_ERRORS {
            self.diagnostics.push(error);
        }
        None
    }

    /// Warns once for each place. Warnings leave room for errors.
    pub fn warn(&mut self, warning: Diagnostic) {
        if self.diagnostics.len() < MOST_ERRORS / 2
            && self.diagnostics.iter().all(|other| other.span() != warning.span())
        {
            self.diagnostics.push(warning);
        }
    }

    /// Forgets all declarations.
    pub fn reset(&mut self) {
        self.entities.drain(..).for_each(|entity| self.names.define(entity.declaration.name, Meaning::Undeclared));
        self.checks.clear();
        self.options.forget_symbols();
    }

    /// Runs `work` with no index in scope. An error says what the indices were, and in which `member`.
    pub fn in_frame<T>(
        &mut self,
        member: Option<(usize, &[Constant])>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.frame, self.dummies.len());
        let outcome = work(self).map_err(|error| self.with_context(error, member));
        self.dummies.truncate(self.frame);
        self.frame = outer;
        outcome
    }

    #[cold]
    fn with_context(&self, error: Diagnostic, member: Option<(usize, &[Constant])>) -> Diagnostic {
        if error.notes() >= MOST_NOTES {
            return error;
        }
        let show =
            |(name, value): &(Name, Constant)| format!("{} = {}", self.names.text(*name), value.show(&self.names));
        let indices: Vec<_> = self.dummies[self.frame..].iter().take(20).map(show).collect();
        let member = member.map(|(id, key)| format!("in {}", self.quoted(id, key)));
        let indices = (!indices.is_empty()).then(|| format!("where {}", indices.join(", ")));
        let context: Vec<_> = member.into_iter().chain(indices).collect();
        if context.is_empty() { error } else { error.note(context.join(", ")) }
    }

    pub fn listed(&self, key: &[Constant]) -> String {
        key.iter().map(|component| component.show(&self.names)).collect::<Vec<_>>().join(",")
    }

    /// A member of a set, for a message.
    pub fn show(&self, key: &[Constant]) -> String {
        quoted(&if key.len() == 1 { self.listed(key) } else { format!("({})", self.listed(key)) })
    }

    /// The name that AMPL gives to a member of an entity, such as `x[1,'a']`.
    pub fn full_name(&self, id: usize, key: &[Constant]) -> String {
        let name = self.names.text(self.entities[id].declaration.name);
        if key.is_empty() { name.to_owned() } else { format!("{name}[{}]", self.listed(key)) }
    }

    pub fn quoted(&self, id: usize, key: &[Constant]) -> String {
        quoted(&self.full_name(id, key))
    }
}
