//! One pass over the pruners of the default method, the cheap ones first.

use super::pruners::Pruners;
use super::{Auto, MANY_VARIABLES};
use crate::interval::Interval;
use crate::proof::{Region, Ties};
use crate::prune::{self, Outcome, Relaxation, Step, Workspace};
use crate::search::worker::{Context, Progress, WorkerState};

/// The variables that are shaved in one pass.
const SHAVED: usize = 4;
/// Interval Newton steps are dense, and succeed on hardly any box of more variables than this.
const MOST_FOR_NEWTON: usize = 100;
/// This many bisections' worth of lost volume count as a discarded box.
const HALVINGS_OF_A_DISCARD: f64 = 4.0;
/// While an integer is a fraction, the next split is on that. So lost volume counts only this much.
const SHRINKING_AMID_FRACTIONS: f64 = 0.1;
/// The work of a call, beyond what the pruner counts.
const CALL_WORK: u64 = 50;
/// The work after which series are first tried on a box that has a bound.
const WAIT_FOR_SERIES: u64 = 10_000_000;
/// The most of all work that goes into the profile of a fit.
const PROFILE_SHARE: f64 = 0.5;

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
            _ if region.depth > 0 => false,
            Step::Convexity | Step::SecondOrder => true,
            Step::Relaxation | Step::Tightening => region.sides().len() > MANY_VARIABLES && !region.is_bounded(),
            _ => false,
        };
        self.schedule.allows(step) || (is_needed && self.schedule.is_on(step))
    }

    /// In bisections' worth of volume.
    pub(super) fn worth_of_shrinking(&self, before: &[Interval], region: &Region) -> f64 {
        let halvings = self.branching.halvings(before, region.sides());
        let has_fraction =
            self.integers.is_some() && self.pruners.relaxation.as_ref().is_some_and(Relaxation::has_fraction);
        if has_fraction && region.depth > 0 { SHRINKING_AMID_FRACTIONS * halvings } else { halvings }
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
        let propagation = &mut self.pruners.propagation;
        if !propagation.is_current(region, state.workspace.cutoff) {
            state
                .run(Step::Propagation, region, |workspace, region| prune::propagate(workspace, region, propagation))?;
        }
        state.close_if_due(region)
    }

    /// The steps that need derivatives.
    fn smooth_steps(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) -> Progress {
        let ties = if context.settings.keeps_every_minimizer() { Ties::KeepAll } else { Ties::KeepOne };
        self.offer(Step::Geometric, state, region, |_, workspace, region| prune::geometric(workspace, region, ties))?;
        let is_small = region.sides().len() <= MOST_FOR_NEWTON;
        let has_multipliers = is_small && !context.model.rows.is_empty();
        self.offer(Step::FritzJohn, state, region, |_, workspace, region| {
            match prune::stationarity(workspace, region) {
                Outcome::Kept | Outcome::NotApplicable if has_multipliers => {
                    prune::fritz_john_where_it_pays(workspace, region)
                }
                outcome => outcome,
            }
        })?;
        self.offer(Step::SecondOrder, state, region, Pruners::second_order)?;
        if is_small {
            self.offer(Step::Newton, state, region, |_, workspace, region| prune::newton(workspace, region))?;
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
        if self.pruners.differences.is_some() {
            self.offer(Step::Differences, state, region, Pruners::differences)?;
        }
        if !region.is_bounded() {
            self.offer(Step::Growth, state, region, Pruners::growth)?;
        }
        if !region.is_bounded() && region.depth > 0 {
            self.offer(Step::Logarithmic, state, region, Pruners::logarithms)?;
        }
        if self.pruners.convex.is_some() {
            self.offer(Step::Convexity, state, region, Pruners::convexity)?;
        }
        self.smooth_steps(context, state, region)?;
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

    /// The profile of a fit serves every box, so it has a share of all work and needs no success on this one.
    pub(super) fn apply_profile(&mut self, state: &mut WorkerState, region: &mut Region) -> Progress {
        if state.work() < WAIT_FOR_SERIES || !self.schedule.is_on(Step::Profile) || !self.pruners.has_profile() {
            return Ok(());
        }
        let work = (PROFILE_SHARE * state.work() as f64) as u64;
        state.run(Step::Profile, region, |workspace, region| self.pruners.profile(workspace, region, work))?;
        state.close_if_due(region)
    }

    /// Series cost far more than intervals, so they wait until the search has shown that it needs more.
    pub(super) fn expand_in_series(&mut self, state: &mut WorkerState, region: &mut Region) -> Progress {
        if region.lower().is_finite() && state.work() < WAIT_FOR_SERIES {
            return Ok(());
        }
        self.offer(Step::Asymptotic, state, region, Pruners::asymptotic)
    }

    /// A box that cannot be split would keep the gap open for good, so the schedule is not asked.
    pub(super) fn expand_as_last_chance(&mut self, state: &mut WorkerState, region: &mut Region) -> Progress {
        if self.schedule.is_on(Step::Asymptotic) {
            state.run(Step::Asymptotic, region, |workspace, region| self.pruners.asymptotic(workspace, region))?;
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
