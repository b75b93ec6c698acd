//! Runs the commands after a model's `solve` at the proven point.

use dashu_int::IBig;

use super::failure::contain;
use crate::interval::{Interval, Rational};
use crate::problem::{Problem, Variable};
use crate::read::Epilogue;
use crate::search::Outcome;
use crate::syntax::Messages;

/// What the commands have printed, and the warnings for those that failed.
#[derive(Default)]
pub(super) struct Printed {
    /// `None` without a proven point.
    pub text: Option<String>,
    pub warnings: Messages,
}

/// Each variable gets the simplest fraction in its thin side, so a bound of 0.1 is met as a tenth.
pub(super) fn print(epilogue: Epilogue, problem: &Problem, outcome: &Outcome) -> Printed {
    let value = |((variable, side), integer): ((&Variable, &Interval), &Option<IBig>)| {
        let simplest = || Some(Rational::simplest_in(side.lo().try_into().ok()?, side.hi().try_into().ok()?));
        Some((variable.name.clone(), integer.clone().map(Rational::from).or_else(simplest)?))
    };
    let run = || {
        let sides = problem.variables.iter().zip(outcome.point.as_ref()?);
        let (text, warnings) = epilogue.print(&sides.zip(&outcome.integers).map(value).collect::<Option<_>>()?);
        Some(Printed { text: Some(text), warnings })
    };
    match contain("run the commands after `solve`", run) {
        Ok(printed) => printed.unwrap_or_default(),
        Err(message) => Printed { text: None, warnings: Messages::warning(message) },
    }
}
