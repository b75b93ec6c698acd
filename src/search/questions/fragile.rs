//! Asks whether a result hangs on the rounding of the model's data. The answer is an estimate and changes no bound.
//!
//! Shares of 0.1, 0.2 and 0.7 in binary64 do not sum to 1, so a balance that needs them to has only the solution 0.
//! The proof is right, and not what the user meant.

use crate::guess::{Accuracy, InteriorPoint, RoundedPoint, Start, far_start, first_start, hold_integers, random_start};
use crate::interval::Interval;
use crate::kernel::{Functions, Stop};
use crate::search::summary::evidence::Evidence;
use crate::search::summary::snapshot::Summary;
use crate::search::worker::goal::sensitivity;
use crate::search::worker::rounding::CLEARLY;
use crate::search::{NearMiss, Outcome};

const MOST_STARTS: usize = 16;
/// No further start is tried after this much work. With integers, most starts end at a choice that is plainly
/// infeasible.
const MOST_WORK: u64 = 5_000_000;
const MOST_WORK_WITH_INTEGERS: u64 = 200_000_000;
const ACCURACY: Accuracy = Accuracy { relative: 1e-8, unit: 1.0 };

/// Runs local searches on the model as written, which cannot tell a rounding error from 0.
pub(in crate::search) fn find_near_miss(
    summary: &Summary,
    outcome: &Outcome,
    evidence: &Evidence,
    stop: &Stop,
) -> Option<NearMiss> {
    let (model, sides) = (&summary.written, summary.written.outer_box());
    if summary.origins.iter().all(Option::is_none) || sides.iter().any(|side| side.is_empty()) {
        return None;
    }
    let mut functions = Functions::new(model);
    let (mut solver, mut random) = (InteriorPoint::new(model, stop), fastrand::Rng::with_seed(1));
    let given = evidence.hint.clone().into_iter().chain([first_start(&sides, &model.program.start)]);
    let starts = given.chain([far_start, random_start].iter().cycle().map(|pick| pick(&mut random, &sides)));
    let most_work = if model.program.has_integers() { MOST_WORK_WITH_INTEGERS } else { MOST_WORK };
    let mut best: Option<RoundedPoint> = None;
    for start in starts.take(MOST_STARTS) {
        let mut solve = |sides: &[Interval], start: &[f64]| {
            solver.solve(sides, Start::Anywhere(start), ACCURACY).map_or_else(|| start.to_vec(), |local| local.x)
        };
        let mut locals = vec![solve(&sides, &start)];
        if model.program.has_integers() {
            // The integers are those of the start, or those that the relaxation is near to.
            locals = [&start, &locals[0]].map(|x| solve(&hold_integers(model, &sides, x), x)).into();
        }
        let points = locals.into_iter().filter_map(|local| RoundedPoint::near(&mut functions, local, stop));
        best = best.into_iter().chain(points).min_by(|a, b| a.objective.total_cmp(&b.objective));
        if solver.work() > most_work || stop.is_set() {
            break;
        }
    }
    near_miss_at(&best?, summary, outcome, &mut functions)
}

/// `None` unless the point is clearly better than the result.
pub(in crate::search) fn near_miss_at(
    point: &RoundedPoint,
    summary: &Summary,
    outcome: &Outcome,
    functions: &mut Functions,
) -> Option<NearMiss> {
    let (lower, upper) = summary.in_sense(outcome.lower, outcome.upper);
    let reach = point.objective + sensitivity(functions, &point.x, point.objective);
    let beats = |bound: f64| bound == f64::INFINITY || reach < bound - CLEARLY * bound.abs();
    let beats_enclosure = beats(lower);
    if !beats(upper) || !(beats_enclosure || point.has_dependency) {
        return None;
    }
    // A constraint with two sides can have two rows, which are neighbours.
    let mut constraints: Vec<(usize, f64)> = Vec::new();
    for &(row, tolerance) in &point.conflict {
        match (summary.origins[row].filter(|&own| Some(own) != summary.exact_constraint), constraints.last_mut()) {
            (Some(constraint), Some(last)) if last.0 == constraint => last.1 = last.1.max(tolerance),
            (Some(constraint), _) => constraints.push((constraint, tolerance)),
            (None, _) => {}
        }
    }
    let objective = summary.in_sense(point.objective, point.objective).0;
    (!constraints.is_empty()).then_some(NearMiss { objective, constraints, beats_enclosure })
}
