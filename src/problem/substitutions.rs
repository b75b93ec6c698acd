//! What a reader has substituted out. A claim about the parts of a file is made with that undone.

use std::borrow::Cow;

use super::{Expr, ObjectiveVariable, Problem, Substitutions};

impl Problem {
    /// An equivalent problem with the variables, bounds and constraints of the file. A restored variable comes last.
    pub fn as_declared(&self) -> Cow<'_, Self> {
        if self.substitutions.fixed_exponents.is_empty() && self.substitutions.objective.is_none() {
            return Cow::Borrowed(self);
        }
        let mut problem = self.clone();
        let Substitutions { fixed_exponents, objective } = std::mem::take(&mut problem.substitutions);
        for (id, index) in fixed_exponents {
            problem.exprs.replace(id, Expr::Variable(index));
        }
        if let Some(objective) = objective {
            problem.restore_objective_variable(objective);
        }
        Cow::Owned(problem)
    }

    fn restore_objective_variable(&mut self, own: ObjectiveVariable) {
        for (index, constraint) in own.users {
            self.constraints[index] = constraint;
        }
        let has_bounds = own.variable.lower.or(own.variable.upper).is_some();
        let bounds = own.position..own.position + usize::from(has_bounds);
        self.constraints.splice(bounds.clone(), [own.equation]);
        self.places.constraints.splice(bounds, [own.equation_place]);
        self.exact_constraint = Some(own.position);

        self.exprs.replace(own.expr, Expr::Variable(self.variables.len()));
        self.variables.push(own.variable);
        self.places.variables.push(own.place);
        self.objective.iter_mut().for_each(|objective| objective.expr = own.expr);
    }
}
