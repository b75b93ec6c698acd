//! Interval branch and bound.

mod auto;
mod clusters;
mod conflict;
mod driver;
mod estimates;
mod fragile;
mod goal;
mod incumbent;
mod loosened;
mod memory;
mod minimizers;
mod monitor;
mod narrow;
mod obstacles;
mod outcome;
mod paper;
mod patience;
mod queue;
mod save;
mod settings;
mod solutions;
mod split;
mod summary;
#[cfg(test)]
mod tests;
mod worker;

use std::time::Instant;

use crate::certificate::{Certificate, Form};
use crate::ir::{Lowered, Node, Program, Purpose, lower, may_have_symmetries, presolve, without_symmetries};
use crate::kernel::Stop;
use crate::problem::Problem;
use crate::prune::{KnownSolution, Step};
pub use driver::Cluster;
pub(crate) use driver::work_on;
use fragile::Evidence;
pub(crate) use minimizers::PRINTED_DIGITS;
pub(crate) use monitor::Monitor;
pub use outcome::Status;
pub(crate) use outcome::{
    Active, Cause, Conflict, FarSides, Loosening, Minimizer, Mismatch, Moment, NearMiss, NearPoint, Outcome, Pieces,
    Stats, UserBox,
};
use save::{Legacy, Question};
pub(crate) use save::{Refusal, Save, SaveTarget, Spent};
pub use settings::Method;
pub(crate) use settings::{ENGINES, METHODS, Settings, Tolerance};
use summary::Summary;
use worker::Context;

pub(crate) fn solve(problem: &Problem, settings: &Settings, monitor: &Monitor) -> Outcome {
    solve_from(None, problem, settings, monitor)
}

/// Goes on from a save that was [read](Save::read) for this problem and these settings.
pub(crate) fn solve_from(save: Option<Save>, problem: &Problem, settings: &Settings, monitor: &Monitor) -> Outcome {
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

struct Run<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    monitor: &'a Monitor,
    start: Instant,
    stop: Stop,
}

enum Start {
    New(Box<Program>),
    Saved(Box<Save>),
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

    /// A further search within the time of this run, of which nobody sees snapshots.
    fn trial(&self, problem: &Problem, lowered: Lowered, settings: &Settings, loosening: Option<Loosening>) -> Outcome {
        let run = Run { problem, settings, monitor: &Monitor::default(), start: self.start, stop: self.stop.clone() };
        let mut summary = Summary::new(problem, lowered, settings, loosening, self.start);
        run.search(&mut summary, None).map_or_else(|_| summary.infeasible(), |(outcome, _)| outcome)
    }

    fn save_without_boxes(&self, program: &Program) {
        if let Some(target) = &self.settings.save {
            let header = Legacy::none(Question::new(self.problem, self.settings)).header(program, 0);
            target.replace(&|output| save::write(output, &header, &[]).map(drop));
        }
    }

    /// An error names the step that, before the first box, has cut off the known solution or else every point.
    fn search(&self, summary: &mut Summary, save: Option<Save>) -> Result<(Outcome, Evidence), Step> {
        let settings = self.settings;
        let start = match (save, &settings.certificate) {
            (Some(save), _) => Start::Saved(save.into()),
            (None, Some(certificate)) => {
                Start::New(self.begin(certificate).unwrap_or_else(|| summary.program().clone()).into())
            }
            (None, None) => Start::New(reduce(summary.program(), settings).ok_or(Step::Presolve)?.into()),
        };
        let (program, legacy, is_young) = match &start {
            Start::New(program) => (&**program, None, true),
            Start::Saved(save) => {
                (&save.program, Some(Legacy::of(&save.state.header)), driver::may_give_way(&save.state.header))
            }
        };
        let may_reduce =
            settings.method == Method::Auto && settings.uses(Step::Presolve) && !settings.keeps_every_minimizer();
        // A row that breaks a symmetry is degenerate at a symmetric minimizer, so an easy model is better off without.
        let may_give_way = may_reduce && is_young && settings.map.is_none() && may_have_symmetries(program);
        let (original, mut reduced) = (may_give_way.then(|| program.clone()), None);
        let has_symmetry = may_give_way.then_some(|| {
            reduced = original.as_ref().and_then(without_symmetries);
            reduced.is_some()
        });
        if let Some(searched) = self.search_in(start, summary, has_symmetry)? {
            return Ok(searched);
        }
        let reduced = reduced.expect("a search gives way only to a reduced one");
        let start = match legacy {
            Some(legacy) => Start::Saved(legacy.start(reduced).into()),
            None => Start::New(reduced.into()),
        };
        Ok(self.search_in(start, summary, None::<fn() -> bool>)?.expect("this search does not give way"))
    }

    /// Writes a certificate up to its first box, and gives the program of which its boxes speak.
    fn begin(&self, certificate: &Certificate) -> Option<Program> {
        let settings = self.settings;
        // Presolve could remove a variable of the map.
        let may_presolve = !settings.without.contains(&Step::Presolve) && settings.map.is_none();
        certificate.begin(
            self.problem,
            settings.changes(),
            if may_presolve { Form::Presolved } else { Form::Simplified },
        )
    }

    fn search_in(
        &self,
        start: Start,
        summary: &mut Summary,
        gives_way: Option<impl FnOnce() -> bool>,
    ) -> Result<Option<(Outcome, Evidence)>, Step> {
        let Self { problem, settings, monitor, .. } = *self;
        let (program, scale, saved) = match start {
            Start::Saved(save) => (save.program, save.state.header.scale.0, Some(save.state)),
            Start::New(mut program) => {
                let may_scale = settings.method == Method::Auto && settings.certificate.is_none();
                let scale = if may_scale { program.moderate_objective() } else { 1.0 };
                (*program, scale, None)
            }
        };
        let mut context = Context {
            map: settings.map.and_then(|map| inputs_of(&program, map)),
            question: settings.writes_saves().then(|| Question::new(problem, settings)),
            earlier: saved.as_ref().map(|saved| saved.header.spent),
            ..Context::new(program, scale, settings, self.stop.clone())
        };
        let known = settings.known_solution.as_ref().map(|variables| {
            let written = KnownSolution::in_program(variables, &summary.written).ok_or(Step::Presolve)?;
            let keeps_objective = |known: &KnownSolution| !known.objective.meet(written.objective * scale).is_empty();
            KnownSolution::in_program(variables, &context.model).filter(keeps_objective).ok_or(Step::Presolve)
        });
        context.known = known.transpose()?;
        let outcome = match settings.method {
            Method::Auto => {
                let strategy = auto::Auto::new(&context).map_err(|_| Step::Propagation)?;
                driver::run(strategy, &context, saved, summary, monitor, gives_way)
            }
            method => driver::run(paper::Paper::new(&context, method), &context, saved, summary, monitor, gives_way),
        };
        Ok(outcome.map(|outcome| (outcome, Evidence::of(&context, summary))))
    }
}

/// The inputs that stand for two variables. `None` if one was eliminated.
fn inputs_of(program: &Program, variables: [usize; 2]) -> Option<[usize; 2]> {
    let [first, second] = variables.map(|variable| match program.graph[program.variables[variable]] {
        Node::Input(index) => Some(index),
        _ => None,
    });
    Some([first?, second?])
}

/// The program to search, which keeps the variables of the map of boxes. `None` if it is proven infeasible.
fn reduce(program: &Program, settings: &Settings) -> Option<Program> {
    if settings.method == Method::Auto && settings.uses(Step::Presolve) {
        let purpose = if settings.keeps_every_minimizer() { Purpose::AllMinimizers } else { Purpose::Optimum };
        let reduced = presolve(program.clone(), purpose)?;
        if settings.map.is_none_or(|map| inputs_of(&reduced, map).is_some()) {
            return Some(reduced);
        }
    }
    Some(program.clone())
}
