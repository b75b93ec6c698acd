//! What a problem holds, as `fjopt check` reports it.

use std::cmp::Ordering;

use super::constants::Constants;
use super::{Constraint, Expr, ExprId, Problem, Sense};
use crate::interval::{Function, Operator, Real};

/// The form of an expression as it is written: terms that cancel still count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Constant,
    Linear,
    Quadratic,
    Polynomial,
    Nonlinear,
    /// It has a function with a kink or a jump.
    Nonsmooth,
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::Linear => "linear",
            Self::Quadratic => "quadratic",
            Self::Polynomial => "polynomial",
            Self::Nonlinear => "nonlinear",
            Self::Nonsmooth => "nonsmooth",
        }
    }

    fn times(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (Self::Constant, higher) => higher,
            (_, Self::Linear) => Self::Quadratic,
            (_, higher) => higher.max(Self::Polynomial),
        }
    }
}

/// A variable that lacks a bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unbounded {
    pub name: String,
    pub has_lower: bool,
    pub has_upper: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Summary {
    /// As declared.
    pub variables: usize,
    /// The variables that stand for an expression or a value, and so are not searched.
    pub defined: usize,
    /// The variables whose bounds are equal.
    pub fixed: usize,
    /// The integer variables, and those of them whose bounds are 0 and 1.
    pub integer: usize,
    pub binary: usize,
    pub unbounded: Vec<Unbounded>,
    pub sense: Sense,
    /// Its name and form.
    pub objective: Option<(String, Form)>,
    /// As declared. The counts below leave out an equation that only defines the objective.
    pub constraints: usize,
    pub equalities: usize,
    /// Constraints with one side.
    pub inequalities: usize,
    /// Constraints with two different sides.
    pub ranges: usize,
    /// The number of constraints of each form that occurs, from the simplest on.
    pub forms: Vec<(Form, usize)>,
}

impl Summary {
    pub fn of(problem: &Problem) -> Self {
        let constants = Constants::of(&problem.exprs);
        let forms = forms(problem, &constants);
        let are_equal = |lower: Option<ExprId>, upper: Option<ExprId>| {
            let is_tied = |a, b| Some(constants.real(a)?.compare(constants.real(b)?)?.is_eq());
            lower.zip(upper).is_some_and(|(a, b)| a == b || is_tied(a, b) == Some(true))
        };
        let count = |test: &dyn Fn(&Constraint) -> bool| problem.constraints.iter().filter(|row| test(row)).count();
        let equalities = count(&|row| are_equal(row.lower, row.upper));
        let form_of = |row: &Constraint| row.parts().map(|part| forms[part.index()]).max();
        let mut row_forms: Vec<_> = problem.constraints.iter().filter_map(form_of).collect();
        row_forms.sort_unstable();
        let open = problem.variables.iter().filter(|variable| variable.lower.is_none() || variable.upper.is_none());
        let unbounded = open.map(|variable| Unbounded {
            name: variable.name.clone(),
            has_lower: variable.lower.is_some(),
            has_upper: variable.upper.is_some(),
        });
        let integers = || problem.variables.iter().filter(|variable| variable.is_integer);
        let is_at = |bound: Option<ExprId>, value: i64| {
            bound.and_then(|bound| constants.real(bound)?.compare(&value.into())).is_some_and(Ordering::is_eq)
        };
        let (variables, constraints) =
            problem.declared.unwrap_or((problem.variables.len() + problem.defined.len(), problem.constraints.len()));
        Self {
            variables,
            defined: problem.defined.len(),
            fixed: problem.variables.iter().filter(|variable| are_equal(variable.lower, variable.upper)).count(),
            integer: integers().count(),
            binary: integers().filter(|variable| is_at(variable.lower, 0) && is_at(variable.upper, 1)).count(),
            unbounded: unbounded.collect(),
            sense: problem.sense(),
            objective: problem.objective.as_ref().map(|goal| (goal.name.clone(), forms[goal.expr.index()])),
            constraints,
            equalities,
            inequalities: count(&|row| row.lower.is_some() != row.upper.is_some()),
            ranges: count(&|row| row.lower.is_some() && row.upper.is_some()) - equalities,
            forms: row_forms.chunk_by(PartialEq::eq).map(|run| (run[0], run.len())).collect(),
        }
    }
}

/// The form of each expression.
fn forms(problem: &Problem, constants: &Constants) -> Vec<Form> {
    let mut forms: Vec<Form> = Vec::with_capacity(problem.exprs.len());
    for (id, expr) in problem.exprs.iter() {
        let of = |id: ExprId| forms[id.index()];
        let highest = expr.operands().map(of).max().unwrap_or(Form::Constant);
        let degree = |id| constants.real(id).and_then(Real::integer).and_then(|n| u64::try_from(n).ok());
        forms.push(match *expr {
            _ if constants.get(id).is_some() => Form::Constant,
            Expr::Variable(_) => Form::Linear,
            Expr::Sum(_) | Expr::Binary(Operator::Add | Operator::Sub, ..) => highest,
            Expr::Binary(Operator::Mul, a, b) => of(a).times(of(b)),
            Expr::Binary(Operator::Div, _, b) if of(b) == Form::Constant => highest,
            Expr::Binary(Operator::Pow | Operator::RealPow, a, b) if let Some(degree @ 1..) = degree(b) => {
                (1..degree.min(3)).fold(of(a), |form, _| form.times(of(a)))
            }
            Expr::Binary(Operator::Min | Operator::Max, ..)
            | Expr::Call(Function::Abs | Function::Floor | Function::Ceil | Function::Step, _)
            | Expr::Compare(..)
            | Expr::If(..) => Form::Nonsmooth,
            _ => highest.max(Form::Nonlinear),
        });
    }
    forms
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::{Language, testing::read};

    #[test]
    fn counts_what_a_model_holds() {
        let text = "Variables x, y, w, z, unused; Positive Variable y; Equations o, a, b, c, d, e, f;
            o.. z =E= x*y/2; a.. x + 2*y =L= exp(1); b.. sqr(x) =G= y; c.. power(x, 3) =E= w; d.. x/y =L= 1;
            e.. abs(x) =L= 3; f.. x*y*w =N= 0; w.lo = 2; w.up = 4/2; z.lo = 0; z.up = 9;
            Model m / all /; Solve m using DNLP maximizing z;";
        let unbounded = |name: &str, has_lower| Unbounded { name: name.into(), has_lower, has_upper: false };
        let expected = Summary {
            variables: 5,
            defined: 2,
            fixed: 1,
            integer: 0,
            binary: 0,
            unbounded: vec![unbounded("x", false), unbounded("y", true)],
            sense: Sense::Maximize,
            objective: Some(("z".into(), Form::Quadratic)),
            constraints: 7,
            equalities: 1,
            inequalities: 4,
            ranges: 1,
            forms: vec![
                (Form::Linear, 1),
                (Form::Quadratic, 2),
                (Form::Polynomial, 2),
                (Form::Nonlinear, 1),
                (Form::Nonsmooth, 1),
            ],
        };
        assert_eq!(Summary::of(&read(Language::Gams, text)), expected);
    }
}
