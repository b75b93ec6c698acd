//! Checks and runs the commands that change the problem, and the loops around them.

use std::path::{Component, Path, PathBuf};

use super::Result;
use super::resolve::{Resolver, SCALAR, Type};
use super::state::{State, locate};
use super::switches::{Status, Switches};
use crate::syntax::ampl::{Action, Change, Class, Command, Constant, Expr, Indexing, Kind};
use crate::syntax::{Diagnostic, Span};

/// The suffixes that declare special ordered sets, give a value or a bound, or fix or drop a member.
const MEANINGFUL_SUFFIXES: [&str; 8] = ["sosno", "sos", "ref", "val", "lb", "ub", "astatus", "astatus_num"];

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flow {
    Next,
    Break,
    Continue,
    Solve,
}

/// Makes `./a.dat` the same path as `a.dat`.
pub(super) fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|component| *component != Component::CurDir).collect()
}

/// Whether a command has no effect, as one that prints before the `solve`.
fn is_passed_over(command: &Command) -> bool {
    match command {
        Command::For(_, body) => body.iter().all(is_passed_over),
        _ => matches!(command, Command::PassedOver),
    }
}

impl Resolver<'_> {
    pub fn command(&mut self, command: &mut Command, is_in_loop: bool) {
        self.scoped(|resolver| match command {
            Command::Change(change) => resolver.change(change),
            Command::For(indexing, body) => {
                resolver.indexing(indexing);
                body.iter_mut().for_each(|command| resolver.command(command, true));
            }
            Command::Repeat(_, body, test) => {
                body.iter_mut().chain(test).for_each(|command| resolver.command(command, true))
            }
            Command::If(condition, then, otherwise) => {
                resolver.expect(condition, SCALAR);
                then.iter_mut().chain(otherwise).for_each(|command| resolver.command(command, is_in_loop));
            }
            Command::Break(span) | Command::Continue(span) if !is_in_loop => {
                _ = resolver.fail("this is not in a loop", *span)
            }
            Command::Print(print) => resolver.print(print),
            Command::Doubtful(warning) => resolver.state.warn(warning.clone()),
            _ => {}
        });
    }

    fn change(&mut self, change: &mut Change) {
        change.indexing.as_mut().map(|indexing| self.indexing(indexing));
        let span = change.target.span;
        if let Kind::Suffix(suffix) = change.target.kind {
            let text = self.state.names.text(suffix);
            let may_relax = text == "relax" && self.state.has_integer_variables();
            if change.action != Action::Let || MEANINGFUL_SUFFIXES.contains(&text) || may_relax {
                self.fail(format!("the suffix {} is not supported here", self.state.names.quoted(suffix)), span);
            }
            return;
        }
        let allows_whole = !matches!(change.action, Action::Let | Action::Objective);
        let Some(id) = self.member(&mut change.target, allows_whole) else { return };
        let entity = &self.state.entities[id];
        let (class, name) = (entity.declaration.class, self.state.quoted(id, &[]));
        let is_objective = matches!(class, Class::Minimize | Class::Maximize);
        let (fits, takes_value) = match change.action {
            Action::Let => (!is_objective, true),
            Action::Fix | Action::Unfix => (class == Class::Variable, true),
            Action::Drop | Action::Restore => (is_objective || class == Class::Constraint, false),
            Action::Objective => (is_objective, false),
        };
        let wanted = if class == Class::Set { Type::Set(entity.dimension) } else { SCALAR };
        if !fits {
            self.fail(format!("this command does not apply to {name}, which is {}", class.noun()), span);
        } else if let Err(error) = self.state.check_open(id, span) {
            self.report(error);
        } else if let Some(value) = &mut change.value {
            if takes_value {
                self.expect(value, wanted)
            } else {
                self.fail("this command takes no value", value.span)
            };
        }
    }
}

impl State {
    /// Fails if an entity has a definition, and so takes no values.
    pub fn check_open(&self, id: usize, span: Span) -> Result<()> {
        let Some(definition) = self.entities[id].declaration.definition() else { return Ok(()) };
        Err(Diagnostic::error(format!("{} has a definition, so it cannot be given a value", self.quoted(id, &[])))
            .at(span)
            .label(definition.span, "declare this with `default` to allow it"))
    }

    pub fn run(&mut self, commands: &[Command]) -> Result<Flow> {
        for command in commands {
            self.arithmetic.budget.spend(1);
            let flow = match command {
                Command::Change(change) => self.change(change).map(|()| Flow::Next)?,
                // In GMPL the data of its set come only later.
                Command::For(_, body) if !body.is_empty() && body.iter().all(is_passed_over) => Flow::Next,
                Command::For(indexing, body) => self.for_loop(indexing, body)?,
                Command::Repeat(span, body, test) => self.repeat(*span, body, test)?,
                Command::If(condition, then, otherwise) => {
                    let branch = if self.holds(condition)? { then } else { otherwise };
                    self.run(branch)?
                }
                Command::Break(_) => Flow::Break,
                Command::Continue(_) => Flow::Continue,
                Command::Solve => Flow::Solve,
                Command::ResetProblem => {
                    let classes = [Class::Variable, Class::Constraint, Class::Minimize, Class::Maximize];
                    self.switch_all(&classes, Status::InProblem);
                    Flow::Next
                }
                Command::Options(settings) => {
                    settings.iter().try_for_each(|setting| self.set_option(setting)).map(|()| Flow::Next)?
                }
                Command::ResetOptions => {
                    self.options.reset();
                    Flow::Next
                }
                Command::Write(file, span) => {
                    self.arithmetic.budget.spend(file.len() / 8);
                    self.written.insert(without_dots(Path::new(file)), *span);
                    Flow::Next
                }
                Command::Print(print) => self.print(print).map(|()| Flow::Next)?,
                Command::Doubtful(_) | Command::PassedOver => Flow::Next,
            };
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    /// Calls `work` with the indices in scope, until it returns false. `work` may change the sets.
    pub fn for_each(
        &mut self,
        indexing: Option<&Indexing>,
        mut work: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        let Some(indexing) = indexing else { return work(self).map(drop) };
        let scope = self.dummies.len();
        for key in self.members(Some(indexing))?.members()? {
            self.bind(Some(indexing), &key);
            self.arithmetic.budget.spend(key.len());
            self.arithmetic.budget.step().map_err(|error| error.at(indexing.span))?;
            let goes_on = work(self)?;
            self.dummies.truncate(scope);
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    fn for_loop(&mut self, indexing: &Indexing, body: &[Command]) -> Result<Flow> {
        let mut flow = Flow::Next;
        self.for_each(Some(indexing), |state| {
            flow = state.run(body)?;
            Ok(matches!(flow, Flow::Next | Flow::Continue))
        })?;
        Ok(if flow == Flow::Solve { flow } else { Flow::Next })
    }

    fn repeat(&mut self, span: Span, body: &[Command], test: &[Command]) -> Result<Flow> {
        loop {
            self.arithmetic.budget.step().map_err(|error| error.at(span))?;
            match self.run(body)? {
                Flow::Solve => return Ok(Flow::Solve),
                Flow::Break => return Ok(Flow::Next),
                _ if self.run(test)? == Flow::Break => return Ok(Flow::Next),
                _ => {}
            }
        }
    }

    /// All values are computed before any is assigned.
    fn change(&mut self, change: &Change) -> Result<()> {
        let Change { action, target, .. } = change;
        let Kind::Entity(id) = target.kind else { return Ok(()) };
        let class = self.entities[id].declaration.class;
        if class == Class::Constraint && *action == Action::Let {
            return Ok(());
        }
        let is_whole = target.operands.is_empty() && self.entities[id].arity > 0;
        let gives_values = change.value.is_some() || *action == Action::Fix;
        let (mut updates, mut is_run) = (Vec::new(), false);
        self.for_each(change.indexing.as_deref(), |state| {
            is_run = true;
            if is_whole && !gives_values {
                return Ok(false);
            }
            let value = change.value.as_ref().map(|value| state.content_of(class, value)).transpose()?;
            for key in state.targets(id, target).map_err(|error| locate(error, target.span))? {
                let current = (*action == Action::Fix && value.is_none()).then(|| state.content(id, &key, target.span));
                state.arithmetic.budget.spend(10 + key.len());
                updates.push((key, value.clone().or(current.transpose()?)));
            }
            Ok(true)
        })?;
        let status = match action {
            Action::Let => None,
            Action::Fix | Action::Drop => Some(Status::Out),
            Action::Unfix | Action::Restore | Action::Objective => Some(Status::InProblem),
        };
        for (key, value) in updates {
            if let Some(value) = value {
                self.give(id, &key, value, change.value.as_ref().map_or(target.span, |value| value.span));
            }
            if *action == Action::Objective {
                self.switch_all(&[Class::Minimize, Class::Maximize], Status::Out);
            }
            if let Some(status) = status {
                self.entities[id].switched.set(&key, status, target.span);
            }
        }
        if let Some(status) = status.filter(|_| is_whole && is_run) {
            self.entities[id].switched = Switches::all(status);
        }
        Ok(())
    }

    fn switch_all(&mut self, classes: &[Class], status: Status) {
        self.arithmetic.budget.spend(self.entities.len());
        for id in self.of_class(classes) {
            self.entities[id].switched = Switches::all(status);
        }
    }

    /// The members that a command names: one, or all if it gives no subscripts.
    fn targets(&mut self, id: usize, target: &Expr) -> Result<Vec<Vec<Constant>>> {
        if target.operands.is_empty() && self.entities[id].arity > 0 {
            return Ok(self.domain(id)?.members()?.collect());
        }
        let key = self.key(&target.operands)?;
        self.position(id, &key, target.span)?;
        Ok(vec![key])
    }
}
