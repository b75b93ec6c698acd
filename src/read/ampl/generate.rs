//! Writes out the problem that the declarations and their current data describe.

use super::Result;
use super::arithmetic::Value;
use super::entity::Content;
use super::state::{State, locate};
use crate::problem::{Expr as Operation, Objective, Problem, Sense};
use crate::syntax::Diagnostic;
use crate::syntax::ampl::{Class, Constant};

impl State {
    /// Errors go to the diagnostics, at most one for each declaration.
    pub fn generate(&mut self) -> Problem {
        let mut problem = Problem::default();
        for check in std::mem::take(&mut self.checks) {
            let outcome = self.in_frame(None, |state| {
                let failure = || Diagnostic::error("this check fails").at(check.condition.span);
                state.for_each(check.indexing.as_deref(), |state| {
                    state.holds(&check.condition)?.then_some(true).ok_or_else(failure)
                })
            });
            self.record(outcome);
        }
        // So far a variable has stood for its current value, which start values may use.
        let mut firsts = Vec::new();
        for id in self.of_class(&[Class::Variable]) {
            firsts.push((id, problem.variables.len()));
            if self.entities[id].declaration.definition().is_none() {
                self.each_member(id, |state, key| state.variable(id, key).map(|new| problem.variables.push(new)));
                problem.places.variables.resize(problem.variables.len(), self.entities[id].declaration.span);
            }
        }
        if self.has_errors() {
            return problem;
        }
        for (place, &(id, first)) in firsts.iter().enumerate() {
            let end = firsts.get(place + 1).map_or(problem.variables.len(), |next| next.1);
            let terms = (first..end).map(|index| Value::Term(self.arithmetic.push(Operation::Variable(index))));
            self.entities[id].replace_values(terms);
        }
        for (id, _) in firsts {
            if self.entities[id].declaration.definition().is_some() {
                self.each_member(id, |state, key| state.defined(id, key, &mut problem));
                problem.places.defined.resize(problem.defined.len(), self.entities[id].declaration.span);
                problem.places.constraints.resize(problem.constraints.len(), self.entities[id].declaration.span);
            }
        }
        let chosen = self.chosen_objective();
        if let Some(Some((id, key))) = self.record(chosen) {
            let objective = self.goal(id, &key);
            problem.objective = self.record(objective);
            problem.places.objective = Some(self.entities[id].declaration.span);
        }
        for id in self.in_problem(&[Class::Constraint]) {
            self.each_member(id, |state, key| {
                if !state.entities[id].switched.is_out(key) {
                    let name = state.kept_name(id, key);
                    problem.constraints.push(state.at_member(id, key, |state, own| state.constraint(name, own))?);
                }
                Ok(())
            });
            problem.places.constraints.resize(problem.constraints.len(), self.entities[id].declaration.span);
        }
        problem.exprs = std::mem::take(&mut self.arithmetic.builder).finish();
        problem
    }

    pub fn of_class(&self, classes: &[Class]) -> Vec<usize> {
        (0..self.entities.len()).filter(|&id| classes.contains(&self.entities[id].declaration.class)).collect()
    }

    /// Those that are not dropped as a whole.
    fn in_problem(&self, classes: &[Class]) -> Vec<usize> {
        self.of_class(classes).into_iter().filter(|&id| !self.entities[id].switched.is_all_out()).collect()
    }

    fn each_member(&mut self, id: usize, mut work: impl FnMut(&mut Self, &[Constant]) -> Result<()>) {
        let span = self.entities[id].declaration.span;
        let outcome = self.domain(id).and_then(|domain| {
            domain.members()?.try_for_each(|key| self.arithmetic.budget.step().and_then(|()| work(self, &key)))
        });
        self.record(outcome.map_err(|error| locate(error, span)));
    }

    pub fn kept_name(&mut self, id: usize, key: &[Constant]) -> String {
        let name = self.full_name(id, key);
        self.arithmetic.budget.keep(1);
        self.arithmetic.budget.spend(name.len() / 4);
        name
    }

    pub fn current(&mut self, id: usize, key: &[Constant]) -> Result<Value> {
        let span = self.entities[id].declaration.span;
        let Content::Value(value) = self.content(id, key, span)? else { unreachable!("a variable is no set") };
        Ok(value)
    }

    /// The first that is not dropped.
    fn chosen_objective(&mut self) -> Result<Option<(usize, Vec<Constant>)>> {
        let mut found = Vec::new();
        for id in self.in_problem(&[Class::Minimize, Class::Maximize]) {
            let named = self.entities[id].switched.singled_out().map(|(key, span)| (key.clone(), span));
            for (key, span) in named.collect::<Vec<_>>() {
                self.position(id, &key, span)?;
            }
            let domain = self.domain(id)?;
            let kept = domain.members()?.filter(|key| !self.entities[id].switched.is_out(key));
            found.extend(kept.take(2).map(|key| (id, key)));
        }
        if let [(first, key), (second, _), ..] = &found[..] {
            let warning = Diagnostic::warning(format!(
                "the model has several objectives, and {} is used",
                self.quoted(*first, key)
            ))
            .label(self.entities[*second].declaration.span, "this is another")
            .note("choose one with `objective NAME;`");
            self.warn(warning);
        }
        Ok(found.into_iter().next())
    }

    fn goal(&mut self, id: usize, key: &[Constant]) -> Result<Objective> {
        let name = self.full_name(id, key);
        self.at_member(id, key, |state, declaration| {
            let sense = if declaration.class == Class::Minimize { Sense::Minimize } else { Sense::Maximize };
            let value = state.value(&declaration.sides[0])?;
            Ok(Objective { name, sense, expr: state.arithmetic.term(&value)? })
        })
    }
}
