//! A model as the Python package hands it over.

use dashu_int::IBig;

use super::assembly::Assembly;
use crate::api::model::Model;
use crate::interval::Rational;
use crate::problem::{Constraint, Expr, ExprId, Sense, Variable};
use crate::syntax::{Diagnostic, Messages, Sources};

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

impl Blueprint {
    pub(crate) fn build(self) -> Result<Model, Messages> {
        let malformed = || Messages::new(&Sources::default(), &[Diagnostic::error("the model is malformed")]);
        self.assemble().ok_or_else(malformed)?
    }

    /// `None` if a name or a place is unknown.
    fn assemble(self) -> Option<Result<Model, Messages>> {
        let (mut assembly, mut ids) = (Assembly::default(), Vec::<ExprId>::new());
        for (name, places) in &self.operations {
            let id = assembly.build(|exprs| match (name.as_str(), &places[..]) {
                ("variable", &[index]) => (index < self.variables.len()).then(|| exprs.push(Expr::Variable(index))),
                (_, []) => Some(exprs.push(Expr::Number(fraction(name)?))),
                _ => exprs.named(name, &places.iter().map(|&at| ids.get(at).copied()).collect::<Option<Vec<_>>>()?),
            });
            ids.push(id?);
        }
        let id = |place: Place| ids.get(place).copied();
        let optional = |place: Option<Place>| place.map_or(Some(None), |place| id(place).map(Some));
        for (name, is_integer, [lower, upper], start) in self.variables {
            let (lower, upper) = (optional(lower)?, optional(upper)?);
            assembly.variables.get_mut().push(Variable { name, is_integer, lower, upper, start });
        }
        for (name, body, [lower, upper]) in self.constraints {
            let (lower, upper) = (optional(lower)?, optional(upper)?);
            assembly.constraints.get_mut().push(Constraint { name, lower, body: id(body)?, upper });
        }
        let (sense, objective) = self.objective.unzip();
        Some(assembly.model(sense.zip(optional(objective)?)))
    }
}
