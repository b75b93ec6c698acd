//! Builds a model in Rust.

use std::cell::RefCell;
use std::collections::HashSet;
use std::{fmt, ptr};

use super::Model;
use super::expression::{Expression, Operand, Relation};
use crate::interval::{Rational, parse_decimal};
use crate::kernel::in_default_mode;
use crate::problem::{Constraint, Expr, ExprId, Objective, Problem, Sense, Sign, Variable};
use crate::syntax::{Diagnostic, Messages, Sources, quoted};

/// Collects variables and constraints, and makes a [`Model`] of them once it gets an objective.
///
/// An `f64` means that binary64 number, so `0.1` is not a tenth; [`decimal`](Self::decimal) gives one.
/// Mistakes, such as a NaN or a repeated name, are reported when the model is made.
///
/// ```
/// use fjopt::{ModelBuilder, Options};
///
/// let builder = ModelBuilder::new();
/// let [x, y] = ["x", "y"].map(|name| builder.variable(name, -2.0, 2.0));
/// builder.subject_to("circle", (x.pow(2.0) + y.pow(2.0)).equals(2.0));
/// let solution = builder.maximize(x + y)?.solve(&Options::new());
/// assert!(solution.lower() <= 2.0 && 2.0 <= solution.upper());
/// assert!(solution.upper() - solution.lower() <= 2e-6);
/// # Ok::<(), fjopt::Messages>(())
/// ```
#[derive(Default)]
pub struct ModelBuilder {
    problem: RefCell<Problem>,
    mistakes: RefCell<Vec<Diagnostic>>,
}

impl ModelBuilder {
    /// A builder without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a continuous variable. An infinite bound is a missing one.
    pub fn variable(&self, name: impl Into<String>, lower: f64, upper: f64) -> Expression<'_> {
        self.bounded(Variable { name: name.into(), ..Variable::default() }, lower, upper)
    }

    /// Adds a variable that takes only integer values, with no tolerance. An infinite bound is a missing one.
    pub fn integer(&self, name: impl Into<String>, lower: f64, upper: f64) -> Expression<'_> {
        self.bounded(Variable { name: name.into(), is_integer: true, ..Variable::default() }, lower, upper)
    }

    /// Adds a variable that is 0 or 1.
    pub fn binary(&self, name: impl Into<String>) -> Expression<'_> {
        self.integer(name, 0.0, 1.0)
    }

    fn bounded(&self, variable: Variable, lower: f64, upper: f64) -> Expression<'_> {
        let [lower, upper] = [(lower, f64::NEG_INFINITY), (upper, f64::INFINITY)]
            .map(|(bound, missing)| (bound != missing).then(|| self.constant(bound).id));
        let index = self.problem.borrow().variables.len();
        self.problem.borrow_mut().variables.push(Variable { lower, upper, ..variable });
        self.push(Expr::Variable(index))
    }

    /// Exactly this finite number.
    pub fn constant(&self, value: f64) -> Expression<'_> {
        self.number(in_default_mode(|| Rational::try_from(value).map_err(|_| format!("{value} is used as a number"))))
    }

    /// Exactly the number that a literal such as `"-1.5e-3"` means.
    pub fn decimal(&self, literal: &str) -> Expression<'_> {
        let value = in_default_mode(|| parse_decimal(literal));
        self.number(value.map_err(|_| format!("cannot read {} as a decimal", quoted(literal))))
    }

    /// The sum of any number of terms.
    pub fn sum<'a>(&'a self, terms: impl IntoIterator<Item = Expression<'a>>) -> Expression<'a> {
        let terms: Vec<_> = terms.into_iter().map(|term| (Sign::Plus, self.id(term))).collect();
        if terms.is_empty() { self.constant(0.0) } else { self.push(Expr::Sum(terms)) }
    }

    /// Adds a constraint.
    pub fn subject_to(&self, name: impl Into<String>, Relation { lower, body, upper }: Relation<'_>) {
        let constraint = Constraint { name: name.into(), lower, body: self.id(body), upper };
        self.problem.borrow_mut().constraints.push(constraint);
    }

    /// The model that minimizes `objective` under the constraints so far.
    pub fn minimize(&self, objective: Expression<'_>) -> Result<Model, Messages> {
        self.model(Sense::Minimize, objective)
    }

    /// The model that maximizes `objective` under the constraints so far.
    pub fn maximize(&self, objective: Expression<'_>) -> Result<Model, Messages> {
        self.model(Sense::Maximize, objective)
    }

    fn model(&self, sense: Sense, objective: Expression<'_>) -> Result<Model, Messages> {
        let objective = Some(Objective { name: "the objective".into(), sense, expr: self.id(objective) });
        let problem = Problem { objective, ..self.problem.borrow().clone() };
        let warnings = in_default_mode(|| check(&problem, self.mistakes.borrow().clone()))?;
        Ok(Model { problem: problem.into(), warnings })
    }

    pub(super) fn push(&self, expr: Expr) -> Expression<'_> {
        Expression { builder: self, id: self.problem.borrow_mut().exprs.push(expr) }
    }

    /// The place of an operand in this builder.
    pub(super) fn id<'a>(&self, operand: impl Into<Operand<'a>>) -> ExprId {
        match operand.into() {
            Operand::Number(value) => self.constant(value).id,
            Operand::Expression(own) if ptr::eq(own.builder, self) => own.id,
            Operand::Expression(_) => self.number(Err("an expression of another builder is used".into())).id,
        }
    }

    /// A mistake is kept for later, and 0 stands in for the number.
    fn number(&self, value: Result<Rational, String>) -> Expression<'_> {
        let value = value.map_err(|mistake| self.mistakes.borrow_mut().push(Diagnostic::error(mistake)));
        self.push(Expr::Number(value.unwrap_or_default()))
    }
}

/// The warnings about a problem that a program has built, or else these `mistakes` and any others.
pub(super) fn check(problem: &Problem, mut mistakes: Vec<Diagnostic>) -> Result<Messages, Messages> {
    let variables = problem.variables.iter().map(|variable| &variable.name);
    let names = variables.chain(problem.constraints.iter().map(|constraint| &constraint.name));
    let mut seen = HashSet::new();
    let repeated = names.filter(|&name| !seen.insert(name));
    mistakes.extend(repeated.map(|name| Diagnostic::error(format!("the name {} is used twice", quoted(name)))));
    mistakes.extend(problem.check_exponents());
    let messages = Messages::new(&Sources::default(), &mistakes);
    if mistakes.iter().any(Diagnostic::is_error) { Err(messages) } else { Ok(messages) }
}

impl fmt::Debug for ModelBuilder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ModelBuilder").finish_non_exhaustive()
    }
}
