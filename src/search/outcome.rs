//! What a search found, in the terms of the problem as written.

use dashu_int::IBig;

use super::Spent;
use crate::interval::Interval;
use crate::proof::End;
use crate::prune::{Step, StepStats, Tile};

/// How a search ended. Whatever it is, the optimum lies in the enclosure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A feasible point is proven, and the enclosure is as narrow as asked.
    Optimal,
    /// It is proven that no feasible point exists.
    Infeasible,
    /// No finite bound was found, and a proven feasible point has an objective beyond 1e100.
    Unbounded,
    /// The search ended with a wider enclosure than asked.
    Imprecise,
    /// Time, memory or an interruption stopped the search.
    Limit,
}

/// Why a search ended before its goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Time,
    Memory,
    Interrupted,
    /// A paper method set boxes aside by its width rule.
    WidthRule,
    /// Boxes became too small to split, and rounding errors or a singularity keep the gap open.
    Resolution,
    /// A point that looks feasible has no proof, and the search has paused to ask whether rounding is the reason.
    UnprovenPoint,
    /// The gap is within `eps`, and not within the relative gap that was asked for.
    RelativeGap,
    /// The search is done, and the proofs on the boxes that it has left are not.
    Listing,
    /// Some box is not proven to hold exactly one solution.
    Count,
    KnownSolution(Mismatch),
}

/// How a search contradicts the minimizer that its user knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    /// In the model as written.
    Infeasible,
    CutOffBy(Step),
    /// By a proven point.
    Beaten,
}

/// A box has one interval for each of the problem's variables, then one for each defined variable.
/// A defined variable that is not proven to have a value there is [`Interval::ENTIRE`].
pub(crate) type UserBox = Vec<Interval>;

#[derive(Clone, Debug)]
pub(crate) struct Minimizer {
    pub region: UserBox,
    /// Whether the box is proven to hold exactly one local minimizer. Without an objective, that is a solution.
    pub unique: bool,
    /// Whether it is proven to hold a solution. That is looked for only without an objective.
    pub has_solution: bool,
}

/// Constraints and bounds that are proven infeasible on their own. Integer variables stay integers.
/// The indices are those of [`Problem::as_declared`](crate::problem::Problem::as_declared).
#[derive(Clone, Debug, Default)]
pub(crate) struct Conflict {
    pub constraints: Vec<usize>,
    /// By variable.
    pub bounds: Vec<(usize, End)>,
    /// Whether the domain of the objective is one of the parts.
    pub needs_objective: bool,
    /// Whether each part is proven to be needed.
    pub is_minimal: bool,
}

/// A point that nearly meets the constraints. Nothing is proven about it.
#[derive(Clone, Debug)]
pub(crate) struct NearPoint {
    /// Ordered like a [`UserBox`].
    pub values: Vec<f64>,
    pub objective: f64,
    pub violation: f64,
}

/// A point that misses constraints only by rounding, and is clearly better than any proven one. An estimate.
#[derive(Clone, Debug)]
pub(crate) struct NearMiss {
    pub objective: f64,
    /// The constraints that hang on rounding there, each with a tolerance that leaves room for a proof.
    pub constraints: Vec<(usize, f64)>,
    /// Whether it beats the whole enclosure, or refutes `Infeasible`. That makes the model fragile.
    pub beats_enclosure: bool,
}

impl NearMiss {
    /// A larger tolerance is needed only by a point that has run off to infinity.
    const MOST_TOLERANCE: f64 = 1e-3;

    /// One tolerance that would do for all constraints, if it is of the size of a rounding error.
    pub fn tolerance(&self) -> Option<f64> {
        let largest = self.constraints.iter().map(|&(_, tolerance)| tolerance).reduce(f64::max);
        largest.filter(|&largest| largest <= Self::MOST_TOLERANCE)
    }
}

/// How the constraints of a model are loosened.
#[derive(Clone, Debug)]
pub(crate) enum Loosening {
    All(f64),
    /// Each constraint of the near miss by its own tolerance. One amount for all would wipe out the small ones.
    For(NearMiss),
    /// Each constraint by the amount at its index. Only a trial has this.
    Each(Vec<f64>),
}

impl Loosening {
    /// The amount by which each of `count` constraints may be missed.
    pub(super) fn amounts(&self, count: usize) -> Vec<f64> {
        match self {
            Self::All(amount) => vec![*amount; count],
            Self::Each(amounts) => amounts.clone(),
            Self::For(miss) => {
                let mut amounts = vec![0.0; count];
                miss.constraints.iter().for_each(|&(constraint, amount)| amounts[constraint] = amount);
                amounts
            }
        }
    }
}

/// A constraint of the problem that is active at the reported point. An estimate, not a proof.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Active {
    pub constraint: usize,
    /// The change of the optimum for a unit rise of the constraint's active side, as AMPL signs it.
    pub multiplier: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    pub seconds: f64,
    /// Boxes taken from the queue.
    pub iterations: u64,
    /// Boxes still queued.
    pub queued: u64,
    /// Boxes that the termination rule set aside and the cutoff left, before merging.
    pub result_boxes: u64,
    /// The paper's weighted function evaluations.
    pub wfe: u64,
    pub fj_tests: u64,
    pub fj_successes: u64,
    /// Kernels that ran as machine code. With none, the engine was the interpreter.
    pub compiled_kernels: usize,
    pub threads: usize,
    /// What the search had taken before this run resumed it.
    pub earlier: Option<Spent>,
    /// With a cluster.
    pub pieces: Option<Pieces>,
    /// The tests that ran.
    pub tests: Vec<(Step, StepStats)>,
}

impl Stats {
    /// The counted work of all tests.
    pub(super) fn work(&self) -> u64 {
        self.tests.iter().map(|(_, stats)| stats.work).sum()
    }
}

/// What has become of the pieces of a search that were lent to other machines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pieces {
    pub returned: u64,
    pub lost: u64,
}

/// The enclosure at one moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub seconds: f64,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub status: Status,
    /// Set when the status is `Imprecise` or `Limit`.
    pub cause: Option<Cause>,
    /// The enclosure of the optimum, in the problem's own sense. For an infeasible problem both are
    /// the optimum of the empty set: +inf when minimizing, -inf when maximizing.
    pub lower: f64,
    pub upper: f64,
    /// Whether an `Optimal` enclosure is within `eps`, but wide for the size of the objective.
    pub misses_relative_gap: bool,
    /// The result is for the model that is changed in this way.
    pub loosening: Option<Loosening>,
    /// Looked for only on the exact model.
    pub near_miss: Option<NearMiss>,
    /// Whether the search has discarded better points by a margin of rounding size, and it is not settled if they count.
    pub may_be_fragile: bool,
    /// Proven to hold a feasible point whose objective is in the enclosure.
    pub point: Option<UserBox>,
    /// For each variable of that point, its exact value if it is an integer variable.
    pub integers: Vec<Option<IBig>>,
    /// Given only when there is no proven point.
    pub near_point: Option<NearPoint>,
    pub minimizers: Option<Vec<Minimizer>>,
    pub active: Vec<Active>,
    /// Given if the status is `Infeasible`.
    pub conflict: Option<Conflict>,
    /// Variables whose far regions the search could not exclude.
    pub needs_bounds: Vec<(usize, FarSides)>,
    /// The variables on an open box whose bound is the worst, and that splitting has not helped.
    pub stuck_box: Option<UserBox>,
    /// Variables that `Settings::default_bound` gave a bound.
    pub default_bounded: Vec<usize>,
    pub stats: Stats,
    /// At most a few thousand moments, in order.
    pub history: Vec<Moment>,
    /// The largest few thousand tiles, largest first.
    pub tiles: Vec<Tile>,
}

/// The sides on which a variable has no bound and needs one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FarSides {
    Below,
    Above,
    Both,
}

impl Outcome {
    /// What is known before any work is done.
    pub fn stopped(cause: Cause) -> Self {
        Self {
            status: Status::Limit,
            cause: Some(cause),
            lower: f64::NEG_INFINITY,
            upper: f64::INFINITY,
            misses_relative_gap: false,
            loosening: None,
            near_miss: None,
            may_be_fragile: false,
            point: None,
            integers: Vec::new(),
            near_point: None,
            minimizers: None,
            active: Vec::new(),
            conflict: None,
            needs_bounds: Vec::new(),
            stuck_box: None,
            default_bounded: Vec::new(),
            stats: Stats::default(),
            history: Vec::new(),
            tiles: Vec::new(),
        }
    }
}
