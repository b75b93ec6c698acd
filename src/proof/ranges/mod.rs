//! Theorems that narrow the ranges of the graph's nodes. They hold at every point, and need no smoothness.

pub(super) mod asymptotic;
pub(super) mod differences;
pub(super) mod growth;
mod limit;
pub(super) mod logarithms;
pub(super) mod profile;
pub(super) mod propagation;
pub(super) mod shaving;
pub(super) mod trace;

pub(crate) use asymptotic::{Gauge, SeriesEffort, asymptotic, leading_orders};
pub(crate) use differences::{DifferenceEffort, Differences};
pub(crate) use growth::{GrowthEffort, growth};
pub(crate) use limit::Limit;
pub(crate) use logarithms::{Column, Fact, Logarithms};
pub(crate) use profile::{Anchor, Chart, Expanded, Profile, Residual, ResidualGuess};
pub(crate) use propagation::{Propagated, Propagation, Sweeps};
pub(crate) use shaving::Shaving;
pub(crate) use trace::{Aim, CutId, Deduction, Multiplier, Reason};
