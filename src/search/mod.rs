//! Interval branch and bound.

mod auto;
mod conflict;
mod driver;
mod estimates;
mod fragile;
mod goal;
mod incumbent;
mod memory;
mod minimizers;
mod monitor;
mod obstacles;
mod outcome;
mod paper;
mod patience;
mod queue;
mod settings;
mod solutions;
mod split;
mod summary;
#[cfg(test)]
mod tests;
mod worker;

use std::time::Instant;

use crate::certificate::{Certificate, Form};
use crate::ir::{Node, Program, Purpose, lower, may_have_symmetries, presolve, without_symmetries};
use crate::kernel::{Compiled, Compiler, Stop};
use crate::problem::Problem;
use crate::prune::{KnownSolution, Step};
use fragile::Evidence;
use goal::Goal;
use incumbent::Incumbent;
pub(crate) use minimizers::PRINTED_DIGITS;
pub(crate) use monitor::Monitor;
pub use outcome::Status;
pub(crate) use outcome::{
    Active, Cause, Conflict, FarSides, Loosening, Minimizer, Mismatch, Moment, NearMiss, NearPoint, Outcome, Stats,
    UserBox,
};
pub use settings::Method;
pub(crate) use settings::{Settings, Tolerance};
use summary::Summary;
use worker::Context;

pub(crate) fn solve(problem: &Problem, settings: &Settings, monitor: &Monitor) -> Outcome {
    let start = Instant::now();
    let stop = monitor.stop(settings.time_limit.and_then(|limit| start.checked_add(limit)));
    let run = Run { problem, settings, monitor, start, stop };
    let mut outcome = run.solve(settings.tolerance.given().map(Loosening::All));
    if settings.tolerance == Tolerance::WhereFragile {
        let settings = &Settings { tolerance: Tolerance::Exact, ..settings.clone() };
        outcome = Run { settings, stop: run.stop.clone(), ..run }.follow_up(outcome);
    }
    if outcome.status == Status::Infeasible {
        // A trial may outlast the time limit, and this is then the result.
        monitor.publish(Outcome { conflict: Some(Conflict::whole(problem)), ..outcome.clone() });
        outcome.conflict = Some(conflict::find(&run, &outcome));
    }
    outcome
}

struct Run<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    monitor: &'a Monitor,
    start: Instant,
    stop: Stop,
}

impl Run<'_> {
    /// Solves a fragile model again with its conflict loosened, and a search that has paused for nothing to its end.
    fn follow_up(&self, exact: Outcome) -> Outcome {
        if let Some(miss) = exact.near_miss.as_ref().filter(|miss| miss.tolerance().is_some() && !self.stop.is_set()) {
            let loosened = self.solve(Some(Loosening::For(miss.clone())));
            if miss.beats_enclosure || loosened.point.is_some() {
                return loosened;
            }
        }
        match exact.cause {
            Some(Cause::UnprovenPoint) if self.stop.is_set() => {
                Outcome { cause: Some(self.monitor.cause_of_stop()), ..exact }
            }
            Some(Cause::UnprovenPoint) => self.solve(None),
            _ => exact,
        }
    }

    fn solve(&self, loosening: Option<Loosening>) -> Outcome {
        let is_exact = loosening.is_none();
        // The result of an earlier search must not pass for one of this model.
        self.monitor.publish(Outcome { loosening: loosening.clone(), ..Outcome::stopped(Cause::Interrupted) });
        let mut summary = Summary::new(self.problem, lower(self.problem), self.settings, loosening, self.start);
        let known = self.settings.known_solution.as_ref();
        if known.is_some_and(|known| KnownSolution::in_program(known, &summary.written).is_none()) {
            return Outcome::stopped(Cause::KnownSolution(Mismatch::Infeasible));
        }
        let (mut outcome, evidence) = match self.search(&mut summary) {
            Ok(searched) => searched,
            Err(step) if known.is_some() => return Outcome::stopped(Cause::KnownSolution(Mismatch::CutOffBy(step))),
            Err(_) => (summary.infeasible(), Evidence::default()),
        };
        if is_exact && evidence.is_suspicious(&outcome) {
            self.monitor.publish(outcome.clone());
            outcome.near_miss = fragile::find_near_miss(&summary, &outcome, &evidence, &self.stop);
        }
        outcome
    }

    /// An error names the step that, before the first box, has cut off the known solution or else every point.
    fn search(&self, summary: &mut Summary) -> Result<(Outcome, Evidence), Step> {
        let settings = self.settings;
        let (program, map) = match &settings.certificate {
            Some(certificate) => (self.begin(certificate).unwrap_or_else(|| summary.program().clone()), settings.map),
            None => reduce(summary.program(), settings).ok_or(Step::Presolve)?,
        };
        let may_reduce =
            settings.method == Method::Auto && settings.uses(Step::Presolve) && !settings.keeps_every_minimizer();
        // A row that breaks a symmetry is degenerate at a symmetric minimizer, so an easy model is better off without.
        let (original, mut reduced) =
            ((may_reduce && map.is_none() && may_have_symmetries(&program)).then(|| program.clone()), None);
        let has_symmetry = || {
            reduced = original.as_ref().and_then(without_symmetries);
            reduced.is_some()
        };
        if let Some(searched) = self.search_in(program, map, summary, has_symmetry)? {
            return Ok(searched);
        }
        let reduced = reduced.expect("a search gives way only to a reduced one");
        Ok(self.search_in(reduced, None, summary, || false)?.expect("this search does not give way"))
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
        mut program: Program,
        map: Option<[usize; 2]>,
        summary: &mut Summary,
        gives_way: impl FnOnce() -> bool,
    ) -> Result<Option<(Outcome, Evidence)>, Step> {
        let Self { settings, monitor, .. } = *self;
        let may_scale = settings.method == Method::Auto && settings.certificate.is_none();
        let scale = if may_scale { program.moderate_objective() } else { 1.0 };
        let (model, goal) = (Compiled::new(program, &Compiler::new(settings.engine)), Goal::new(settings, scale));
        let known = settings.known_solution.as_ref().map(|variables| {
            let written = KnownSolution::in_program(variables, &summary.written).ok_or(Step::Presolve)?;
            let keeps_objective = |known: &KnownSolution| !known.objective.meet(written.objective * scale).is_empty();
            KnownSolution::in_program(variables, &model).filter(keeps_objective).ok_or(Step::Presolve)
        });
        let mut incumbent =
            Incumbent::new(&model, goal, settings.lists_minimizers() || settings.keeps_every_minimizer());
        incumbent.certificate.clone_from(&settings.certificate);
        let context = Context { model, settings, incumbent, stop: self.stop.clone(), map, known: known.transpose()? };
        let outcome = match settings.method {
            Method::Auto => driver::run(
                auto::Auto::new(&context).map_err(|_| Step::Propagation)?,
                &context,
                summary,
                monitor,
                gives_way,
            ),
            method => driver::run(paper::Paper::new(&context, method), &context, summary, monitor, gives_way),
        };
        Ok(outcome.map(|outcome| (outcome, Evidence::of(&context, summary))))
    }
}

/// The program to search, and its inputs for the map of boxes. `None` if it is proven infeasible.
fn reduce(program: &Program, settings: &Settings) -> Option<(Program, Option<[usize; 2]>)> {
    if settings.method == Method::Auto && settings.uses(Step::Presolve) {
        let purpose = if settings.keeps_every_minimizer() { Purpose::AllMinimizers } else { Purpose::Optimum };
        let reduced = presolve(program.clone(), purpose)?;
        let input = |variable: usize| {
            if let Node::Input(index) = reduced.graph[reduced.variables[variable]] { Some(index) } else { None }
        };
        match settings.map.map(|map| map.map(input)) {
            None => return Some((reduced, None)),
            Some([Some(first), Some(second)]) => return Some((reduced, Some([first, second]))),
            // A variable of the map was eliminated.
            Some(_) => {}
        }
    }
    Some((program.clone(), settings.map))
}
