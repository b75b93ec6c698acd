//! The pruners. Each asks [`crate::guess`], and hands that to [`crate::proof`].
//!
//! Only a proof can change a region, so whatever a pruner does or leaves out is sound.

mod convexity;
mod fritz_john;
mod known;
mod log;
mod logarithms;
mod profile;
mod propagation;
mod relaxation;
mod second_order;
mod semidefinite;
mod simple;
mod step;
#[cfg(test)]
mod tests;
mod workspace;

pub(crate) use convexity::convexity;
pub(crate) use fritz_john::{Variant, fritz_john, fritz_john_where_it_pays, holds_one_minimizer, stationarity};
pub(crate) use known::KnownSolution;
pub(crate) use log::{StepLog, StepStats, Tile};
pub(crate) use logarithms::logarithms;
pub(crate) use profile::FitProfile;
pub(crate) use propagation::{asymptotic, differences, growth, propagate, shave};
pub(crate) use relaxation::Relaxation;
pub(crate) use second_order::{Expansion, second_order};
pub(crate) use semidefinite::semidefinite;
pub(crate) use simple::{
    centred_forms, concavity, cutoff, exact_feasibility, feasibility, geometric, monotonicity, newton,
};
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
