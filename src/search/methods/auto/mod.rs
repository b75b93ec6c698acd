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
use crate::kernel::Compiled;
use crate::linalg::refill;
use crate::proof::{Cover, End, Excluded, Finished, Frontier, LowerBound, Node, Region, SecondStart, Split};
use crate::prune::{self, Relaxation, Stage, Step};
use crate::search::worker::{Context, Progress, Strategy, WorkerState};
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

/// What becomes of a node that its pruners have left.
#[derive(Clone, Copy)]
enum Fate {
    Split(Split),
    /// The search goes on with the part towards this end.
    Plunge(Split, End),
    SetAside,
}

#[derive(Clone)]
pub(in crate::search) struct Auto {
    pruners: Pruners,
    schedule: Schedule,
    branching: Branching,
    local: LocalSearch,
    /// If the model has integer variables.
    integers: Option<Integers>,
    before_round: Vec<Interval>,
    /// As it was before its split, until the semidefinite relaxation is tried on it.
    first_box: Option<Cover>,
    /// In a search that has taken over boxes: the first box, on which it has made its ranges and cuts anew.
    taken_over: Option<Cover>,
    /// Whether the relaxation was solved on the box at hand.
    has_vertex: bool,
    /// Whether that or the semidefinite one has scored its variables.
    has_scores: bool,
}

impl Auto {
    pub fn new(context: &Context) -> Result<Self, Excluded> {
        let pruners = Pruners::new(context)?;
        // Another thread can start from a copy that has not seen the first box, so these ranges must do until then.
        let first_ranges = pruners.shared.propagation.ranges().to_vec();
        let program = &context.model.program;
        Ok(Self {
            integers: program.has_integers().then(|| Integers::new(context)),
            local: LocalSearch::new(context, &pruners.shared.propagation),
            pruners,
            schedule: Schedule::of(|step| context.settings.uses(step)),
            branching: Branching::new(program.nonlinear_inputs(), program.is_integer.clone(), first_ranges),
            before_round: Vec::new(),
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
        self.taken_over.iter().try_for_each(|first| region.cut_down_to(first))?;
        let propagation = &mut self.pruners.shared.propagation;
        propagation.forget();
        state.run(Step::Propagation, region, |workspace, region| prune::propagate(workspace, region, propagation))?;
        refill(&mut self.branching.scores, region.sides().len(), 0.0);
        (self.has_vertex, self.has_scores) = (false, false);
        self.pruners.warm.load(region.warm_start);
        if self.pruners.quadratic.is_some() {
            return self.prune_by_lifting(context, state, region);
        }
        if region.depth() > 0 {
            self.run_stage(Stage::BeforeRounds, state, region)?;
            self.rounds(context, state, region, LATER_BOX)?;
            self.check_fixed_integers(context, state, region)?;
            return self.run_stage(Stage::AfterRounds, state, region);
        }
        self.branching.first = self.pruners.shared.propagation.ranges().to_vec();
        self.find_first_point(context, state, region);
        self.rounds(context, state, region, FIRST_BOX)?;
        if self.integers.is_some() {
            self.strengthen(context, state, region)?;
            if !context.incumbent.upper().is_finite() {
                self.try_trivial_points(context, state);
            }
        }
        self.propagate(state, region)?;
        self.pruners.shared.propagation.share();
        self.keep_first_box(context, region);
        self.branching.first = self.pruners.shared.propagation.ranges().to_vec();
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

    fn decide(&mut self, context: &Context, state: &mut WorkerState, region: &mut Region) -> Result<Fate, Finished> {
        if context.settings.all_minimizers && context.incumbent.is_closed_by(region.lower()) {
            let split = self.branching.choose_to_locate(region);
            return Ok(split.map_or(Fate::SetAside, |split| self.split_with_warm_start(region, split)));
        }
        if let Some(choice) = self.choose_fraction(context, state, region) {
            return Ok(self.branch_on_fraction(context, state, region, choice));
        }
        self.score_by_smear(state, region);
        if let Some(split) = self.branching.choose(region, self.vertex()) {
            return Ok(self.split_with_warm_start(region, split));
        }
        let effort = if state.frontier.results().len() < LAST_CHANCES { Effort::Thorough } else { Effort::Quick };
        self.find_points(context, state, region, effort);
        self.check_integer_point(context, state, region)?;
        if effort == Effort::Thorough {
            self.run_last_chances(state, region)?;
        }
        Ok(Fate::SetAside)
    }

    fn split_with_warm_start(&mut self, region: &mut Region, split: Split) -> Fate {
        if self.has_vertex {
            region.warm_start = self.pruners.warm.store(None);
        }
        Fate::Split(split)
    }

    /// Writes what was done on a box. Before a split, it numbers the parts.
    fn certify(&mut self, context: &Context, region: &mut Region, split: Option<Split>) {
        let Some(certificate) = &context.settings.certificate else { return };
        let deductions = self.pruners.shared.propagation.take_deductions();
        if split.is_some() || !deductions.is_empty() {
            region.number = certificate.add_box(region.number, &deductions, split, context.incumbent.cutoff());
        }
    }
}

/// The search proves no more than its cutoff, which is a whole gap below the best point. This bounds the first box
/// again without that: by propagation, or by a whole round if the search was short enough to suggest a convex model.
/// All is made anew, since the search's ranges hold only below its cutoff.
fn sharp_bound(context: &Context, searched: &WorkerState) -> Option<LowerBound> {
    let mut auto = Auto::new(context).ok()?;
    let mut state = WorkerState::new(context, Frontier::new(&context.model, context.settings.keeps()));
    let mut region = state.frontier.next(f64::INFINITY)?;
    let cutoff = context.incumbent.cutoff_at_best();
    (state.workspace.cutoff, state.workspace.closed_above) = (cutoff, cutoff.value());
    state.workspace.objective_unit = context.incumbent.unit();
    refill(&mut auto.branching.scores, region.sides().len(), 0.0);
    // Whatever becomes of it, the box keeps its bound.
    let _ = if searched.iterations == 1 && searched.work() <= MOST_WORK_TO_REPEAT {
        let is_large = auto.pruners.shared.propagation.ranges().len() > MOST_NODES_FOR_A_NEW_LP;
        auto.pruners.relaxation.take_if(|_| is_large && searched.log.stats(Step::Relaxation).calls == 0);
        auto.bound(context, &mut state, &mut region, FIRST_BOX.cut_rounds)
    } else {
        auto.propagate(&mut state, &mut region)
    };
    state.frontier.put(region);
    Some(Frontier::lower_bound([&state.frontier].into_iter(), &context.model, cutoff))
}

impl Fate {
    fn split(self) -> Option<Split> {
        match self {
            Self::Split(split) | Self::Plunge(split, _) => Some(split),
            Self::SetAside => None,
        }
    }

    fn carry_out(self, node: Node, frontier: &mut Frontier, model: &Compiled) {
        match self {
            Self::Split(split) => {
                frontier.surface();
                frontier.split(node, model, split).into_iter().flatten().for_each(|part| frontier.put(part));
            }
            Self::Plunge(split, towards) => {
                let [lower, upper] = frontier.split(node, model, split);
                let last_on_top = if towards == End::Lower { [upper, lower] } else { [lower, upper] };
                last_on_top.into_iter().flatten().for_each(|part| frontier.put_on_top(part));
            }
            Self::SetAside => frontier.set_aside(node),
        }
    }
}

impl Strategy for Auto {
    fn visit(&mut self, context: &Context, state: &mut WorkerState, mut node: Node) {
        let (work, lower, parent) = (state.work(), node.lower(), self.pruners.warm.parent(&node));
        let progress = self.prune(context, state, &mut node);
        if self.pruners.shared.propagation.take_narrow_margin() {
            context.narrow_discards.note(lower);
        }
        #[cfg(test)]
        context.settings.false_step.into_iter().for_each(|step| step(&mut node));
        self.learn_from(parent, state, &node, &progress);
        let fate = progress.and_then(|()| self.decide(context, state, &mut node));
        self.certify(context, &mut node, fate.as_ref().ok().and_then(|fate| fate.split()));
        match fate {
            Ok(fate) => fate.carry_out(node, &mut state.frontier, &context.model),
            Err(reason) => state.frontier.finish(node, reason),
        }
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
            && context.incumbent.is_closed_by(state.frontier.lowest().min(context.incumbent.upper()))
            && let Some(bound) = sharp_bound(context, state)
        {
            state.frontier.remember(bound);
        }
    }
}
