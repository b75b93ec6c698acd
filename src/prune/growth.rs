//! Bounds on free variables, where the leading powers of a sum outgrow its other terms.

use super::propagation::with_ranges;
use super::pruner::{Pruner, Shared, Spec, Stage};
use super::{Outcome, Workspace};
use crate::guess::GROWTH;
use crate::proof::{self, Region};

pub(super) const SPEC: Spec = Spec::new("growth", [140, 100, 60]).running(Stage::Round, |_| Some(Box::new(Growth)));

#[derive(Clone)]
struct Growth;

impl Pruner for Growth {
    fn applies_to(&self, region: &Region, _: &Shared) -> bool {
        !region.is_bounded()
    }

    fn propose(&mut self, workspace: &mut Workspace, region: &mut Region, shared: &mut Shared) -> Outcome {
        with_ranges(workspace, region, &mut shared.propagation, |_, propagated| proof::growth(propagated, GROWTH))
    }
}
