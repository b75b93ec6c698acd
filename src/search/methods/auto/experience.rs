//! How the default method goes on with boxes that another search has left.
//!
//! What that search has learnt is a hint. What it has proven on its first box, the ranges of the nodes and the cuts, is
//! proven again, so that no save depends on their form.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::schedule::{Ledger, Schedule};
use super::{Auto, lifting};
use crate::guess::PseudoCosts;
use crate::interval::Interval;
use crate::proof::{QuadraticProgram, Region, SecondStart};
use crate::prune::Step;
use crate::search::save::{Float, Side};
use crate::search::worker::{Context, Progress, WorkerState};

/// The first box may take this part of the time that is left, so that short runs get on too.
const PART_OF_THE_TIME: u32 = 2;

/// How far the trial of the semidefinite relaxation has got.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Lifting {
    #[default]
    Untried,
    InUse,
    GivenUp,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Experience {
    first_box: Vec<Side>,
    lifting: Lifting,
    schedule: Ledger,
    pseudo_costs: Option<PseudoCosts>,
    located_boxes: f64,
    /// See `NarrowDiscards`. Without it, nothing is known of the margins of that search.
    narrow_discards: Option<Float>,
    seed: u64,
}

impl Auto {
    pub(super) fn write_experience(&self) -> Value {
        let experience = Experience {
            first_box: self.branching.first[..self.local.sides.len()].iter().copied().map(Side).collect(),
            lifting: match (&self.pruners.quadratic, &self.first_box) {
                (Some(_), _) => Lifting::InUse,
                (None, Some(_)) => Lifting::Untried,
                (None, None) => Lifting::GivenUp,
            },
            schedule: self.schedule.ledger(),
            pseudo_costs: self.integers.as_ref().map(|integers| integers.costs.clone()),
            located_boxes: self.branching.located_boxes,
            narrow_discards: self.integers.as_ref().map(|integers| Float(integers.narrow_discards.lower())),
            seed: self.local.random.get_seed(),
        };
        serde_json::to_value(experience).unwrap_or_default()
    }

    fn read_narrow_discards(&self, experience: &Value) {
        if let Some(integers) = &self.integers {
            let lower = Float::deserialize(&experience["narrow_discards"]);
            integers.narrow_discards.note(lower.map_or(f64::NEG_INFINITY, |lower| lower.0));
        }
    }

    pub(super) fn read_experience(&mut self, experience: &Value) {
        self.read_narrow_discards(experience);
        let Ok(experience) = Experience::deserialize(experience) else { return };
        self.schedule.continue_from(&experience.schedule);
        self.branching.located_boxes = experience.located_boxes;
        self.local.random.seed(experience.seed);
        if let Some((integers, costs)) = self.integers.as_mut().zip(experience.pseudo_costs) {
            integers.costs.replace_by(costs);
        }
    }

    pub(super) fn prepare_for_queue(&mut self, context: &Context, state: &mut WorkerState, experience: &Value) {
        if state.frontier.waiting().len() == 0 {
            return self.read_narrow_discards(experience);
        }
        if state.frontier.waiting().iter().all(|waiting| waiting.depth == 0) {
            return;
        }
        let Experience { first_box, lifting, .. } = Experience::deserialize(experience).unwrap_or_default();
        let bounds = context.model.outer_box();
        let hinted: Vec<Interval> = first_box.iter().zip(&bounds).map(|(side, &bounds)| side.0.meet(bounds)).collect();
        let hinted = Some(&hinted[..]).filter(|hinted| hinted.len() == bounds.len());
        let mut first = state.frontier.cover(hinted).expect("a box waits");
        self.read_experience(experience);
        if let Err(reason) = self.prune_cover(context, state, &mut first) {
            return state.frontier.start_again(
                std::iter::empty(),
                &context.model,
                SecondStart::Finished(first, reason),
            );
        }
        self.first_box = None;
        match lifting {
            Lifting::Untried => self.keep_first_box(context, &first),
            Lifting::InUse if self.schedule.is_on(Step::Semidefinite) => {
                self.pruners.quadratic = QuadraticProgram::of(&context.model, lifting::MOST_TERMS);
            }
            Lifting::InUse | Lifting::GivenUp => {}
        }
        self.taken_over = Some(first);
    }

    /// Prunes the hull of the waiting boxes as a first box, on a schedule of its own.
    fn prune_cover(&mut self, context: &Context, state: &mut WorkerState, first: &mut Region) -> Progress {
        let has_point = context.incumbent.upper().is_finite();
        let is_on = |step: Step| context.settings.uses(step) && !(has_point && step.spec().finds_points);
        let schedule = std::mem::replace(&mut self.schedule, Schedule::of(is_on));
        let (now, deadline) = (Instant::now(), state.workspace.stop.deadline);
        state.workspace.stop.deadline = deadline.map(|end| now + end.saturating_duration_since(now) / PART_OF_THE_TIME);
        state.follow(&context.incumbent);
        let progress = self.prune(context, state, first);
        (self.schedule, state.workspace.stop.deadline) = (schedule, deadline);
        progress
    }
}
