//! Ranges of quotients of differences, by the mean value theorem.

use super::propagation::with_ranges;
use super::pruner::{Budget, Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::DIFFERENCES;
use crate::proof::{Differences, Region};

pub(super) const SPEC: Spec = Spec::new("differences", [220, 160, 0])
    .with(Budget::of(0.2, 20.0))
    .running(Stage::Round, |model| Some(Box::new(Differences::of(&model.program, DIFFERENCES)?)));

impl Pruner for Differences {
    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        with_ranges(workspace, region, &mut shared.propagation, |_, propagated| self.narrow(propagated))
    }
}
