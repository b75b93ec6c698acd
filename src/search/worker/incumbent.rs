//! The best proven point, shared by all threads, and the bounds that follow from it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::goal::{Goal, RelativeGap, sensitivity};
use crate::certificate::Certificate;
use crate::guess::LocalSolution;
use crate::interval::Interval;
use crate::ir::Lattice;
use crate::kernel::{Compiled, Functions};
use crate::proof::{Cutoff, FeasiblePoint, UpperBound};

/// A local solution with a smaller violation is taken to be feasible, as a hint.
pub(in crate::search) const LOOKS_FEASIBLE: f64 = 1e-6;
/// The cutoff stays this share of a step above a value of the objective. With a step of at least the next share of the
/// objective, that is far more than rounding errors.
const STEP_MARGIN: f64 = 1e-3;
const LEAST_STEP: f64 = 1e-9;

pub(in crate::search) struct Best {
    pub proof: Option<FeasiblePoint>,
    /// The best local solution that looks feasible, or else the one that is nearest to being so.
    pub local: Option<LocalSolution>,
    /// The objective of the best proof that came from a local solution.
    pub polished: f64,
    /// Whether the relative gap was given up.
    pub has_settled: bool,
    functions: Functions,
}

/// A number that is read without a lock. A stale value of any of these only costs time.
struct Shared(AtomicU64);

impl Shared {
    fn new(value: f64) -> Self {
        Self(value.to_bits().into())
    }

    fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

pub(in crate::search) struct Incumbent {
    pub goal: Goal,
    upper: UpperBound,
    closing_bound: Shared,
    size: Shared,
    best: Mutex<Best>,
    keeps_all: bool,
    lattice: Option<Lattice>,
    /// It gets each better point.
    pub certificate: Option<Arc<Certificate>>,
}

impl Incumbent {
    pub fn new(model: &Arc<Compiled>, goal: Goal, keeps_all: bool) -> Self {
        let functions = Functions::new(model);
        let best =
            Mutex::new(Best { proof: None, local: None, polished: f64::INFINITY, has_settled: false, functions });
        let [closing_bound, size] = [f64::INFINITY; 2].map(Shared::new);
        Self {
            goal,
            upper: UpperBound::none(),
            closing_bound,
            size,
            best,
            keeps_all,
            lattice: model.lattice.clone(),
            certificate: None,
        }
    }

    /// A bound, raised to the next value that the objective can take. It steers the search; the frontier rounds the result.
    pub fn round_up(&self, lower: f64) -> f64 {
        self.lattice.as_ref().map_or(lower, |lattice| lattice.round_up(lower))
    }

    /// A bound just above the next value that the objective can take below the best one. It rounds up to the best.
    fn one_step_down(&self) -> Option<f64> {
        let step = Interval::around(&self.lattice.as_ref()?.step).lo();
        (step > LEAST_STEP * self.upper().abs()).then(|| self.upper() - (1.0 - STEP_MARGIN) * step)
    }

    /// The objective is proven to be at most this at some feasible point. It only falls.
    pub fn upper(&self) -> f64 {
        self.upper.value()
    }

    pub fn cutoff(&self) -> Cutoff {
        self.upper.cutoff()
    }

    /// A cutoff that keeps the best point, for work on a box that the search has not touched.
    pub fn cutoff_at_best(&self) -> Cutoff {
        self.upper.cutoff_at_best()
    }

    /// A cutoff below the optimum can also exclude a box that has no good bound, such as one around a 0/0.
    fn aim_at(&self, closing_bound: f64) {
        self.closing_bound.set(self.one_step_down().map_or(closing_bound, |bound| bound.min(closing_bound)));
        self.upper.lower_cutoff_to(self.closed_above());
    }

    /// Takes in the best point of another search of the program, and the cutoff that its boxes were pruned with.
    pub fn take_over(&self, point: Option<FeasiblePoint>, cutoff: f64) -> bool {
        let is_better = self.offer(point);
        self.upper.lower_cutoff_to(cutoff);
        is_better
    }

    /// The lower bound at which the search aims.
    pub fn closing_bound(&self) -> f64 {
        self.closing_bound.get()
    }

    /// A box whose bound is above this needs no more work. Its bound still counts in the result.
    pub fn closed_above(&self) -> f64 {
        if self.keeps_all { self.upper() } else { self.closing_bound() }
    }

    /// What heuristics take for 1, when they judge values of the objective.
    pub fn unit(&self) -> f64 {
        self.size().clamp(f64::MIN_POSITIVE, 1.0)
    }

    /// Whether `lower` is as close to the best point as the search aims.
    pub fn is_closed_by(&self, lower: f64) -> bool {
        lower >= self.closing_bound() && lower.is_finite()
    }

    /// Whether `lower` falls short of the relative gap, be that given up or not.
    pub fn misses_relative_gap(&self, lower: f64) -> bool {
        self.goal.relative != RelativeGap::Ignored && lower < self.goal.closing_bound(self.upper(), Some(self.size()))
    }

    /// Whether `lower` is so near to the best point that rounding errors may keep it from getting nearer.
    pub fn is_near_rounding(&self, lower: f64) -> bool {
        let Best { proof: Some(proof), functions, .. } = &mut *self.best() else { return false };
        self.goal.is_near_rounding(proof.upper() - lower, sensitivity(functions, &proof.near, proof.upper()))
    }

    /// The number that a relative gap refers to.
    pub fn size(&self) -> f64 {
        self.size.get()
    }

    /// Gives up the relative gap.
    pub fn settle_for_eps(&self) {
        let mut best = self.best();
        best.has_settled = true;
        self.aim_at(self.goal.closing_bound(self.upper(), None));
    }

    pub fn best(&self) -> MutexGuard<'_, Best> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether the proof is the best so far.
    pub fn offer(&self, proof: Option<FeasiblePoint>) -> bool {
        let Some(proof) = proof.filter(|proof| proof.upper() < self.upper()) else { return false };
        let mut best = self.best();
        let is_better = proof.upper() < self.upper();
        if is_better {
            let size = self.goal.size(proof.upper(), || sensitivity(&mut best.functions, &proof.near, proof.upper()));
            self.upper.lower_to(&proof);
            self.size.set(size);
            self.aim_at(self.goal.closing_bound(proof.upper(), (!best.has_settled).then_some(size)));
            self.certificate.iter().for_each(|certificate| certificate.add_point(&proof));
            best.proof = Some(proof);
        }
        is_better
    }

    pub fn offer_hint(&self, local: &LocalSolution) {
        let rank = |local: &LocalSolution| (local.violation.max(LOOKS_FEASIBLE), local.objective);
        let mut best = self.best();
        if best.local.as_ref().is_none_or(|known| rank(local) < rank(known)) {
            best.local = Some(local.clone());
        }
    }
}
