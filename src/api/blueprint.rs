//! A model as the Python package hands it over.

use dashu_int::IBig;

use super::builder::check;
use crate::interval::{Function, Operator, Rational};
use crate::problem::{Constants, Constraint, Expr, ExprId, Objective, Problem, Sense, Sign, Variable};
use crate::syntax::{Diagnostic, Messages, Sources, quoted};

/// The place of an operation in [`Blueprint::operations`].
type Place = usize;
/// A lower and an upper limit.
type Ends = [Option<Place>; 2];

/// A model in plain lists.
pub struct Blueprint {
    /// Each has a name, and the places of earlier ones as its operands. `variable` has the index of one instead. A
    /// fraction has no operands, and a name such as `-1f/a`, in hexadecimal digits.
    pub operations: Vec<(String, Vec<Place>)>,
    /// For each: its name, whether it is an integer, its bounds and its start value.
    pub variables: Vec<(String, bool, Ends, Option<f64>)>,
    /// For each: its name, its body and its limits.
    pub constraints: Vec<(String, Place, Ends)>,
    /// If there is one.
    pub objective: Option<(Sense, Place)>,
}

fn fraction(name: &str) -> Option<Rational> {
    let (top, bottom) = name.split_once('/')?;
    let [top, bottom] = [top, bottom].map(|digits| IBig::from_str_radix(digits, 16).ok());
    Some(Rational::from_parts_signed(top?, bottom.filter(|bottom| !bottom.is_zero())?))
}

fn operation(name: &str, operands: &[ExprId]) -> Option<Expr> {
    let function = || Function::NAMED.into_iter().find(|function| function.name() == name);
    Some(match (name, operands) {
        (_, []) => Expr::Number(fraction(name)?),
        ("neg", &[a]) => Expr::Sum(vec![(Sign::Minus, a)]),
        (_, &[a]) => Expr::Call(function()?, a),
        (_, &[a, b]) => Expr::Binary(Operator::named(name)?, a, b),
        _ => return None,
    })
}

impl Blueprint {
    /// The problem with its warnings.
    pub(crate) fn build(self) -> Result<(Problem, Messages), Messages> {
        let malformed = || Messages::new(&Sources::default(), &[Diagnostic::error("the model is malformed")]);
        let problem = self.problem().ok_or_else(malformed)?;
        let constants = Constants::of(&problem.exprs);
        let is_number = |bound: ExprId| matches!(constants.get(bound), Some(Ok(_)));
        let is_faulty = |variable: &&Variable| ![variable.lower, variable.upper].into_iter().flatten().all(is_number);
        let mistake = |variable: &Variable| {
            Diagnostic::error(format!("a bound of {} holds a variable, or has no value", quoted(&variable.name)))
        };
        let mistakes: Vec<_> = problem.variables.iter().filter(is_faulty).map(mistake).collect();
        if !mistakes.is_empty() {
            return Err(Messages::new(&Sources::default(), &mistakes));
        }
        check(&problem, Vec::new()).map(|warnings| (problem, warnings))
    }

    fn problem(self) -> Option<Problem> {
        let (mut problem, mut ids) = (Problem::default(), Vec::new());
        for (name, places) in &self.operations {
            let operands = || places.iter().map(|&place| ids.get(place).copied()).collect::<Option<Vec<_>>>();
            let expr = match (name.as_str(), &places[..]) {
                ("variable", &[index]) => (index < self.variables.len()).then_some(Expr::Variable(index))?,
                _ => operation(name, &operands()?)?,
            };
            ids.push(problem.exprs.push(expr));
        }
        let id = |place: Place| ids.get(place).copied();
        let limit = |place: Option<Place>| place.map_or(Some(None), |place| id(place).map(Some));
        for (name, is_integer, [lower, upper], start) in self.variables {
            problem.variables.push(Variable { name, is_integer, lower: limit(lower)?, upper: limit(upper)?, start });
        }
        for (name, body, [lower, upper]) in self.constraints {
            problem.constraints.push(Constraint { name, lower: limit(lower)?, body: id(body)?, upper: limit(upper)? });
        }
        if let Some((sense, place)) = self.objective {
            problem.objective = Some(Objective { name: "the objective".into(), sense, expr: id(place)? });
        }
        Some(problem)
    }
}
