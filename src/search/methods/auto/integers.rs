//! The search over integer variables: a stronger first box, branching on fractions, and plunges.
//!
//! A *plunge* goes on with a part of the box at hand, and not with the lowest bound. It reaches integer points early,
//! and its linear programs start warm.

use super::branch::is_turn_of_widest;
use super::warm::Parent;
use super::{Auto, FIRST_BOX, Fate};
use crate::guess::{Candidate, LocalSolution, PseudoCosts, is_fractional};
use crate::proof::{End, Region, Split};
use crate::prune::{self, Step};
use crate::search::methods::split;
use crate::search::worker::rounding::NarrowDiscards;
use crate::search::worker::{Context, Progress, WorkerState};

/// A plunge ends after so many boxes, and so many for each integer variable.
const LONGEST_PLUNGE: (usize, usize) = (20, 4);
/// It also ends at a bound that has used up this share of the gap.
const DEEPEST_PLUNGE: f64 = 0.5;
/// Trials may take this share of all work, and the next amount more.
const TRIAL_SHARE: f64 = 0.3;
const TRIAL_ADVANCE: f64 = 2e7;

type Choice = (Candidate, [f64; 2]);

#[derive(Clone)]
pub(super) struct Integers {
    pub costs: PseudoCosts,
    pub narrow_discards: NarrowDiscards,
    plunged: usize,
}

impl Integers {
    pub fn new(context: &Context) -> Self {
        let narrow_discards = context.narrow_discards.clone();
        if context.model.program.graph.has_residue() {
            narrow_discards.note(f64::NEG_INFINITY);
        }
        Self { costs: PseudoCosts::new(context.model.bounds.len()), narrow_discards, plunged: 0 }
    }

    /// Whether the search goes on with a part of this box.
    fn plunges(&mut self, context: &Context, state: &WorkerState, region: &Region) -> bool {
        let lowest = state.frontier.waiting().lower().min(region.lower());
        let is_promising = region.lower() <= lowest + DEEPEST_PLUNGE * (state.workspace.closed_above - lowest);
        let has_time = self.plunged < LONGEST_PLUNGE.0 + LONGEST_PLUNGE.1 * context.model.integers.len();
        self.plunged = if is_promising && has_time { self.plunged + 1 } else { 0 };
        self.plunged > 0
    }
}

impl Auto {
    /// Probing and cuts on the first box.
    pub(super) fn strengthen(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) -> Progress {
        let pruners = &mut self.pruners;
        if self.schedule.is_on(Step::Probing) {
            state.run(Step::Probing, region, |workspace, region| {
                pruners.probe(workspace, region, &context.model.integers)
            })?;
        }
        if self.schedule.is_on(Step::IntegerCuts) {
            state.run(Step::IntegerCuts, region, |workspace, region| pruners.cut(workspace, region))?;
        }
        self.rounds(context, state, region, FIRST_BOX)
    }

    /// Takes the rise of a box's bound over that of its parent into the pseudo-costs.
    pub(super) fn learn_from(
        &mut self,
        parent: Option<(Parent, End)>,
        state: &WorkerState,
        region: &Region,
        progress: &Progress,
    ) {
        let (Some(integers), Some((parent, towards))) = (&mut self.integers, parent) else { return };
        let lower = if progress.is_ok() { region.lower() } else { state.workspace.closed_above };
        integers.costs.observe(parent.candidate, towards, lower - parent.lower);
    }

    /// Steps of 1 would not get far in a side of many orders of magnitude, so now and then such a one is left out.
    fn candidates(&self, context: &Context, region: &Region) -> Vec<Candidate> {
        let Some(vertex) = self.vertex() else { return Vec::new() };
        let is_candidate = |&Candidate { index, value }: &Candidate| {
            let side = region.sides()[index];
            let is_endless = is_turn_of_widest(region) && split::geometric_point(side).is_some();
            is_fractional(value) && side.lo() < value && value < side.hi() && !is_endless
        };
        let candidate = |&index: &usize| Candidate { index, value: vertex[index] };
        context.model.integers.iter().map(candidate).filter(is_candidate).collect()
    }

    /// The fraction at the vertex that is best to split, with the rises that are expected below and above it.
    pub(super) fn choose_fraction(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &Region,
    ) -> Option<Choice> {
        let candidates = self.candidates(context, region);
        let (integers, relaxation) = (self.integers.as_mut()?, self.pruners.relaxation.as_mut()?);
        let is_on = self.schedule.is_on(Step::StrongBranching);
        integers.costs.choose(candidates, |candidate, towards| {
            let (work, spent) = (state.work(), state.log.stats(Step::StrongBranching).work);
            (is_on && (spent as f64) < TRIAL_SHARE * work as f64 + TRIAL_ADVANCE).then_some(())?;
            let rise = relaxation.try_rounding(&mut state.workspace, candidate, towards)?;
            let cost = state.work() - work;
            let stats = state.log.stats_mut(Step::StrongBranching);
            (stats.calls, stats.work) = (stats.calls + 1, stats.work + cost);
            Some(rise)
        })
    }

    pub(super) fn branch_on_fraction(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
        (candidate, [down, up]): Choice,
    ) -> Fate {
        region.warm_start = self.pruners.warm.store(Some(Parent { candidate, lower: region.lower() }));
        let split = Split::At(candidate.index, candidate.value);
        if !self.integers.as_mut().is_some_and(|integers| integers.plunges(context, state, region)) {
            return Fate::Split(split);
        }
        // While any point will do, switching on finds one sooner than the smaller rise.
        let goes_down = if context.incumbent.upper().is_finite() { down < up } else { up == f64::INFINITY };
        Fate::Plunge(split, if goes_down { End::Lower } else { End::Upper })
    }

    /// For a box that cannot be split. Intervals cannot tell whether an integer point just misses a row.
    pub(super) fn check_integer_point(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
    ) -> Progress {
        state.close_if_due(region)?;
        if self.integers.is_some() && self.schedule.is_on(Step::Presolve) {
            state.run(Step::Presolve, region, prune::exact_feasibility).inspect_err(|_| {
                // Such a narrow miss may come from rounded data.
                context.narrow_discards.note(region.lower());
                let x = region.sides().iter().map(|side| side.mid()).collect();
                let (multipliers, objective) = (Vec::new(), region.lower());
                context.incumbent.offer_hint(&LocalSolution { x, multipliers, objective, violation: 0.0 });
            })?;
        }
        state.close_if_due(region)
    }

    /// The same by the schedule, for a box that still has continuous variables to split.
    pub(super) fn check_fixed_integers(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
    ) -> Progress {
        let is_fixed = |&index: &usize| region.sides()[index].is_point();
        let are_integers_fixed = self.integers.is_some() && context.model.integers.iter().all(is_fixed);
        if !are_integers_fixed || region.sides().iter().all(|side| side.is_point()) {
            return Ok(());
        }
        let progress = self
            .offer(Step::Presolve, state, region, |_, workspace, region| prune::exact_feasibility(workspace, region));
        // Exact arithmetic does not say by how much it has refuted a box.
        progress.inspect_err(|_| context.narrow_discards.note(region.lower()))
    }
}
