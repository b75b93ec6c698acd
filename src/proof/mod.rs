//! Every step that shrinks a box, raises a bound or proves a point. One theorem a file, or a folder.
//!
//! A theorem takes a box and a guess, and concludes in intervals. Any numbers in a guess are safe: bad ones give a
//! useless result, never a wrong one. An index or a length that does not fit the program may panic. Nothing here is
//! tuned, and nothing here imports code that guesses or searches.
//!
//! **The invariant.** A point is *feasible* if it meets the bounds and the rows, its integer variables are integers,
//! and the program is defined there. If the optimum is at most the [`Cutoff`], the regions that are left hold a global
//! minimizer, or points whose objectives tend to the infimum. With [`Ties::KeepAll`] they hold every global minimizer.
//!
//! The theorems that speak only of minimizers need a bounded, smooth box. Its feasible part is compact, so points in it
//! whose objectives tend to the infimum have a minimizer in it as a limit. They move only continuous variables, or
//! argue by whole steps. The others hold at every point of a box, and so need not know of integers.
//!
//! **The types** keep the invariant. Only this module can change a [`Region`], or make an [`Excluded`], a
//! [`FeasiblePoint`] or a [`Cutoff`]. A premise is a value that only its check can make: [`Smooth`] for derivatives,
//! [`Propagated`] for the ranges of the nodes. Each borrows its region, so it cannot be used for another one.
//!
//! **What the types leave to the search.** It makes all these values from one program. It drops a region only for an
//! `Excluded` of that region, or else counts its bound. It keeps every part of a split, takes a [`Stored`] region back
//! to its own [`Store`], and passes the right [`Ties`]. It reports no lower bound above a cutoff that went into it,
//! except by rounding up to the next value of the objective's [`Lattice`](crate::ir::Lattice). A second start drops the
//! waiting regions for a copy of the first box, which must hold them all. What it takes from a save is what a search of the
//! same program has proven.
//!
//! **What is trusted below.** The arithmetic of `interval` and `linalg`, the kernels, and the derivatives, presolve,
//! integrality and lattice of `ir`.
//!
//! *Work* is counted for the schedule, in units of roughly a nanosecond. No result depends on it.

mod active;
mod asymptotic;
mod centred;
mod concavity;
mod convex;
mod curvature;
mod cuts;
mod definite;
mod differences;
mod disjunction;
mod duality;
mod evaluation;
mod existence;
mod fritz_john;
mod gauss_seidel;
mod growth;
mod interval_lu;
mod lagrangian;
mod lasting;
mod lines;
mod logarithms;
mod monotonicity;
mod multipliers;
mod natural;
mod nodes;
mod outer;
mod probing;
mod products;
mod profile;
mod propagation;
mod region;
mod restriction;
mod roots;
mod saved;
mod shaving;
mod stationarity;
mod stationary;
mod store;
mod surjection;
mod tangent;
mod taylor;
#[cfg(test)]
mod tests;
mod trace;
mod unique;

pub(crate) use active::{ActiveSet, Conditions};
pub(crate) use asymptotic::{Gauge, Limit, SeriesEffort, asymptotic, leading_orders};
pub(crate) use centred::centred_forms;
pub(crate) use concavity::concavity;
pub(crate) use convex::Quadratic;
pub(crate) use cuts::{CurveSide, Cut, CutId, CutPool, Linearized};
pub(crate) use differences::{DifferenceEffort, Differences};
pub(crate) use disjunction::{Case, Disjunction};
pub(crate) use duality::ObjectiveBound;
pub(crate) use evaluation::{Evaluator, Smooth};
pub(crate) use existence::{Cutoff, Equation, FeasiblePoint, Target, UpperBound, Verifier};
pub(crate) use fritz_john::Jacobian;
pub(crate) use gauss_seidel::{NewtonGuess, NewtonSystem};
pub(crate) use growth::{GrowthEffort, growth};
pub(crate) use lines::{Contact, Curve, Graph as CurveGraph, Shape};
pub(crate) use logarithms::{Column, Fact, Logarithms};
pub(crate) use monotonicity::{Ties, monotonicity};
pub(crate) use multipliers::Estimate;
pub(crate) use natural::{bound_objective, check_feasibility};
pub(crate) use nodes::{Nodes, Operation};
pub(crate) use outer::ConvexFunctions;
pub(crate) use products::{Fact as QuadraticFact, Lifted, ProductBound, QuadraticProgram};
pub(crate) use profile::{Anchor, Chart, Expanded, Profile, Residual, ResidualGuess};
pub(crate) use propagation::{Propagated, Propagation, Sweeps};
pub(crate) use region::{End, Excluded, Gap, Region, Split, Verdict};
pub(crate) use restriction::{Restriction, check_exactly};
pub(crate) use roots::holds_at_most_one_point;
pub(crate) use shaving::Shaving;
pub(crate) use stationarity::Stationarity;
pub(crate) use stationary::newton_on_gradient;
pub(crate) use store::{Store, Stored};
pub(crate) use surjection::{Ball, LooseEquation};
pub(crate) use tangent::ConvexObjective;
pub(crate) use taylor::{Square, Taylor};
pub(crate) use trace::{Aim, Deduction, Multiplier, Reason};
pub(crate) use unique::{UniquenessGuess, holds_one_minimizer};
