//! What the tests of readers and writers share.

use std::path::{Path, PathBuf};

use crate::interval::{Interval, Rational, Real, Undefined};
use crate::problem::Constants;
use crate::problem::{ExprId, Problem};
use crate::read::{Language, load_bytes};

pub(crate) fn read(language: Language, text: impl AsRef<[u8]>) -> Problem {
    load_bytes("test", text.as_ref(), language).unwrap_or_else(|errors| panic!("{errors}")).problem
}

/// Asserts that a model is refused, in words that hold `expected`.
#[track_caller]
pub(crate) fn assert_refused(language: Language, text: impl AsRef<[u8]>, expected: &str) {
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(400)]);
    match load_bytes("test", text, language) {
        Ok(_) => panic!("this was read, but should give `{expected}`:\n{start}"),
        Err(errors) => assert!(errors.to_string().contains(expected), "no `{expected}` in\n{errors}\nfor\n{start}"),
    }
}

/// The value of an expression at a point, or `None` where it has none.
pub(crate) fn value(problem: &Problem, id: ExprId, point: &[f64]) -> Option<f64> {
    let point: Vec<_> = point.iter().map(|&x| Real::within(Interval::point(x))).collect();
    Constants::at(&problem.exprs, &point).real(id).map(Real::nearest)
}

/// The bounds of a variable, if they are fractions.
pub(crate) fn bounds(problem: &Problem, index: usize) -> [Option<Rational>; 2] {
    let (constants, variable) = (Constants::of(&problem.exprs), &problem.variables[index]);
    [variable.lower, variable.upper].map(|bound| constants.real(bound?)?.exact().cloned())
}

pub(crate) fn corpus_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus")
}

/// The files of the corpus that belong to a set.
pub(crate) fn corpus(set: &str) -> Vec<PathBuf> {
    let folder = corpus_folder();
    let table = std::fs::read_to_string(folder.join("reference.tsv")).expect("the corpus is in ../shared");
    let rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[1].split(',').any(|other| other == set)).map(|row| folder.join(row[0])).collect()
}

/// Asserts that two problems have the same bounds, and at random points the same objective and constraints,
/// defined at the same ones. The points lie within the bounds, and values are compared as enclosures.
#[track_caller]
pub(crate) fn assert_same(first: &Problem, second: &Problem, what: &str) {
    let shape = |problem: &Problem| (problem.sense(), problem.variables.len(), problem.constraints.len());
    assert_eq!(shape(first), shape(second), "{what}");
    let kinds = |problem: &Problem| problem.variables.iter().map(|variable| variable.is_integer).collect::<Vec<_>>();
    assert_eq!(kinds(first), kinds(second), "the integers of {what}");
    let (limits, other_limits) = (limits(first), limits(second));
    assert_eq!(limits, other_limits, "the bounds of {what}");
    let mut random = fastrand::Rng::with_seed(7);
    for scale in [0.9, 3.0, 40.0].repeat(if first.exprs.len() < 10_000 { 3 } else { 1 }) {
        let point: Vec<_> = limits.iter().map(|&limits| sample(limits, scale, &mut random)).collect();
        for (at, pair) in values(first, &point).into_iter().zip(values(second, &point)).enumerate() {
            let agree = match pair {
                (Ok(a), Ok(b)) => !a.meet(b).is_empty(),
                (Err(Undefined::Possibly), _) | (_, Err(Undefined::Possibly)) => true,
                (a, b) => a == b,
            };
            assert!(agree, "value {at} of {what} differs: {pair:?}");
        }
    }
}

fn limits(problem: &Problem) -> Vec<Interval> {
    let constants = Constants::of(&problem.exprs);
    problem.variables.iter().map(|variable| constants.range(variable)).collect()
}

/// A number inside `limits`, at most `scale` from their number that is nearest to 0.
fn sample(limits: Interval, scale: f64, random: &mut fastrand::Rng) -> Real {
    let near = limits.meet(Interval::new(-scale, scale) + Interval::point(limits.clamp(0.0)));
    Real::Enclosed(Interval::point(near.clamp(near.lo() + random.f64() * near.width())))
}

/// The objective, and then for each constraint its distances from its two sides, with 0 for a missing one.
fn values(problem: &Problem, point: &[Real]) -> Vec<Result<Interval, Undefined>> {
    let all = Constants::at(&problem.exprs, point);
    let at = |id| all.get(id).expect("all variables have values").clone().map(|value| value.enclosure());
    let slacks = problem.constraints.iter().flat_map(|row| {
        let slack = |side: Option<ExprId>| {
            at(row.body).and_then(|body| side.map_or(Ok(Interval::zero()), |side| Ok(body - at(side)?)))
        };
        let (above, below) = (slack(row.lower), slack(row.upper).map(|slack| -slack));
        // `a >= b` and `b <= a` are the same.
        if row.lower.is_some() { [above, below] } else { [below, above] }
    });
    [problem.objective.as_ref().map_or(Ok(Interval::zero()), |goal| at(goal.expr))].into_iter().chain(slacks).collect()
}
