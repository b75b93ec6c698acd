//! One pass over the pruners of the default method, the cheap ones first.

use super::pruners::{Pruners, Registered};
use super::{Auto, MANY_VARIABLES};
use crate::interval::Interval;
use crate::proof::Region;
use crate::prune::{self, Outcome, Relaxation, Stage, Step, Workspace};
use crate::search::worker::{Context, Progress, WorkerState};

/// The variables that are shaved in one pass.
const SHAVED: usize = 4;
/// This many bisections' worth of lost volume count as a discarded box.
const HALVINGS_OF_A_DISCARD: f64 = 4.0;
/// While an integer is a fraction, the next split is on that. So lost volume counts only this much.
const SHRINKING_AMID_FRACTIONS: f64 = 0.1;
/// The work of a call, beyond what the pruner counts.
const CALL_WORK: u64 = 50;

/// The share of the gap that a bound has closed by its rise from `old`.
pub(super) fn closed_share(old: f64, new: f64, workspace: &Workspace) -> f64 {
    let goal = workspace.closed_above.min(new + new.abs().max(workspace.objective_unit));
    if old.is_finite() && new > old { ((new - old) / (goal - old)).max(0.0) } else { f64::from(new > old) }
}

impl Auto {
    /// The first box overrules the schedule for the steps that can close a convex model, once a good point or enough
    /// bounds are known. In a large model it also does for those that find the bounds, since splitting cannot.
    /// Branching on integers needs the relaxation on every box.
    fn is_due(&self, step: Step, region: &Region) -> bool {
        let is_needed = match step {
            Step::Relaxation if self.integers.is_some() => true,
            _ if region.depth() > 0 => false,
            Step::Relaxation | Step::Tightening => region.sides().len() > MANY_VARIABLES && !region.is_bounded(),
            _ => step.spec().is_due_at_root,
        };
        self.schedule.allows(step) || (is_needed && self.schedule.is_on(step))
    }

    /// In bisections' worth of volume.
    pub(super) fn worth_of_shrinking(&self, before: &[Interval], region: &Region) -> f64 {
        let halvings = self.branching.halvings(before, region.sides());
        let has_fraction =
            self.integers.is_some() && self.pruners.relaxation.as_ref().is_some_and(Relaxation::has_fraction);
        if has_fraction && region.depth() > 0 { SHRINKING_AMID_FRACTIONS * halvings } else { halvings }
    }

    /// Runs a pruner if it is due, and tells the schedule what it cost and gained.
    pub(super) fn offer(
        &mut self,
        step: Step,
        state: &mut WorkerState,
        region: &mut Region,
        pruner: impl FnOnce(&mut Pruners, &mut Workspace, &mut Region) -> Outcome,
    ) -> Progress {
        if !self.is_due(step, region) || state.workspace.stop.is_set() {
            return Ok(());
        }
        let (work, lower) = (state.log.stats(step).work, region.lower());
        let progress = state.run(step, region, |workspace, region| pruner(&mut self.pruners, workspace, region));
        let progress = progress.and_then(|()| state.close_if_due(region));
        let of_volume = self.worth_of_shrinking(state.log.before(), region) / HALVINGS_OF_A_DISCARD;
        let of_gap = closed_share(lower, region.lower(), &state.workspace);
        let gain = if progress.is_ok() { (of_volume + of_gap).min(1.0) } else { 1.0 };
        self.schedule.settle(step, state.log.stats(step).work - work + CALL_WORK, gain);
        progress
    }

    /// Brings the ranges of the nodes to the box, if pruners have shrunk it since the last sweep.
    pub(super) fn propagate(&mut self, state: &mut WorkerState, region: &mut Region) -> Progress {
        let propagation = &mut self.pruners.shared.propagation;
        if !propagation.is_current(region, state.workspace.cutoff) {
            state
                .run(Step::Propagation, region, |workspace, region| prune::propagate(workspace, region, propagation))?;
        }
        state.close_if_due(region)
    }

    /// Offers the box to each registered pruner of a stage.
    pub(super) fn run_stage(&mut self, stage: Stage, state: &mut WorkerState, region: &mut Region) -> Progress {
        for position in 0..self.pruners.registered.len() {
            let Pruners { registered, shared, .. } = &mut self.pruners;
            let (own, step) = (&registered[position], registered[position].step);
            if own.stage != stage {
                continue;
            }
            shared.work = state.work();
            if own.pruner.applies_to(region, shared) {
                self.offer(step, state, region, |pruners, workspace, region| {
                    pruners.propose(position, workspace, region)
                })?;
            }
        }
        Ok(())
    }

    /// The steps up to the relaxation, which leaves its vertex and its branching scores.
    pub(super) fn bound(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
        cut_rounds: usize,
    ) -> Progress {
        self.pruners.follow_incumbent(context);
        self.pruners.relaxation.iter_mut().for_each(Relaxation::forget_vertex);
        self.propagate(state, region)?;
        self.run_stage(Stage::Round, state, region)?;
        self.propagate(state, region)?;
        if self.schedule.allows(Step::Shaving) {
            self.score_by_smear(state, region);
            self.branching.best(region, SHAVED, &mut self.pruners.chosen);
        }
        self.offer(Step::Shaving, state, region, Pruners::shave)?;
        self.offer(Step::Relaxation, state, region, |pruners, workspace, region| {
            pruners.relax(workspace, region, cut_rounds)
        })?;
        if let Some(relaxation) = self.pruners.relaxation.as_mut().filter(|relaxation| relaxation.is_solved()) {
            relaxation.score(&self.branching.first, &mut self.branching.scores);
            (self.has_vertex, self.has_scores) = (true, true);
        }
        Ok(())
    }

    /// A box that cannot be split would keep the gap open for good, so neither budgets nor waits count.
    pub(super) fn run_last_chances(&mut self, state: &mut WorkerState, region: &mut Region) -> Progress {
        for position in 0..self.pruners.registered.len() {
            let Registered { step, stage, .. } = self.pruners.registered[position];
            if stage == Stage::AfterRounds {
                state.run(step, region, |workspace, region| self.pruners.propose(position, workspace, region))?;
            }
        }
        state.close_if_due(region)
    }

    /// Tightens up to `count` variables, if this round has solved the relaxation.
    pub(super) fn tighten(&mut self, state: &mut WorkerState, region: &mut Region, count: usize) -> Progress {
        self.propagate(state, region)?;
        if count == 0 || !self.pruners.relaxation.as_ref().is_some_and(Relaxation::is_solved) {
            return Ok(());
        }
        self.branching.best(region, count, &mut self.pruners.chosen);
        self.offer(Step::Tightening, state, region, Pruners::tighten)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Stop;
    use crate::testing::{interpreted, program};

    #[test]
    fn a_lower_bound_than_before_closes_nothing() {
        let mut workspace = Workspace::new(&interpreted(program("var x;").unwrap()), &Stop::default());
        workspace.closed_above = 10.0;
        assert_eq!([closed_share(6.0, 8.0, &workspace), closed_share(6.0, 1.0, &workspace)], [0.5, 0.0]);
    }
}
