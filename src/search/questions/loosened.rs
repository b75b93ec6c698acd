//! Settles whether a narrow discard has cost a better point, by a search of the model that is loosened by rounding.
//!
//! If that model has no point clearly below the result, the result is sturdy. If it has, its best point names the
//! constraints that hang on rounding. Neither finding changes a bound.

use super::fragile::near_miss_at;
use crate::guess::{RoundedPoint, first_start, rounding_errors};
use crate::interval::{Interval, Real};
use crate::ir::{Range, Row, lower};
use crate::kernel::Functions;
use crate::search::run::Run;
use crate::search::summary::snapshot::Summary;
use crate::search::worker::rounding::clearly_below;
use crate::search::{Loosening, Outcome, Settings, Status, Tolerance};

/// The search may take this many times the work of the first one.
const WORK_FACTOR: u64 = 3;
/// It may always take this much.
const LEAST_WORK: u64 = 2_000_000_000;

/// For each constraint, the miss that rounded data could explain near the result.
fn tolerances(run: &Run, summary: &Summary, outcome: &Outcome, functions: &mut Functions) -> Vec<f64> {
    let model = &summary.written;
    let x = match &outcome.point {
        Some(point) => midpoint(&point[..model.bounds.len()]),
        None => first_start(&model.outer_box(), &model.program.start),
    };
    let mut amounts = vec![0.0_f64; run.problem.constraints.len()];
    for (origin, error) in summary.origins.iter().zip(rounding_errors(functions, &x)) {
        origin.iter().for_each(|&constraint| amounts[constraint] = amounts[constraint].max(error));
    }
    amounts
}

fn midpoint(sides: &[Interval]) -> Vec<f64> {
    sides.iter().map(|side| side.mid()).collect()
}

/// Searches the loosened model for points whose minimized objective is at most `target`.
fn search_below(run: &Run, target: f64, amounts: &[f64], settings: &Settings) -> Outcome {
    let mut lowered = lower(run.problem);
    if target.is_finite() {
        let program = &mut lowered.program;
        let upper = Some(program.graph.constant(Real::within(Interval::point(target))));
        program.rows.push(Row { node: program.objective, range: Range { lower: None, upper } });
        lowered.origins.push(None);
    }
    run.trial(run.problem, lowered, settings, Some(Loosening::Each(amounts.to_vec())))
}

/// For an outcome that may be fragile. It stays so if the work or the time runs out.
pub(in crate::search) fn settle(run: &Run, summary: &Summary, outcome: &mut Outcome) {
    let model = &summary.written;
    if summary.origins.iter().all(Option::is_none) || model.bounds.iter().any(|limits| limits.outer.is_empty()) {
        // No constraint is there to loosen, or no loosening would help.
        outcome.may_be_fragile = false;
        return;
    }
    if outcome.status == Status::Limit || run.stop.is_set() {
        return;
    }
    let mut functions = Functions::new(model);
    let amounts = tolerances(run, summary, outcome, &mut functions);
    let target = clearly_below(summary.in_sense(outcome.lower, outcome.upper).0);
    let settings = run.settings.for_trial(outcome.stats.work().saturating_mul(WORK_FACTOR).max(LEAST_WORK));
    let mut trial = search_below(run, target, &amounts, &settings);
    // Only the constraints of the near miss will be loosened, so it has to be at the optimum.
    if run.settings.tolerance == Tolerance::WhereFragile && trial.status == Status::Limit && trial.point.is_some() {
        let longer = search_below(run, target, &amounts, &Settings { most_work: None, ..settings });
        trial = if longer.point.is_some() { longer } else { trial };
    }
    let x = trial.point.map(|point| midpoint(&point[..model.bounds.len()]));
    let point = x.and_then(|x| RoundedPoint::near(&mut functions, x, &run.stop));
    if let Some(miss) = point.and_then(|point| near_miss_at(&point, summary, outcome, &mut functions)) {
        outcome.near_miss = Some(miss);
    }
    let is_fragile = outcome.near_miss.as_ref().is_some_and(|miss| miss.beats_enclosure);
    outcome.may_be_fragile = trial.status != Status::Infeasible && !is_fragile;
}
