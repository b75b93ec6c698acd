//! From a model to the outcome of its search: presolve, the choice of a method, and the restart for a symmetry.

use std::time::Instant;

use super::save::{self, Legacy, Question};
use super::{Loosening, Method, Monitor, Outcome, Save, Settings, driver};
use crate::certificate::{Certificate, Form};
use crate::ir::{Lowered, Node, Program, Purpose, may_have_symmetries, presolve, without_symmetries};
use crate::kernel::Stop;
use crate::problem::Problem;
use crate::prune::{KnownSolution, Step};
use crate::search::methods::{auto, paper};
use crate::search::summary::evidence::Evidence;
use crate::search::summary::snapshot::Summary;
use crate::search::worker::Context;

/// What the searches of one call share.
pub(super) struct Run<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    pub start: Instant,
    pub stop: Stop,
}

enum Start {
    New(Box<Program>),
    Saved(Box<Save>),
}

impl Run<'_> {
    /// A further search within the time of this run, of which nobody sees snapshots.
    pub fn trial(
        &self,
        problem: &Problem,
        lowered: Lowered,
        settings: &Settings,
        loosening: Option<Loosening>,
    ) -> Outcome {
        let run = Run { problem, settings, monitor: &Monitor::default(), start: self.start, stop: self.stop.clone() };
        let mut summary = Summary::new(problem, lowered, settings, loosening, self.start);
        run.search(&mut summary, None).map_or_else(|_| summary.infeasible(), |(outcome, _)| outcome)
    }

    pub fn save_without_boxes(&self, program: &Program) {
        if let Some(target) = &self.settings.save {
            let header = Legacy::none(Question::new(self.problem, self.settings)).header(program, 0);
            target.replace(&|output| save::write(output, &header, &[]).map(drop));
        }
    }

    /// An error names the step that, before the first box, has cut off the known solution or else every point.
    pub fn search(&self, summary: &mut Summary, save: Option<Save>) -> Result<(Outcome, Evidence), Step> {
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
