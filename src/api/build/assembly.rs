//! The parts of a model under construction, and the checks on them.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt;

use crate::api::model::Model;
use crate::interval::Rational;
use crate::kernel::in_default_mode;
use crate::problem::{Builder, Constraint, Expr, ExprId, Objective, Problem, Sense, Variable};
use crate::syntax::{Diagnostic, Messages, Sources, quoted};

#[derive(Default)]
pub(super) struct Assembly {
    exprs: RefCell<Builder>,
    pub variables: RefCell<Vec<Variable>>,
    pub constraints: RefCell<Vec<Constraint>>,
    mistakes: RefCell<Vec<String>>,
}

impl Assembly {
    /// Adds expressions by the readers' builder, which evaluates the constant ones.
    pub fn build<T>(&self, operation: impl FnOnce(&mut Builder) -> T) -> T {
        in_default_mode(|| operation(&mut self.exprs.borrow_mut()))
    }

    /// A mistake is kept for later, and 0 stands in for the number.
    pub fn number(&self, value: Result<Rational, String>) -> ExprId {
        let value = value.map_err(|mistake| self.mistakes.borrow_mut().push(mistake));
        self.build(|exprs| exprs.push(Expr::Number(value.unwrap_or_default())))
    }

    /// The model with its warnings, or else all its mistakes.
    pub fn model(&self, objective: Option<(Sense, ExprId)>) -> Result<Model, Messages> {
        let builder = self.exprs.borrow();
        let problem = Problem {
            exprs: builder.exprs().clone(),
            variables: self.variables.borrow().clone(),
            constraints: self.constraints.borrow().clone(),
            objective: objective.map(|(sense, expr)| Objective { name: "the objective".into(), sense, expr }),
            ..Problem::default()
        };
        let mut mistakes = self.mistakes.borrow().clone();
        for Variable { name, lower, upper, .. } in &problem.variables {
            if lower.iter().chain(upper).any(|&bound| builder.constants().real(bound).is_none()) {
                mistakes.push(format!("a bound of {} holds a variable, or has no value", quoted(name)));
            }
        }
        let variables = problem.variables.iter().map(|variable| &variable.name);
        let names = variables.chain(problem.constraints.iter().map(|constraint| &constraint.name));
        let mut seen = HashSet::new();
        let repeated = names.filter(|&name| !seen.insert(name));
        mistakes.extend(repeated.map(|name| format!("the name {} is used twice", quoted(name))));

        let mut diagnostics: Vec<_> = mistakes.into_iter().map(Diagnostic::error).collect();
        diagnostics.extend(in_default_mode(|| problem.check_exponents()));
        let messages = Messages::new(&Sources::default(), &diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(messages);
        }
        Ok(Model { problem: problem.into(), warnings: messages, files: Vec::new() })
    }
}

impl fmt::Debug for Assembly {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Assembly").finish_non_exhaustive()
    }
}
