//! Adds to the last snapshot the parts of a result that take long: the list of boxes, a thin point, and advice.

use std::time::{Duration, Instant};

use super::clusters::{self, Detail};
use super::obstacles::{far_variables, stuck_box};
use super::snapshot::Summary;
use super::{minimizers, solutions};
use crate::feasible::shrunk;
use crate::interval::{Interval, hull_of};
use crate::kernel::Stop;
use crate::proof::FeasiblePoint;
use crate::prune::StepLog;
use crate::search::worker::{Context, WorkerState};
use crate::search::{Cause, Outcome, Status};

/// The time that the point of a stopped search gets to shrink.
const TIME_TO_SHRINK: Duration = Duration::from_millis(150);

impl Summary {
    pub fn finish(&self, mut outcome: Outcome, context: &Context, states: &[&WorkerState]) -> Outcome {
        if let Some(Cause::KnownSolution(_)) = outcome.cause {
            return outcome;
        }
        let cutoff = context.incumbent.closed_above();
        let open = || {
            states
                .iter()
                .flat_map(|state| state.frontier.results().boxes(cutoff).chain(state.frontier.waiting().boxes(cutoff)))
        };
        if context.settings.lists_minimizers() {
            self.list(&mut outcome, context, open());
        }
        if let Some(point) = self.thin_point(context) {
            (outcome.integers, outcome.point) =
                (self.integers(&point), Some(self.complete(point.variables().to_vec())));
        }
        if outcome.cause.is_some()
            && let Some(hull) = hull_of(open())
        {
            let (open, bounds) = (self.user_box(context, &hull), self.written.outer_box());
            // A search that branches on integers leaves far regions alone as long as they have a bound.
            let has_bound = self.in_sense(outcome.lower, outcome.upper).0.is_finite();
            if !(context.model.program.has_integers() && has_bound && outcome.status == Status::Limit) {
                outcome.needs_bounds = far_variables(&context.model.program, &open, &bounds);
            }
            outcome.stuck_box = stuck_box(states, context).map(|inputs| self.user_box(context, inputs));
        }
        match &outcome.point {
            Some(point) => outcome.active = self.active(&point[..self.written.bounds.len()]),
            None if outcome.cause.is_some() => {
                outcome.near_point =
                    context.incumbent.best().local.as_ref().and_then(|local| self.near_point(context, local))
            }
            None => {}
        }
        outcome.stats.result_boxes =
            states.iter().map(|state| state.frontier.results().boxes(cutoff).count() as u64).sum();
        outcome.tiles = StepLog::largest_tiles(states.iter().map(|state| &state.log));
        outcome
    }

    /// Lists the boxes that are left, with their proofs. That decides the status of a search whose gap is closed.
    fn list<'a>(&self, outcome: &mut Outcome, context: &Context, boxes: impl Iterator<Item = &'a [Interval]>) {
        let is_closed = outcome.cause == Some(Cause::Listing);
        let is_finished = is_closed || outcome.cause == Some(Cause::RelativeGap);
        let clusters = clusters::merge(boxes, if is_finished { Detail::Fine } else { Detail::Coarse });
        let list = if self.has_objective { minimizers::list } else { solutions::list };
        let listed = list(context, self, &clusters);
        let are_proven = listed.iter().all(|own| own.unique);
        if is_closed && (are_proven || !context.stop.is_set()) {
            let is_count_open = context.settings.all_minimizers && !self.has_objective && !are_proven;
            outcome.status = if is_count_open { Status::Imprecise } else { Status::Optimal };
            outcome.cause = is_count_open.then_some(Cause::Count);
        }
        outcome.minimizers = Some(listed);
    }

    /// The best point in a thinner box, if it needs and has one.
    fn thin_point(&self, context: &Context) -> Option<FeasiblePoint> {
        let point = context.incumbent.best().proof.clone()?;
        let grace = Stop { deadline: Some(Instant::now() + TIME_TO_SHRINK), ..Stop::default() };
        shrunk(&point, if context.stop.is_set() { &grace } else { &context.stop })
    }
}
