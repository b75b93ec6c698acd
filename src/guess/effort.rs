//! How hard the theorems try that need no other guess.

use crate::interval::Interval;
use crate::linalg::MOST_DENSE;
use crate::proof::{DifferenceEffort, GrowthEffort, SeriesEffort, Sweeps, UniquenessGuess};

/// Propagation goes on while a sweep takes this share off some side.
const WORTH_A_SWEEP: f64 = 0.15;
const MOST_SWEEPS: usize = 12;
/// With so many variables, lasting progress may be that of a chain. A worklist then gets the steps of so many sweeps.
const LONG_CHAIN: usize = 30;
const WORKLIST_SWEEPS: usize = 20;

/// What exact presolve costs for each node of the graph, in the units of the schedule.
pub(crate) const PRESOLVE_WORK_PER_NODE: u64 = 2000;

/// Shaving cuts a side into this many.
pub(crate) const SLICES: usize = 4;

pub(crate) const GROWTH: GrowthEffort = GrowthEffort { nodes: 20_000, depth: 12, refinements: 20 };

pub(crate) const SERIES: SeriesEffort =
    SeriesEffort { terms: 4, thin: 1e-9, large_t: 16.0, depth: 10, work: 1_000_000 };

/// Leading terms alone say little until t is this large.
pub(crate) const LEAST_T_FOR_ORDERS: f64 = 3.0;

pub(crate) const DIFFERENCES: DifferenceEffort = DifferenceEffort { depth: 3, expansions: 5000 };

/// The boxes on which a convex Lagrangian is tried for curvature, as shares of the size of each variable.
pub(crate) const CURVATURE_RADII: [f64; 2] = [1e-3, 1e-6];

/// So small that the normalization of the multipliers is the last choice of pivot.
pub(crate) const NORMALIZATION_WEIGHT: f64 = 1e-60;

/// A multiplier gets its own width as room on each side, and this share of its size.
const MULTIPLIER_ROOM: f64 = 1e-12;

pub(crate) const UNIQUENESS: UniquenessGuess = UniquenessGuess {
    normalization_weight: NORMALIZATION_WEIGHT,
    widen: |range| range + Interval::new(-1.0, 1.0) * (range.width() + MULTIPLIER_ROOM * range.mag() + super::TINY),
    penalties: &[1.0, 16.0, 256.0],
    most_unknowns: MOST_DENSE,
};

pub(crate) fn sweeps(has_backward_pass: bool) -> Sweeps {
    Sweeps {
        most: MOST_SWEEPS,
        least_for_worklist: LONG_CHAIN,
        worklist: WORKLIST_SWEEPS,
        is_progress: is_much_narrower_or_has_new_end,
        has_backward_pass,
    }
}

fn is_much_narrower_or_has_new_end(old: Interval, new: Interval) -> bool {
    if old.is_bounded() {
        new.width() < (1.0 - WORTH_A_SWEEP) * old.width()
    } else {
        old.lo().is_finite() != new.lo().is_finite() || old.hi().is_finite() != new.hi().is_finite()
    }
}
