//! The pruners of the default method, with what they keep from box to box.

use std::cell::OnceCell;

use super::warm::WarmStarts;
use crate::guess::{DIFFERENCES, Gauges, sweeps};
use crate::interval::Interval;
use crate::proof::{ConvexObjective, Differences, Excluded, Propagation, QuadraticProgram, Region};
use crate::prune::{self, Expansion, FitProfile, Outcome, Relaxation, Step, Workspace};
use crate::search::worker::Context;

/// The best point is near a box if it is within this share of each side, whose width counts up to the next number.
const NEAR: f64 = 0.3;
const WIDEST_NEAR_SIDE: f64 = 1e3;

#[derive(Clone)]
pub(super) struct Pruners {
    pub propagation: Propagation,
    pub relaxation: Option<Relaxation>,
    pub warm: WarmStarts,
    pub convex: Option<ConvexObjective>,
    pub differences: Option<Differences>,
    /// While its semidefinite relaxation is in use.
    pub quadratic: Option<QuadraticProgram>,
    /// These two are made when they are first needed.
    gauges: OnceCell<Gauges>,
    profile: OnceCell<Option<FitProfile>>,
    /// The variables to shave or tighten.
    pub chosen: Vec<usize>,
    anchor: Option<Anchor>,
}

/// The best proven point.
#[derive(Clone)]
struct Anchor {
    upper: f64,
    x: Vec<f64>,
    multipliers: Vec<f64>,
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
        Ok(Self {
            relaxation: settings.uses(Step::Relaxation).then(|| Relaxation::new(&propagation)).flatten(),
            warm: WarmStarts::new(propagation.ranges().len(), context.model.program.has_integers()),
            propagation,
            convex: ConvexObjective::of(&context.model),
            differences: Differences::of(&context.model.program, DIFFERENCES),
            quadratic: None,
            gauges: OnceCell::new(),
            profile: OnceCell::new(),
            chosen: Vec::new(),
            anchor: None,
        })
    }

    pub fn follow_incumbent(&mut self, context: &Context) {
        if self.anchor.as_ref().map_or(f64::INFINITY, |anchor| anchor.upper) == context.incumbent.upper() {
            return;
        }
        let best = context.incumbent.best();
        let Some(proof) = &best.proof else { return };
        let multipliers = best.local.as_ref().map_or(Vec::new(), |local| local.multipliers.clone());
        self.anchor = Some(Anchor { upper: proof.upper(), x: proof.near.clone(), multipliers });
        self.relaxation.iter_mut().for_each(|relaxation| relaxation.anchor_at(&proof.near));
    }

    /// Expands about the best point if that is in the box or near it, and else about the midpoint.
    pub fn second_order(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let is_near =
            |(side, &x): (&Interval, &f64)| (side.clamp(x) - x).abs() <= NEAR * side.width().min(WIDEST_NEAR_SIDE);
        let expansion = match &self.anchor {
            Some(Anchor { x, multipliers, .. }) if region.sides().iter().zip(x).all(is_near) => {
                Expansion::Near { point: x, multipliers }
            }
            _ => Expansion::AtMidpoint,
        };
        prune::second_order(workspace, region, expansion)
    }

    pub fn convexity(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let Some((convex, anchor)) = self.convex.as_ref().zip(self.anchor.as_ref()) else {
            return Outcome::NotApplicable;
        };
        prune::convexity(workspace, region, convex, &anchor.x, &anchor.multipliers)
    }

    pub fn differences(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let Some(differences) = &self.differences else { return Outcome::NotApplicable };
        prune::differences(workspace, region, &mut self.propagation, differences)
    }

    pub fn growth(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        prune::growth(workspace, region, &mut self.propagation)
    }

    pub fn logarithms(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        prune::logarithms(workspace, region, &mut self.propagation)
    }

    pub fn asymptotic(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let gauges = self.gauges.get_or_init(|| Gauges::new(self.propagation.program()));
        prune::asymptotic(workspace, region, &mut self.propagation, gauges)
    }

    pub fn has_profile(&self) -> bool {
        self.profile.get_or_init(|| FitProfile::new(&self.propagation)).is_some()
    }

    pub fn profile(&mut self, workspace: &mut Workspace, region: &mut Region, work: u64) -> Outcome {
        let Some(Some(profile)) = self.profile.get_mut() else { return Outcome::NotApplicable };
        let gauges = self.gauges.get_or_init(|| Gauges::new(self.propagation.program()));
        profile.prune(workspace, region, &mut self.propagation, gauges, work)
    }

    pub fn shave(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        prune::shave(workspace, region, &mut self.propagation, &self.chosen)
    }

    pub fn relax(&mut self, workspace: &mut Workspace, region: &mut Region, rounds: usize) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.bound(workspace, region, &mut self.propagation, &mut self.warm.current, rounds)
    }

    pub fn probe(&mut self, workspace: &mut Workspace, region: &mut Region, variables: &[usize]) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.probe(workspace, region, &mut self.propagation, variables)
    }

    pub fn cut(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.cut(workspace, region, &mut self.propagation, &mut self.warm.current)
    }

    pub fn tighten(&mut self, workspace: &mut Workspace, region: &mut Region) -> Outcome {
        let Some(relaxation) = &mut self.relaxation else { return Outcome::NotApplicable };
        relaxation.tighten(workspace, region, &mut self.propagation, &self.chosen)
    }
}
