//! The pruners. Each asks [`crate::guess`], and hands that to [`crate::proof`].
//!
//! Only a proof can change a region, so whatever a pruner does or leaves out is sound.

mod asymptotic;
mod convexity;
mod differences;
mod fritz_john;
mod geometric;
mod growth;
mod known;
mod log;
mod logarithms;
mod newton;
mod profile;
mod propagation;
mod pruner;
mod relaxation;
mod second_order;
mod semidefinite;
mod simple;
mod step;
#[cfg(test)]
mod tests;
mod workspace;

pub(crate) use fritz_john::{Variant, fritz_john, holds_one_minimizer};
pub(crate) use geometric::monotonicity;
pub(crate) use known::KnownSolution;
pub(crate) use log::{StepLog, StepStats, Tile};
pub(crate) use newton::newton;
pub(crate) use propagation::{propagate, shave};
pub(crate) use pruner::{Anchor, Budget, Pruner, Shared, Stage};
pub(crate) use relaxation::Relaxation;
pub(crate) use semidefinite::semidefinite;
pub(crate) use simple::{centred_forms, concavity, cutoff, exact_feasibility, feasibility};
pub(crate) use step::Step;
pub(crate) use workspace::Workspace;

use crate::proof::{Excluded, Verdict};

/// What a pruner made of a region.
#[derive(Debug)]
#[must_use]
pub(crate) enum Outcome {
    /// A premise failed, or the pruner would not have paid. The region is unchanged.
    NotApplicable,
    /// The region may be smaller, or have a higher bound.
    Kept,
    Discarded(Excluded),
}

impl Outcome {
    pub fn is_discarded(&self) -> bool {
        matches!(self, Self::Discarded(_))
    }

    pub fn verdict(self) -> Verdict {
        if let Self::Discarded(proof) = self { Err(proof) } else { Ok(()) }
    }
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        verdict.map_or_else(Self::Discarded, |()| Self::Kept)
    }
}

/// `None` stands for a premise that failed.
impl From<Option<Verdict>> for Outcome {
    fn from(verdict: Option<Verdict>) -> Self {
        verdict.map_or(Self::NotApplicable, Self::from)
    }
}
