//! Proves a point near a guess, by evaluation, a Newton step or a surjection.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::guess::{MidpointInverse, Projection, ShortestSteps, ThinRows, hold_crowded, is_thin_range, snap_to_bounds};
use crate::kernel::{Compiled, Stop};
use crate::linalg::Cholesky;
use crate::proof::{FeasiblePoint, Verifier};

#[derive(Clone, Copy)]
struct Attempt {
    /// A variable this near a bound, relative to its size, is put on it.
    snap: f64,
    method: Method,
}

#[derive(Clone, Copy)]
enum Method {
    /// A Newton step on a square part of the rows. See [`Projection::inset`] and [`Projection::unit`].
    Dense { inset: f64, unit: f64 },
    /// A surjection. See [`ShortestSteps::radius`].
    Sparse { radius: f64 },
}

const fn dense(snap: f64, inset: f64) -> Attempt {
    Attempt { snap, method: Method::Dense { inset, unit: 1.0 } }
}

const fn sparse(snap: f64, radius: f64) -> Attempt {
    Attempt { snap, method: Method::Sparse { radius } }
}

/// The usual [`Projection::inset`].
const INSET: f64 = 4.0;
const QUICK_DENSE: Attempt = dense(1e-12, INSET);
const QUICK_SPARSE: Attempt = sparse(1e-14, 1e-8);
const THOROUGH_DENSE: [Attempt; 4] = [dense(1e-7, INSET), dense(0.0, INSET), dense(1e-7, 0.0), dense(1e-7, 1e3)];
const THOROUGH_SPARSE: [Attempt; 3] = [QUICK_SPARSE, sparse(1e-7, 1e-8), sparse(0.0, 1e-6)];
/// With more variables and more rows than this, the sparse method is the faster one.
const MOST_FOR_DENSE: usize = 50;
/// No further attempt follows a proof whose objective is within this share of that at the guess.
const GOOD_ENOUGH: f64 = 1e-8;
/// The relative radii of the boxes for a Newton step. A variable near 0 is taken to be the next number of radii away.
const RADII: [f64; 4] = [1e-14, 1e-12, 1e-10, 1e-8];
const LEAST_SIZE_IN_RADII: f64 = 1e8;
/// The other attempts take a smaller variable for 0, and their boxes would swallow a root of its size.
const TINY: f64 = 1e-10;

#[derive(Clone)]
pub(crate) struct Prover {
    /// What counts as 1, when a proof is judged against the objective at its guess.
    pub objective_unit: f64,
    pub(super) verifier: Verifier,
    preconditioner: MidpointInverse,
    factor: Cholesky,
    has_thin_rows: bool,
    is_large: bool,
    pub(super) stop: Stop,
    pub(super) work: u64,
}

pub(super) fn better(a: Option<FeasiblePoint>, b: Option<FeasiblePoint>) -> Option<FeasiblePoint> {
    a.into_iter().chain(b).min_by(|a, b| a.upper().total_cmp(&b.upper()))
}

impl Prover {
    pub fn new(model: &Arc<Compiled>, stop: &Stop) -> Self {
        Self::with(Verifier::new(model), stop)
    }

    pub(super) fn with(verifier: Verifier, stop: &Stop) -> Self {
        let has_thin_rows = verifier.model().rows.iter().any(is_thin_range);
        let is_large = verifier.model().rows.len().min(verifier.model().bounds.len()) > MOST_FOR_DENSE;
        let (preconditioner, factor, work) = Default::default();
        Self {
            objective_unit: 1.0,
            verifier,
            preconditioner,
            factor,
            has_thin_rows,
            is_large,
            stop: stop.clone(),
            work,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.verifier.work() + self.factor.work
    }

    pub fn weighted_evaluations(&self) -> u64 {
        self.verifier.weighted_evaluations()
    }

    /// Proves the point itself, once it is moved inside the bounds.
    pub fn check(&mut self, x: &[f64]) -> Option<FeasiblePoint> {
        let (x, _) = snap_to_bounds(x, &self.verifier.model().bounds, 0.0);
        self.verifier.by_evaluation(&x)
    }

    /// The one attempt that mostly succeeds.
    pub(super) fn prove_quickly(&mut self, x: &[f64]) -> Option<FeasiblePoint> {
        self.attempt(x, if self.is_large { QUICK_SPARSE } else { QUICK_DENSE })
    }

    /// Makes each attempt in turn, until one is good enough. It goes on with the best so far, if none is.
    pub(super) fn try_all(&mut self, x: &[f64]) -> ControlFlow<Option<FeasiblePoint>, Option<FeasiblePoint>> {
        let estimate = self.verifier.evaluate(x).value(0).mid();
        let good_enough = estimate + GOOD_ENOUGH * estimate.abs().max(self.objective_unit);
        let mut best = None;
        let sparse: &[Attempt] = if self.is_large { &THOROUGH_SPARSE } else { &[] };
        for &attempt in sparse.iter().chain(&THOROUGH_DENSE) {
            best = better(best, self.attempt(x, attempt));
            if best.as_ref().is_some_and(|point| point.upper() <= good_enough) || self.stop.is_set() {
                return ControlFlow::Break(best);
            }
        }
        ControlFlow::Continue(best)
    }

    /// A Newton step in the unit of the smallest variable that is not 0, if that is tiny.
    pub(super) fn at_own_scale(&mut self, x: &[f64]) -> Option<FeasiblePoint> {
        let unit = x.iter().map(|x| x.abs()).filter(|size| size.is_normal()).reduce(f64::min)?;
        (unit < TINY && !self.is_large).then_some(())?;
        self.attempt(x, Attempt { snap: 0.0, method: Method::Dense { inset: INSET, unit } })
    }

    fn attempt(&mut self, x: &[f64], attempt: Attempt) -> Option<FeasiblePoint> {
        let (x, is_held) = snap_to_bounds(x, &self.verifier.model().bounds, attempt.snap);
        self.verifier.by_evaluation(&x).or_else(|| match attempt.method {
            Method::Dense { inset, unit } => {
                let choices = [Some(ThinRows::NearestLimit), self.has_thin_rows.then_some(ThinRows::Centre)];
                choices
                    .into_iter()
                    .flatten()
                    .find_map(|thin_rows| self.by_newton(x.clone(), &is_held, inset, thin_rows, unit))
            }
            Method::Sparse { radius } => {
                let mut with_crowded = is_held.clone();
                let has_crowded = hold_crowded(&self.verifier.unchecked_gradients(&x), &mut with_crowded);
                let choices = [has_crowded.then_some(with_crowded), Some(is_held)];
                choices.into_iter().flatten().find_map(|is_held| self.by_surjection(x.clone(), is_held, radius))
            }
        })
    }

    fn by_surjection(&mut self, x: Vec<f64>, is_held: Vec<bool>, radius: f64) -> Option<FeasiblePoint> {
        let Self { verifier, factor, stop, work, .. } = self;
        let ball = ShortestSteps { is_held, radius, stop, work }.run(verifier, x)?;
        verifier.by_evaluation(&ball.centre).or_else(|| verifier.by_surjection(&ball, factor))
    }

    fn by_newton(
        &mut self,
        mut x: Vec<f64>,
        is_held: &[bool],
        inset: f64,
        thin_rows: ThinRows,
        unit: f64,
    ) -> Option<FeasiblePoint> {
        let Self { verifier, preconditioner, stop, work, .. } = self;
        let equations = Projection { is_held, inset, thin_rows, unit, stop, work }.run(verifier, &mut x)?;
        let point = verifier.by_evaluation(&x);
        if point.is_some() || equations.is_empty() {
            return point;
        }
        let radii = RADII.map(|radius| move |x: f64| radius * x.abs().max(radius * LEAST_SIZE_IN_RADII * unit));
        verifier.by_newton(&x, &equations, radii, preconditioner)
    }
}
