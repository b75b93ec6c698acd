//! The pruners of the default method, with what they keep from box to box.

use super::warm::WarmStarts;
use crate::guess::sweeps;
use crate::proof::{Excluded, Propagation, QuadraticProgram, Region};
use crate::prune::{self, Anchor, Outcome, Pruner, Relaxation, Shared, Stage, Step, Workspace};
use crate::search::worker::Context;

#[derive(Clone)]
pub(super) struct Registered {
    pub step: Step,
    pub stage: Stage,
    pub pruner: Box<dyn Pruner>,
}

#[derive(Clone)]
pub(super) struct Pruners {
    /// Those that are of use on the model, in their order.
    pub registered: Vec<Registered>,
    pub shared: Shared,
    pub relaxation: Option<Relaxation>,
    pub warm: WarmStarts,
    /// While its semidefinite relaxation is in use.
    pub quadratic: Option<QuadraticProgram>,
    /// The variables to shave or tighten.
    pub chosen: Vec<usize>,
}

impl Pruners {
    pub fn new(context: &Context) -> Result<Self, Excluded> {
        let settings = context.settings;
        let mut propagation = Propagation::new(&context.model, sweeps(settings.uses(Step::Propagation)))?;
        if settings.certificate.is_some() {
            propagation.start_trace();
        }
        if context.model.program.has_integers() {
            propagation.watch_margins();
        }
        let register = |step: Step| {
            let (stage, constructor) = step.spec().pruner.filter(|_| settings.uses(step))?;
            Some(Registered { step, stage, pruner: constructor(&context.model)? })
        };
        Ok(Self {
            registered: Step::OF_AUTO.into_iter().filter_map(register).collect(),
            relaxation: settings.uses(Step::Relaxation).then(|| Relaxation::new(&propagation)).flatten(),
            warm: WarmStarts::new(propagation.ranges().len(), context.model.program.has_integers()),
            shared: Shared { propagation, anchor: None, work: 0 },
            quadratic: None,
            chosen: Vec::new(),
        })
    }

    pub fn follow_incumbent(&mut self, context: &Context) {
        if self.shared.anchor.as_ref().map_or(f64::INFINITY, |anchor| anchor.upper) == context.incumbent.upper() {
            return;
        }
        let best = context.incumbent.best();
        let Some(proof) = &best.proof else { return };
        let multipliers = best.local.as_ref().map_or(Vec::new(), |local| local.multipliers.clone());
        self.shared.anchor = Some(Anchor { upper: proof.upper(), x: proof.near.clone(), multipliers });
        self.relaxation.iter_mut().for_each(|relaxation| relaxation.anchor_at(&proof.near));
    }

    /// Runs the registered pruner at this position.
    pub fn propose(&mut self, position: usize, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        self.registered[position].pruner.propose(workspace, region, &mut self.shared)
    }

    pub fn shave(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        prune::shave(workspace, region, &mut self.shared.propagation, &self.chosen)
    }

    pub fn relax(&mut self, workspace: &mut Workspace, region: &mut Region, rounds: usize) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.bound(workspace, region, &mut self.shared.propagation, &mut self.warm.current, rounds)
    }

    pub fn probe(&mut self, workspace: &mut Workspace, region: &mut Region, variables: &[usize]) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.probe(workspace, region, &mut self.shared.propagation, variables)
    }

    pub fn cut(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.cut(workspace, region, &mut self.shared.propagation, &mut self.warm.current)
    }

    pub fn tighten(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.tighten(workspace, region, &mut self.shared.propagation, &self.chosen)
    }
}
