//! Reads the file of `--known-solution`: a JSON object that gives each variable a number or `[lower, upper]`.

use std::fs;
use std::path::Path;

use serde_json::{Map, Value};

use crate::api::failure::Failure;
use crate::interval::{Interval, Real, parse_decimal};
use crate::problem::Problem;
use crate::syntax::quoted;

pub(crate) fn read(path: &Path, problem: &Problem) -> Result<Vec<Interval>, Failure> {
    let failure = |reason: String| Failure::File(format!("cannot read `{}`: {reason}", path.display()));
    let text = fs::read_to_string(path).map_err(|error| failure(error.to_string()))?;
    let values: Map<String, Value> =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| failure(error.to_string()))?;
    let side_of = |name: &str| {
        let found = values.get(name).and_then(side).filter(|side| !side.is_empty());
        found.ok_or_else(|| failure(format!("expected a number or [lower, upper] for {}", quoted(name))))
    };
    problem.variables.iter().map(|variable| side_of(&variable.name)).collect()
}

/// It holds the number both as a decimal and as binary64.
fn number(value: &Value) -> Option<Interval> {
    Some(Real::from(parse_decimal(&value.as_number()?.to_string()).ok()?).enclosure())
}

fn side(value: &Value) -> Option<Interval> {
    match value.as_array().map(Vec::as_slice) {
        Some([lower, upper]) => Some(Interval::new(number(lower)?.lo(), number(upper)?.hi())),
        _ => number(value),
    }
}
