//! When the semidefinite relaxation runs, and for how long.
//!
//! It costs as much as thousands of boxes, and pays only by closing whole subtrees. So the schedule does not decide.
//! Once the search has done about as much work, it is tried on the first box. If it does far better there than the
//! search has, the search starts again from that box, and uses it on every one.

use super::round::closed_share;
use super::{Auto, BEFORE_LIFTING};
use crate::guess::{Estimates, Semidefinite, Start};
use crate::kernel::Compiled;
use crate::proof::{Lifted, QuadraticProgram, Region, SecondStart};
use crate::prune::{self, Step};
use crate::search::worker::{Context, Progress, WorkerState};

const VARIABLES: std::ops::RangeInclusive<usize> = 2..=150;
pub(super) const MOST_TERMS: usize = 500_000;
/// The work that it is expected to take: for the cube of the number of variables, for each row, and at least.
const WORK_FOR_A_CUBE: u64 = 1000;
const WORK_FOR_A_ROW: u64 = 100_000;
const LEAST_WORK: u64 = 10_000_000;
/// It is kept if it closes this share of the gap that the search has left.
const WORTH_KEEPING: f64 = 0.7;
/// It goes on while so many rounds close the next share of the gap that is left.
const PATIENCE: usize = 10;
const PROGRESS: f64 = 0.3;
/// The rounds on one box may take this many times the expected work.
const MOST_OVERRUN: u64 = 8;

fn expected_work(model: &Compiled) -> u64 {
    (WORK_FOR_A_CUBE * model.bounds.len().pow(3) as u64 + WORK_FOR_A_ROW * model.rows.len() as u64).max(LEAST_WORK)
}

impl Auto {
    /// Keeps the first box for a trial, if one is possible.
    pub(super) fn keep_first_box(&mut self, context: &Context, region: &Region) {
        let is_wanted = self.schedule.is_on(Step::Semidefinite) && !context.settings.all_minimizers;
        let is_possible = VARIABLES.contains(&region.sides().len()) && region.is_bounded();
        self.first_box = (is_wanted && is_possible).then(|| region.as_cover()).flatten();
    }

    /// `lower` is the bound of the search so far.
    pub(super) fn try_lifting(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        lower: f64,
    ) -> Option<SecondStart> {
        let work = state.work().saturating_add(state.work_elsewhere(context));
        let first_box = self.first_box.take_if(|_| work >= expected_work(&context.model))?;
        let mut region = first_box.clone();
        self.pruners.quadratic = Some(QuadraticProgram::of(&context.model, MOST_TERMS)?);
        state.follow(&context.incumbent);
        if let Err(reason) = self.lift(context, state, &mut region) {
            return Some(SecondStart::Finished(region, reason));
        }
        if closed_share(lower, region.lower(), &state.workspace) < WORTH_KEEPING {
            self.pruners.quadratic = None;
            // A trial that was cut short is repeated if the search is resumed.
            self.first_box = context.stop.is_set().then_some(first_box);
            return None;
        }
        self.has_vertex = false;
        let split = self.branching.choose(&region, None);
        Some(SecondStart::From(region, split))
    }

    /// The work on a box while the relaxation is in use.
    pub(super) fn prune_by_lifting(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
    ) -> Progress {
        self.rounds(context, state, region, BEFORE_LIFTING)?;
        self.lift(context, state, region)
    }

    /// Bounds a box, and scores its variables.
    fn lift(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) -> Progress {
        let Some(lifted) = self.pruners.quadratic.as_ref().and_then(|program| program.lift(region)) else {
            return Ok(());
        };
        let mut relaxation = Semidefinite::new(&lifted);
        let progress = self.converge(context, state, region, &lifted, &mut relaxation);
        state.log.stats_mut(Step::Semidefinite).work += relaxation.work;
        state.workspace.other_work += relaxation.work;
        self.branching.scores = relaxation.scores();
        self.has_scores = true;
        progress
    }

    fn converge(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
        lifted: &Lifted,
        relaxation: &mut Semidefinite,
    ) -> Progress {
        let (mut best_duals, most_work) = (Vec::<f64>::new(), MOST_OVERRUN * expected_work(&context.model));
        while let Some(Estimates { primal, dual }) = relaxation.advance(lifted) {
            let round = best_duals.len();
            // The mean of a tight relaxation is a global minimizer.
            if round.is_power_of_two() && primal < state.workspace.closed_above {
                self.search_locally(context, state, Start::NearSolution(&lifted.point(relaxation.mean())));
            }
            let best = best_duals.last().map_or(dual, |best| best.max(dual));
            let earlier = round.checked_sub(PATIENCE).map_or(f64::NEG_INFINITY, |round| best_duals[round]);
            best_duals.push(best);
            let is_progressing = closed_share(earlier, best, &state.workspace) >= PROGRESS;
            let is_last = !is_progressing || relaxation.work > most_work || context.stop.is_set();
            if is_last || dual > state.workspace.closed_above {
                let bound =
                    |workspace: &mut _, region: &mut _| prune::semidefinite(workspace, region, lifted, relaxation);
                state.run(Step::Semidefinite, region, bound)?;
                state.close_if_due(region)?;
            }
            if is_last {
                break;
            }
        }
        Ok(())
    }
}
