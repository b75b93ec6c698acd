//! Necessary conditions for a minimizer, and a sufficient one.

pub(super) mod active;
pub(super) mod concavity;
pub(super) mod fritz_john;
pub(super) mod monotonicity;
pub(super) mod multipliers;
pub(super) mod stationarity;
pub(super) mod stationary;
pub(super) mod unique;

pub(crate) use active::{ActiveSet, Conditions};
pub(crate) use concavity::concavity;
pub(crate) use fritz_john::Jacobian;
pub(crate) use monotonicity::monotonicity;
pub(crate) use multipliers::Estimate;
pub(crate) use stationarity::Stationarity;
pub(crate) use stationary::newton_on_gradient;
pub(crate) use unique::{UniquenessGuess, holds_one_minimizer};
