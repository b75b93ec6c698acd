//! Floating-point work that proposes: points, multipliers, preconditioners, shifts, cuts, balls and scores.
//!
//! Nothing here can shrink a box or prove a point. What [`crate::proof`] takes from here it checks, so a fault or a bad
//! setting in this module costs time and never a result. Each method has its settings at the top of its file.

mod convexify;
mod dive;
mod effort;
mod factor;
mod gauges;
mod interior_point;
mod least_squares;
mod logarithms;
mod multipliers;
mod normal_equations;
mod preconditioner;
mod projection;
mod pseudocosts;
mod refinement;
mod relaxation;
mod repair;
mod rounded;
mod semidefinite;
mod shortest_steps;
mod simplex;
mod smear;
mod starts;
#[cfg(test)]
mod tests;

pub(crate) use convexify::{Convexifier, square_weight};
pub(crate) use dive::Dive;
pub(crate) use effort::{
    CURVATURE_RADII, DIFFERENCES, GROWTH, LEAST_T_FOR_ORDERS, NORMALIZATION_WEIGHT, PRESOLVE_WORK_PER_NODE, SERIES,
    SLICES, UNIQUENESS, sweeps,
};
pub(crate) use gauges::Gauges;
pub(crate) use interior_point::{Accuracy, InteriorPoint, LocalSolution, Start};
pub(crate) use least_squares::least_squares;
pub(crate) use logarithms::{LogProgram, Proposal};
pub(crate) use multipliers::Multipliers;
pub(crate) use preconditioner::MidpointInverse;
pub(crate) use projection::{Projection, ThinRows, is_thin_range, snap_to_bounds};
pub(crate) use pseudocosts::{Candidate, PseudoCosts};
pub(crate) use refinement::refined;
pub(crate) use relaxation::{LinearProgram, WarmStart};
pub(crate) use repair::repair_cuts;
pub(crate) use rounded::{RoundedPoint, rounding_errors};
pub(crate) use semidefinite::{Estimates, Semidefinite, uniform_shifts};
pub(crate) use shortest_steps::{ShortestSteps, hold_crowded};
pub(crate) use simplex::Ending;
pub(crate) use smear::smear_scores;
pub(crate) use starts::{far_start, first_start, hold_integers, random_start};

/// Guesses take these for infinity and for 0, so that their products and quotients stay finite.
const HUGE: f64 = 1e100;
const TINY: f64 = 1e-300;

/// A vertex puts a variable at an integer if it is this near. That steers the search, and proves nothing.
const NEAR_INTEGER: f64 = 1e-6;

pub(crate) fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > NEAR_INTEGER
}
