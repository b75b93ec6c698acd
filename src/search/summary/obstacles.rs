//! What keeps the gap open, for the advice: variables that are too far out, and a box that splitting has not helped.

use crate::interval::Interval;
use crate::ir::{Node, Program};
use crate::search::worker::{Context, WorkerState};
use crate::search::{FarSides, Method};

/// A variable without bounds needs them if open boxes reach beyond this.
const FAR: f64 = 1e20;
/// A box that still has no bound at this depth is taken to be singular.
const MANY_SPLITS: u32 = 12;

/// The model's variables that need a bound. `open` has their ranges over all open boxes.
pub(in crate::search) fn far_variables(
    reduced: &Program,
    open: &[Interval],
    bounds: &[Interval],
) -> Vec<(usize, FarSides)> {
    let inputs = (0..bounds.len()).filter(|&index| matches!(reduced.graph[reduced.variables[index]], Node::Input(_)));
    let mut far: Vec<_> = inputs.filter_map(|index| Some((index, far_sides(open[index], bounds[index])?))).collect();
    if !far.is_empty() {
        // Once the others have bounds, these take their place.
        far.extend(
            reduced.redundant.iter().filter_map(|&index| Some((index, far_sides(bounds[index], bounds[index])?))),
        );
    }
    far
}

fn far_sides(open: Interval, bounds: Interval) -> Option<FarSides> {
    match (bounds.lo().is_infinite() && open.lo() < -FAR, bounds.hi().is_infinite() && open.hi() > FAR) {
        (true, true) => Some(FarSides::Both),
        (true, false) => Some(FarSides::Below),
        (false, true) => Some(FarSides::Above),
        (false, false) => None,
    }
}

/// A box that keeps the gap open and is too small to split, or else the deepest that has no bound after many splits.
pub(in crate::search) fn stuck_box<'a>(states: &[&'a WorkerState], context: &Context) -> Option<&'a [Interval]> {
    let results = states.iter().filter_map(|state| state.frontier.results().worst());
    let open =
        results.filter(|worst| !context.incumbent.is_closed_by(worst.lower) && context.settings.method == Method::Auto);
    let queued = states.iter().filter_map(|state| state.frontier.waiting().worst());
    let unbounded = queued.filter(|worst| worst.lower == f64::NEG_INFINITY && worst.depth >= MANY_SPLITS);
    open.min_by(|a, b| a.lower.total_cmp(&b.lower))
        .or_else(|| unbounded.max_by_key(|worst| worst.depth))
        .map(|worst| worst.sides)
}
