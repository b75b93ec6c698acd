//! Looks for a good feasible point by a random descent in floating point, and confirms it exactly.

use fastrand::Rng;

use crate::random::exact::{Rational, Span, exactly, is_not_negative, nearest};
use crate::random::{Model, Relation};

const STEPS: usize = 300;
const FAR: f64 = 1e300;

/// The objective at a point, if the point is proven to be feasible.
fn confirm(model: &Model, point: &[f64]) -> Option<Span> {
    let point: Vec<Rational> = point.iter().copied().map(exactly).collect();
    let is_within = model.bounds.iter().zip(&point).all(|([lower, upper], x)| {
        lower.as_ref().is_none_or(|lower| lower <= x) && upper.as_ref().is_none_or(|upper| x <= upper)
    });
    let is_within = is_within && point.iter().enumerate().all(|(index, x)| x.is_int() || !model.is_integer(index));
    let holds = model.constraints.iter().all(|row| {
        (&row.left - &row.right).at(&point).is_ok_and(|excess| {
            (row.relation == Relation::AtMost || is_not_negative(&excess.lo))
                && (row.relation == Relation::AtLeast || is_not_negative(&-excess.hi))
        })
    });
    model.objective.at(&point).ok().filter(|_| is_within && holds)
}

/// What to minimize, or NaN where the point looks infeasible.
fn cost(model: &Model, point: &[f64]) -> f64 {
    let holds =
        model.constraints.iter().all(|row| match (row.relation, row.left.guess(point), row.right.guess(point)) {
            (Relation::AtMost, left, right) => left <= right,
            (Relation::AtLeast, left, right) => left >= right,
            (Relation::Equal, left, right) => left == right,
        });
    if holds { model.objective.guess(point) * if model.maximizes { -1.0 } else { 1.0 } } else { f64::NAN }
}

/// The objective at the best feasible point that was found.
pub fn best_value(model: &Model, random: &mut Rng) -> Option<Span> {
    let near = |x: &Rational| nearest(x).clamp(-FAR, FAR);
    let limit = |bound: &Option<Rational>, missing: f64| bound.as_ref().map_or(missing, near);
    let sides: Vec<_> = model.bounds.iter().map(|[lower, upper]| (limit(lower, -FAR), limit(upper, FAR))).collect();
    let mut current: Vec<f64> = model.planted.iter().map(near).collect();
    let (mut least, mut trail) = (f64::INFINITY, Vec::new());
    for _ in 0..STEPS {
        let (mut point, reach) = (current.clone(), 0.1_f64.powf(8.0 * random.f64().powi(2)));
        for (x, &(lower, upper)) in point.iter_mut().zip(&sides) {
            let span = (upper - lower).min(10.0 * x.abs().max(1.0));
            let step = match random.usize(..12) {
                0..4 => 0.0,
                4 => x.round() - *x,
                _ => (2.0 * random.f64() - 1.0) * reach * span,
            };
            *x = (*x + step).clamp(lower, upper);
        }
        let continuous = point.len() - model.integers;
        point[continuous..].iter_mut().for_each(|x| *x = x.round());
        let value = cost(model, &point);
        if value < least {
            (least, current) = (value, point.clone());
            trail.push(point);
        }
    }
    // The last points may owe their place to rounding errors.
    trail.iter().rev().step_by(3).take(3).find_map(|point| confirm(model, point))
}
