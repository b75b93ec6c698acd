//! Builds a model in Rust.

use super::assembly::Assembly;
use super::expression::{Expression, Operand, Relation};
use crate::api::model::Model;
use crate::interval::parse_decimal;
use crate::kernel::in_default_mode;
use crate::problem::{Constraint, Expr, Sense, Sign, Variable};
use crate::syntax::{Messages, quoted};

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
#[derive(Debug, Default)]
pub struct ModelBuilder(Assembly);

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
        let mut variables = self.0.variables.borrow_mut();
        variables.push(Variable { lower, upper, ..variable });
        Expression::new(&self.0, |exprs| exprs.push(Expr::Variable(variables.len() - 1)))
    }

    /// Exactly this finite number.
    pub fn constant(&self, value: f64) -> Expression<'_> {
        Operand::Number(value).within(&self.0)
    }

    /// Exactly the number that a literal such as `"-1.5e-3"` means.
    pub fn decimal(&self, literal: &str) -> Expression<'_> {
        let value = in_default_mode(|| parse_decimal(literal));
        let value = value.map_err(|_| format!("cannot read {} as a decimal", quoted(literal)));
        Expression { assembly: &self.0, id: self.0.number(value) }
    }

    /// The sum of any number of terms.
    pub fn sum<'a>(&'a self, terms: impl IntoIterator<Item = Expression<'a>>) -> Expression<'a> {
        let terms = terms.into_iter().map(|term| (Sign::Plus, term.id_in(&self.0))).collect();
        Expression::new(&self.0, |exprs| exprs.sum(terms))
    }

    /// Adds a constraint.
    pub fn subject_to(&self, name: impl Into<String>, Relation { lower, body, upper }: Relation<'_>) {
        let [lower, upper] = [lower, upper].map(|side| side.map(|side| side.id_in(&self.0)));
        let constraint = Constraint { name: name.into(), lower, body: body.id_in(&self.0), upper };
        self.0.constraints.borrow_mut().push(constraint);
    }

    /// The model that minimizes `objective` under the constraints so far.
    pub fn minimize(&self, objective: Expression<'_>) -> Result<Model, Messages> {
        self.0.model(Some((Sense::Minimize, objective.id_in(&self.0))))
    }

    /// The model that maximizes `objective` under the constraints so far.
    pub fn maximize(&self, objective: Expression<'_>) -> Result<Model, Messages> {
        self.0.model(Some((Sense::Maximize, objective.id_in(&self.0))))
    }
}
