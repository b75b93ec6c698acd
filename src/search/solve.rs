//! Solves a model, and then asks the questions that its result calls for.

use std::time::Instant;

use super::run::Run;
use super::{Cause, Conflict, Loosening, Mismatch, Monitor, Outcome, Save, Settings, Status, Tolerance};
use crate::ir::lower;
use crate::problem::Problem;
use crate::prune::KnownSolution;
use crate::search::questions::{conflict, fragile, loosened};
use crate::search::summary::evidence::Evidence;
use crate::search::summary::snapshot::Summary;

/// Goes on from any `save` that was [read](Save::read) for this problem and these settings.
pub(crate) fn solve(problem: &Problem, settings: &Settings, monitor: &Monitor, save: Option<Save>) -> Outcome {
    let start = Instant::now();
    let stop = monitor.stop(settings.time_limit.and_then(|limit| start.checked_add(limit)));
    let run = Run { problem, settings, monitor, start, stop };
    let mut outcome = run.solve(settings.tolerance.given().map(Loosening::All), save);
    if settings.tolerance == Tolerance::WhereFragile {
        let settings = &Settings { tolerance: Tolerance::Exact, ..settings.clone() };
        outcome = Run { settings, stop: run.stop.clone(), ..run }.follow_up(outcome);
    }
    if outcome.status == Status::Infeasible {
        // A trial may outlast the time limit, and this is then the result.
        monitor.publish(Outcome { conflict: Some(Conflict::whole(problem)), ..outcome.clone() });
        outcome.conflict = Some(conflict::find(&run, &outcome));
    }
    settings.certificate.iter().for_each(|certificate| certificate.prove_point(&run.stop));
    outcome
}

impl Run<'_> {
    /// Solves a fragile model again with its conflict loosened, and a search that has paused for nothing to its end.
    fn follow_up(&self, exact: Outcome) -> Outcome {
        if let Some(miss) = exact.near_miss.as_ref().filter(|miss| miss.tolerance().is_some() && !self.stop.is_set()) {
            let loosened = self.solve(Some(Loosening::For(miss.clone())), None);
            if miss.beats_enclosure || loosened.point.is_some() {
                return loosened;
            }
        }
        match exact.cause {
            Some(Cause::UnprovenPoint) if self.stop.is_set() => {
                Outcome { cause: Some(self.monitor.cause_of_stop()), ..exact }
            }
            Some(Cause::UnprovenPoint) => self.solve(None, None),
            _ => exact,
        }
    }

    fn solve(&self, loosening: Option<Loosening>, save: Option<Save>) -> Outcome {
        let is_exact = loosening.is_none();
        // The result of an earlier search must not pass for one of this model.
        self.monitor.publish(Outcome { loosening: loosening.clone(), ..Outcome::stopped(Cause::Interrupted) });
        let mut summary = Summary::new(self.problem, lower(self.problem), self.settings, loosening, self.start);
        let known = self.settings.known_solution.as_ref();
        if known.is_some_and(|known| KnownSolution::in_program(known, &summary.written).is_none()) {
            return Outcome::stopped(Cause::KnownSolution(Mismatch::Infeasible));
        }
        let hold = self.settings.writes_saves().then(|| self.monitor.hold());
        let (mut outcome, evidence) = match self.search(&mut summary, save) {
            Ok(searched) => searched,
            Err(step) if known.is_some() => return Outcome::stopped(Cause::KnownSolution(Mismatch::CutOffBy(step))),
            Err(_) => {
                self.save_without_boxes(summary.program());
                // Exact arithmetic does not say by how much it has refuted the model.
                let may_be_fragile = is_exact && summary.program().has_integers();
                (Outcome { may_be_fragile, ..summary.infeasible() }, Evidence::default())
            }
        };
        drop(hold);
        if outcome.cause == Some(Cause::Listing) {
            outcome.cause = Some(self.monitor.cause_of_stop());
        }
        if is_exact && evidence.is_suspicious(&outcome) {
            self.monitor.publish(outcome.clone());
            outcome.near_miss = fragile::find_near_miss(&summary, &outcome, &evidence, &self.stop);
        }
        if outcome.may_be_fragile {
            self.monitor.publish(outcome.clone());
            loosened::settle(self, &summary, &mut outcome);
        }
        outcome
    }
}
