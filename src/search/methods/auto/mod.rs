//! The default method: rounds of pruners, each as often as it pays on the model at hand, then a split.

mod branch;
mod experience;
mod integer_points;
mod integers;
mod lifting;
mod points;
mod pruners;
mod round;
mod schedule;
mod warm;

use serde_json::Value;

use crate::feasible::Effort;
use crate::guess::smear_scores;
use crate::interval::Interval;
use crate::linalg::refill;
use crate::proof::{Excluded, Region, Split};
use crate::prune::{self, Relaxation, Step};
use crate::search::worker::{Context, Finished, Progress, SecondStart, Strategy, WorkerState};
use branch::Branching;
use integers::Integers;
use points::LocalSearch;
use pruners::Pruners;
use schedule::Schedule;

/// How much goes into one box.
#[derive(Clone, Copy)]
struct Allowance {
    rounds: usize,
    /// The first so many of them look for points.
    rounds_with_points: usize,
    /// Rounds of tangents in one relaxation.
    cut_rounds: usize,
    /// The variables that are tightened in one round.
    tightened: usize,
}

const FIRST_BOX: Allowance = Allowance { rounds: 30, rounds_with_points: 30, cut_rounds: 30, tightened: usize::MAX };
const LATER_BOX: Allowance = Allowance { rounds: 10, rounds_with_points: 1, cut_rounds: 3, tightened: 100 };
const BEFORE_LIFTING: Allowance = Allowance { rounds: 2, rounds_with_points: 1, cut_rounds: 0, tightened: 0 };
/// With more variables than this, splitting alone achieves little.
const MANY_VARIABLES: usize = 50;
/// Another round follows one that took this many bisections' worth of volume.
const WORTH_A_ROUND: f64 = 1.5;
/// For this many boxes that cannot be split, every kind of existence proof is tried.
const LAST_CHANCES: usize = 100;
/// The first box gets another round, for a sharper bound, only if it took no more work than this.
const MOST_WORK_TO_REPEAT: u64 = 20_000_000;
/// If the search needed no linear program, that round solves one only for a graph of at most so many nodes.
const MOST_NODES_FOR_A_NEW_LP: usize = 100;

#[derive(Clone)]
pub(in crate::search) struct Auto {
    pruners: Pruners,
    schedule: Schedule,
    branching: Branching,
    local: LocalSearch,
    /// If the model has integer variables.
    integers: Option<Integers>,
    before_round: Vec<Interval>,
    part: Region,
    /// As it was before its split, until the semidefinite relaxation is tried on it.
    first_box: Option<Region>,
    /// In a search that has taken over boxes: the first box, on which it has made its ranges and cuts anew.
    taken_over: Option<Region>,
    /// Whether the relaxation was solved on the box at hand.
    has_vertex: bool,
    /// Whether that or the semidefinite one has scored its variables.
    has_scores: bool,
}

impl Auto {
    pub fn new(context: &Context) -> Result<Self, Excluded> {
        let pruners = Pruners::new(context)?;
        // Another thread can start from a copy that has not seen the first box, so these ranges must do until then.
        let first_ranges = pruners.propagation.ranges().to_vec();
        let program = &context.model.program;
        Ok(Self {
            integers: program.has_integers().then(|| Integers::new(context)),
            local: LocalSearch::new(context, &pruners.propagation),
            pruners,
            schedule: Schedule::of(|step| context.settings.uses(step)),
            branching: Branching::new(program.nonlinear_inputs(), program.is_integer.clone(), first_ranges),
            before_round: Vec::new(),
            part: Region::default(),
            first_box: None,
            taken_over: None,
            has_vertex: false,
            has_scores: false,
        })
    }

    fn vertex(&self) -> Option<&[f64]> {
        self.pruners.relaxation.as_ref().filter(|_| self.has_vertex).map(Relaxation::vertex)
    }

    /// Scores the variables where the relaxation has not.
    fn score_by_smear(&mut self, state: &mut WorkerState, region: &Region) {
        if !self.has_scores {
            smear_scores(&state.workspace.evaluator.unchecked_gradients(region), &mut self.branching.scores);
        }
    }

    fn prune(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) -> Progress {
        // The ranges and the cuts of the first box serve only boxes inside it.
        self.taken_over.iter().try_for_each(|first| region.cut_down_to(first)).map_err(|_| Finished)?;
        let propagation = &mut self.pruners.propagation;
        propagation.forget();
        state.run(Step::Propagation, region, |workspace, region| prune::propagate(workspace, region, propagation))?;
        refill(&mut self.branching.scores, region.sides().len(), 0.0);
        (self.has_vertex, self.has_scores) = (false, false);
        self.pruners.warm.load(region.warm_start);
        if self.pruners.quadratic.is_some() {
            return self.prune_by_lifting(context, state, region);
        }
        if region.depth > 0 {
            self.apply_profile(state, region)?;
            self.rounds(context, state, region, LATER_BOX)?;
            self.check_fixed_integers(context, state, region)?;
            return self.expand_in_series(state, region);
        }
        self.branching.first = self.pruners.propagation.ranges().to_vec();
        self.find_first_point(context, state, region);
        self.rounds(context, state, region, FIRST_BOX)?;
        if self.integers.is_some() {
            self.strengthen(context, state, region)?;
            if !context.incumbent.upper().is_finite() {
                self.try_trivial_points(context, state);
            }
        }
        self.propagate(state, region)?;
        self.pruners.propagation.share();
        self.keep_first_box(context, region);
        self.branching.first = self.pruners.propagation.ranges().to_vec();
        Ok(())
    }

    fn rounds(
        &mut self,
        context: &Context,
        state: &mut WorkerState,
        region: &mut Region,
        allowance: Allowance,
    ) -> Progress {
        for round in 0..allowance.rounds {
            self.before_round.clear();
            self.before_round.extend_from_slice(region.sides());
            let cutoff = state.workspace.cutoff;
            self.bound(context, state, region, allowance.cut_rounds)?;
            if round < allowance.rounds_with_points {
                self.find_points(context, state, region, Effort::Quick);
            }
            self.tighten(state, region, allowance.tightened)?;
            let has_shrunk = self.worth_of_shrinking(&self.before_round, region) >= WORTH_A_ROUND;
            if !has_shrunk && cutoff == state.workspace.cutoff {
                break;
            }
        }
        Ok(())
    }

    fn branch(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) {
        let is_closed = context.settings.all_minimizers && context.incumbent.is_closed_by(region.lower());
        if !is_closed && let Some(choice) = self.choose_fraction(context, state, region) {
            return self.branch_on_fraction(context, state, region, choice);
        }
        let split = if is_closed {
            self.branching.choose_to_locate(region)
        } else {
            self.score_by_smear(state, region);
            self.branching.choose(region, self.vertex())
        };
        let Some(split) = split else {
            if !is_closed {
                let effort = if state.results.len() < LAST_CHANCES { Effort::Thorough } else { Effort::Quick };
                self.find_points(context, state, region, effort);
                if self.check_integer_point(context, state, region).is_err() {
                    return;
                }
                if effort == Effort::Thorough && self.expand_as_last_chance(state, region).is_err() {
                    return;
                }
            }
            return state.results.push(region);
        };
        if self.has_vertex {
            region.warm_start = self.pruners.warm.store(None);
        }
        state.queue.surface();
        self.certify(context, region, Some(split));
        region.split(&context.model, split, &mut self.part, |part| state.queue.push(part));
    }

    /// Writes what was done on a box, if that is not written yet. Before a split, it numbers the parts.
    fn certify(&mut self, context: &Context, region: &mut Region, split: Option<Split>) {
        let Some(certificate) = &context.settings.certificate else { return };
        let deductions = self.pruners.propagation.take_deductions();
        if split.is_some() || !deductions.is_empty() {
            region.number = certificate.add_box(region.number, &deductions, split, context.incumbent.cutoff());
        }
    }
}

/// The search proves no more than its cutoff, which is a whole gap below the best point. This bounds the first box
/// again without that: by propagation, or by a whole round if the search was short enough to suggest a convex model.
/// All is made anew, since the search's ranges hold only below its cutoff.
fn sharp_bound(context: &Context, searched: &WorkerState) -> Option<f64> {
    let (mut auto, mut region) = (Auto::new(context).ok()?, Region::whole(&context.model).ok()?);
    let mut state = WorkerState::new(context);
    let cutoff = context.incumbent.cutoff_at_best();
    (state.workspace.cutoff, state.workspace.closed_above) = (cutoff, cutoff.value());
    state.workspace.objective_unit = context.incumbent.unit();
    refill(&mut auto.branching.scores, region.sides().len(), 0.0);
    // A box that is finished keeps its bound too.
    let _ = if searched.iterations == 1 && searched.work() <= MOST_WORK_TO_REPEAT {
        let is_large = auto.pruners.propagation.ranges().len() > MOST_NODES_FOR_A_NEW_LP;
        auto.pruners.relaxation.take_if(|_| is_large && searched.log.stats(Step::Relaxation).calls == 0);
        auto.bound(context, &mut state, &mut region, FIRST_BOX.cut_rounds)
    } else {
        auto.propagate(&mut state, &mut region)
    };
    Some(region.lower().min(cutoff.value()))
}

impl Strategy for Auto {
    fn visit(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) {
        let work = state.work();
        let parent = self.pruners.warm.parent(region);
        let lower = region.lower();
        let progress = self.prune(context, state, region);
        if self.pruners.propagation.take_narrow_margin() {
            context.narrow_discards.note(lower);
        }
        #[cfg(test)]
        context.settings.false_step.into_iter().for_each(|step| step(region));
        self.learn_from(parent, state, region, &progress);
        if progress.is_ok() {
            self.branch(context, state, region);
        }
        self.certify(context, region, None);
        self.schedule.count_box(state.work() - work + WorkerState::BOX_WORK);
    }

    fn second_start(&mut self, context: &Context, state: &mut WorkerState, lower: f64) -> Option<SecondStart> {
        self.try_lifting(context, state, lower)
    }

    fn experience(&self) -> Value {
        self.write_experience()
    }

    fn take_over(&mut self, context: &Context, state: &mut WorkerState, experience: &Value) {
        self.prepare_for_queue(context, state, experience);
    }

    fn learn(&mut self, experience: &Value) {
        self.read_experience(experience);
    }

    fn polish(&mut self, context: &Context, state: &mut WorkerState) {
        self.polish_best_point(context, state);
        if context.settings.certificate.is_none()
            && context.incumbent.is_closed_by(state.proven_bound().min(context.incumbent.upper()))
            && let Some(bound) = sharp_bound(context, state)
        {
            state.raise_sharp_bound(bound);
        }
    }
}
