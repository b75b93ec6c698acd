//! Looks for feasible points: by a few Newton steps from a guess, or by a local solver.

use super::integer_points::Rounding;
use super::{Auto, MANY_VARIABLES};
use crate::feasible::{Completion, Effort, Prover};
use crate::guess::{Accuracy, InteriorPoint, Start, first_start, hold_integers, random_start};
use crate::interval::Interval;
use crate::proof::{FeasiblePoint, Propagation, Region};
use crate::prune::Step;
use crate::search::worker::incumbent::{Incumbent, LOOKS_FEASIBLE};
use crate::search::worker::{Context, WorkerState};

/// As shares of `eps`: the accuracy of the local solver, and the difference within which two objectives are the same.
const LOCAL_ACCURACY: f64 = 1e-2;
const SAME_OBJECTIVE: f64 = 0.05;
/// No proof is tried from a point with a larger violation.
const WORTH_A_PROOF: f64 = 100.0 * LOOKS_FEASIBLE;
/// After so many failures at one objective, only one proof in so many is thorough. So many failures are remembered.
const MOST_THOROUGH_FAILURES: usize = 3;
const ODDS_OF_A_RETRY: usize = 8;
const MOST_REMEMBERED: usize = 100;
/// With many variables splitting seldom leads to better points, so local searches are charged only this part.
const DISCOUNT_WITH_MANY_VARIABLES: u64 = 5;
/// One local search in so many starts at random.
const RANDOM_EVERY: u64 = 3;
/// While there is no point at all, the search for one is charged only this part of its work.
const DISCOUNT_WITHOUT_POINT: u64 = 4;
/// A local search goes on from its result if that changes the unit of the objective by more than this factor.
const CHANGE_OF_UNIT: f64 = 100.0;
const MOST_CHANGES_OF_UNIT: usize = 6;

/// An objective that looks like 0 may be on its way to a tiny optimum, as in a fit to data of 1e-20.
/// So the local solver takes it at its face value.
fn local_unit(incumbent: &Incumbent) -> f64 {
    let size = incumbent.upper().abs();
    if size.is_normal() { size.min(incumbent.unit()) } else { incumbent.unit() }
}

#[derive(Clone)]
pub(super) struct LocalSearch {
    solver: InteriorPoint,
    /// The box of the local solver.
    pub sides: Vec<Interval>,
    pub rounding: Option<Rounding>,
    pub random: fastrand::Rng,
    /// Objectives of local solutions that could not be proven.
    unproven: Vec<f64>,
}

impl LocalSearch {
    pub fn new(context: &Context, propagation: &Propagation) -> Self {
        let solver = InteriorPoint::new(&context.model, &context.stop);
        let rounding = context.model.program.has_integers().then(|| Rounding::new(context, propagation));
        Self {
            solver,
            sides: context.model.outer_box(),
            rounding,
            random: fastrand::Rng::with_seed(1),
            unproven: Vec::new(),
        }
    }

    fn work(&self) -> u64 {
        self.solver.work() + self.rounding.as_ref().map_or(0, Rounding::work)
    }

    /// The solver's tolerances come from the size of the objective, which a better point can change.
    fn search(&mut self, context: &Context, prover: &mut Prover, start: Start) {
        let mut unit = local_unit(&context.incumbent);
        let mut found = self.search_once(context, prover, start);
        for _ in 0..MOST_CHANGES_OF_UNIT {
            let change = local_unit(&context.incumbent) / unit;
            let Some(point) = found.filter(|_| change.max(change.recip()) > CHANGE_OF_UNIT) else { return };
            unit = local_unit(&context.incumbent);
            found = self.search_once(context, prover, Start::NearSolution(&point));
        }
    }

    /// Solves for the continuous variables. A better point is polished in the whole model, which gives it multipliers.
    /// One that finds no proof gets a second chance there.
    pub fn complete(&mut self, context: &Context, prover: &mut Prover, x: &[f64]) {
        let incumbent = &context.incumbent;
        let accuracy = Accuracy { relative: LOCAL_ACCURACY * incumbent.goal.accuracy(), unit: local_unit(incumbent) };
        let Some(Completion { local, proof }) = prover.complete(x, accuracy, incumbent.closing_bound()) else { return };
        let is_better = local.objective < incumbent.closing_bound();
        if incumbent.offer(proof) {
            self.search(context, prover, Start::NearSolution(&local.x));
        } else if local.violation < WORTH_A_PROOF {
            incumbent.offer_hint(&local);
            if is_better {
                self.search(context, prover, Start::Anywhere(&local.x));
            }
        }
    }

    /// Gives the local solution, if it led to a better proof.
    fn search_once(&mut self, context: &Context, prover: &mut Prover, start: Start) -> Option<Vec<f64>> {
        let (incumbent, upper) = (&context.incumbent, context.incumbent.upper());
        let (eps, unit) = (incumbent.goal.accuracy(), local_unit(incumbent));
        let sides = hold_integers(&context.model, &self.sides, start.point());
        let local = self.solver.solve(&sides, start, Accuracy { relative: LOCAL_ACCURACY * eps, unit })?;
        incumbent.offer_hint(&local);
        let is_same = |objective: f64| {
            (local.objective - objective).abs() <= SAME_OBJECTIVE * eps * local.objective.abs().max(unit)
        };
        // A point that only nearly ties still has more correct digits than one that no local search has seen.
        let is_known = is_same(upper) && incumbent.best().polished == upper;
        if local.objective >= upper || is_known || local.violation >= WORTH_A_PROOF {
            return None;
        }
        let failures = self.unproven.iter().filter(|&&objective| is_same(objective)).count();
        let is_thorough = failures < MOST_THOROUGH_FAILURES || self.random.usize(..ODDS_OF_A_RETRY) == 0;
        prover.objective_unit = unit;
        let proof = prover.prove(&local.x, if is_thorough { Effort::Thorough } else { Effort::Quick });
        let proven = proof.as_ref().map(FeasiblePoint::upper);
        if let Some(proven) = proven.filter(|_| incumbent.offer(proof)) {
            incumbent.best().polished = proven;
            return Some(local.x);
        }
        if self.unproven.len() < MOST_REMEMBERED {
            self.unproven.push(local.objective);
        }
        None
    }
}

impl Auto {
    /// Runs a search for a point and tells the schedule. Says whether the upper bound fell by more than the gap.
    pub(super) fn look(
        &mut self,
        step: Step,
        context: &Context,
        state: &mut WorkerState,
        search: impl FnOnce(&mut LocalSearch, &mut Prover),
    ) -> bool {
        let (incumbent, closing_bound) = (&context.incumbent, context.incumbent.closing_bound());
        let work = self.local.work() + state.prover.work();
        search(&mut self.local, &mut state.prover);
        let cost = self.local.work() + state.prover.work() - work;
        let has_improved = incumbent.upper() < closing_bound;
        let stats = state.log.stats_mut(step);
        stats.calls += 1;
        stats.contracted += u64::from(has_improved);
        stats.work += cost;
        state.workspace.other_work += cost;
        state.follow(incumbent);
        let charged = if incumbent.upper().is_finite() { cost } else { cost / DISCOUNT_WITHOUT_POINT };
        let is_favoured =
            step == Step::LocalSearch && context.model.bounds.len() > MANY_VARIABLES && self.integers.is_none();
        let charged = if is_favoured { charged.min(cost / DISCOUNT_WITH_MANY_VARIABLES) } else { charged };
        self.schedule.settle(step, charged, f64::from(has_improved));
        has_improved
    }

    pub(super) fn search_locally(&mut self, context: &Context, state: &mut WorkerState, start: Start) {
        if self.schedule.is_on(Step::LocalSearch) {
            self.look(Step::LocalSearch, context, state, |local, prover| local.search(context, prover, start));
        }
    }

    /// Searches the first box from the model's start values. If that finds no point in a large model, a search follows
    /// that looks for nothing else.
    pub(super) fn find_first_point(&mut self, context: &Context, state: &mut WorkerState, region: &Region) {
        self.local.sides = region.sides().to_vec();
        let start = first_start(region.sides(), &context.model.program.start);
        context.incumbent.offer(state.prover.check(&start));
        state.follow(&context.incumbent);
        if self.integers.is_some() {
            return self.complete_start(context, state, &start);
        }
        self.search_locally(context, state, Start::Anywhere(&start));
        if start.len() > MANY_VARIABLES && !context.incumbent.upper().is_finite() {
            self.search_locally(context, state, Start::RowsFirst(&start));
        }
    }

    /// A gap of 1e-6 fixes only three digits of a minimizer. A local search from the best point gives the rest.
    pub(super) fn polish_best_point(&mut self, context: &Context, state: &mut WorkerState) {
        let best = context.incumbent.best();
        let rough = best.proof.as_ref().filter(|proof| proof.upper() < best.polished).map(|proof| proof.near.clone());
        drop(best);
        if let Some(point) = rough {
            self.search_locally(context, state, Start::NearSolution(&point));
        }
    }

    /// The vertex of the relaxation, or else the midpoint.
    pub(super) fn guess_in(&self, region: &Region) -> Vec<f64> {
        let sides = region.sides().iter().enumerate();
        sides.map(|(i, side)| self.vertex().map_or(side.mid(), |vertex| side.clamp(vertex[i]))).collect()
    }

    /// Tries that guess, and polishes what it finds.
    pub(super) fn find_points(&mut self, context: &Context, state: &mut WorkerState, region: &Region, effort: Effort) {
        if self.integers.is_some() {
            return self.find_integer_points(context, state, region, effort);
        }
        let (is_quick, is_local) = (
            self.schedule.allows(Step::Midpoint) || effort == Effort::Thorough,
            self.schedule.allows(Step::LocalSearch),
        );
        if !is_quick && !is_local {
            return;
        }
        let (incumbent, guess) = (&context.incumbent, self.guess_in(region));
        let project = |_: &mut LocalSearch, prover: &mut Prover| {
            incumbent.offer(prover.prove(&guess, effort));
        };
        if is_quick && self.look(Step::Midpoint, context, state, project) && is_local {
            let start = incumbent.best().proof.as_ref().map_or(guess, |proof| proof.near.clone());
            self.search_locally(context, state, Start::Anywhere(&start));
        } else if is_local && region.lower() <= state.workspace.closed_above {
            let is_random = state.log.stats(Step::LocalSearch).calls % RANDOM_EVERY == RANDOM_EVERY - 1;
            // The search can stay among far boxes for long, and they are poor places to start.
            let sides = if region.is_bounded() { region.sides() } else { &self.local.sides };
            let start = if is_random { random_start(&mut self.local.random, sides) } else { guess };
            self.search_locally(context, state, Start::Anywhere(&start));
        }
    }
}
