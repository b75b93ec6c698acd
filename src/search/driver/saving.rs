//! From the state of a search to a save, and back. Both happen between epochs, when every box is in some queue.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Driver;
use crate::guess::LocalSolution;
use crate::proof::Queue;
use crate::search::save::{self, Float, Header, Point, Spent, State, StoredProgram};
use crate::search::summary::snapshot::lower_bound;
use crate::search::worker::patience::Patience;
use crate::search::worker::{Strategy, Worker};

/// What steers a search, whatever its method.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Hints {
    may_give_way: bool,
    has_settled: bool,
    patience: Patience,
    is_polished: bool,
    local: Option<Local>,
    pub experience: Value,
}

/// A [`LocalSolution`].
#[derive(Serialize, Deserialize)]
struct Local {
    x: Vec<Float>,
    multipliers: Vec<Float>,
    objective: Float,
    violation: Float,
}

impl Local {
    fn of(local: &LocalSolution) -> Self {
        let [x, multipliers] = [&local.x, &local.multipliers].map(|list| list.iter().copied().map(Float).collect());
        Self { x, multipliers, objective: Float(local.objective), violation: Float(local.violation) }
    }

    fn solution(&self) -> LocalSolution {
        let [x, multipliers] = [&self.x, &self.multipliers].map(|list| list.iter().map(|number| number.0).collect());
        LocalSolution { x, multipliers, objective: self.objective.0, violation: self.violation.0 }
    }
}

impl Hints {
    fn of(header: &Header) -> Self {
        Self::deserialize(&header.hints).unwrap_or_default()
    }
}

/// Whether a saved search had yet to be asked that.
pub(crate) fn may_give_way(header: &Header) -> bool {
    Hints::of(header).may_give_way
}

impl<S: Strategy> Driver<'_, S> {
    /// With the runs before this one, and with other machines.
    pub(super) fn spent(&self) -> Spent {
        let (earlier, first) = (self.context.earlier.unwrap_or_default(), &self.workers[0].state);
        let own_boxes: u64 = self.workers.iter().map(|worker| worker.state.iterations).sum();
        Spent {
            boxes: earlier.boxes.saturating_add(own_boxes + first.by_others.boxes),
            seconds: earlier.seconds + self.start.elapsed().as_secs_f64(),
            work: first.work_elsewhere(self.context).saturating_add(self.work()),
        }
    }

    /// That of a save of the whole search.
    pub(super) fn header(&self) -> Header {
        let (context, incumbent, states) = (self.context, &self.context.incumbent, self.states());
        let best = incumbent.best();
        let hints = Hints {
            may_give_way: self.may_give_way,
            has_settled: best.has_settled,
            patience: self.patience.clone(),
            is_polished: best.polished == incumbent.upper(),
            local: best.local.as_ref().map(Local::of),
            experience: self.workers[0].strategy.experience(),
        };
        Header {
            written_by: save::RELEASE.to_owned(),
            question: context.question.clone().expect("a search that is written out has its question"),
            program: StoredProgram::of(&context.model.program),
            scale: Float(incumbent.goal.scale),
            point: best.proof.as_ref().map(Point::of),
            cutoff: Float(incumbent.cutoff().value()),
            closed: Float(states.iter().map(|state| state.frontier.lowest_closed()).fold(f64::INFINITY, f64::min)),
            lower: Float(lower_bound(context, &states).value()),
            waiting: states.iter().map(|state| state.frontier.waiting().len() as u64).sum(),
            set_aside: states.iter().map(|state| state.frontier.results().len() as u64).sum(),
            spent: self.spent(),
            piece: None,
            hints: serde_json::to_value(hints).unwrap_or_default(),
        }
    }

    /// Those that such a header counts.
    pub(super) fn queues(&self) -> Vec<&Queue> {
        let states = || self.workers.iter().map(|worker| &worker.state);
        states().map(|state| state.frontier.waiting()).chain(states().map(|state| state.frontier.results())).collect()
    }

    /// Writes the search, if that is asked for.
    pub(super) fn save(&self) {
        if let Some(target) = &self.context.settings.save {
            target.replace(&|output| save::write(output, &self.header(), &self.queues()).map(drop));
        }
    }

    /// A search that gives way starts again with worse bounds, so it is not saved while it may.
    pub(super) fn save_if_due(&mut self) {
        let period = self.context.settings.save.as_ref().map(|target| target.period());
        if !self.may_give_way && period.is_some_and(|period| self.last_save.elapsed() >= period) {
            self.save();
            self.last_save = Instant::now();
        }
    }

    /// Takes in the best point of a save, with its cutoff.
    pub(super) fn take_point(&mut self, header: &Header) -> Hints {
        let (model, incumbent, hints) = (&self.context.model, &self.context.incumbent, Hints::of(header));
        let point = header.point.clone().map(|point| point.in_model(model));
        if incumbent.take_over(point, header.cutoff.0) && hints.is_polished {
            incumbent.best().polished = incumbent.upper();
        }
        let fits = |local: &&Local| {
            local.x.len() == model.bounds.len() && [0, model.rows.len()].contains(&local.multipliers.len())
        };
        hints.local.iter().filter(fits).for_each(|local| incumbent.offer_hint(&local.solution()));
        hints
    }

    /// Puts a new driver in the state of a save.
    pub(super) fn load(&mut self, state: State) -> Hints {
        let (header, saved) = state.into_parts();
        self.workers[0].state.frontier.resume(saved);
        let hints = self.take_point(&header);
        if hints.has_settled {
            self.context.incumbent.settle_for_eps();
        }
        self.patience = hints.patience.clone();
        hints
    }

    /// Gets the method ready for the boxes that were loaded.
    pub(super) fn take_over(&mut self, hints: &Hints) {
        let Worker { strategy, state, .. } = &mut self.workers[0];
        strategy.take_over(self.context, state, &hints.experience);
    }
}
