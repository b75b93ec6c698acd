//! Every step that shrinks a box, raises a bound or proves a point. One theorem a file, or a folder.
//!
//! A theorem takes a box and a guess, and concludes in intervals. Any numbers in a guess are safe: bad ones give a
//! useless result, never a wrong one. An index or a length that does not fit the program may panic. Nothing here is
//! tuned, and nothing here imports code that guesses or searches.
//!
//! **The invariant.** A point is *feasible* if it meets the bounds and the rows, its integer variables are integers,
//! and the program is defined there. If the optimum is at most the [`Cutoff`], the regions that are left hold a global
//! minimizer, or points whose objectives tend to the infimum. A region may ask for more, by what it [`Keeps`].
//!
//! The theorems that speak only of minimizers need a bounded, smooth box. Its feasible part is compact, so points in it
//! whose objectives tend to the infimum have a minimizer in it as a limit. They move only continuous variables, or
//! argue by whole steps. The others hold at every point of a box, and so need not know of integers.
//!
//! **The types** keep the invariant. Only this module can make, copy or change a [`Region`], or make an [`Excluded`], a
//! [`FeasiblePoint`], a [`Cutoff`] or a [`LowerBound`]. A premise is a value that only its check can make: [`Smooth`] for
//! derivatives, [`Propagated`] for the ranges of the nodes. Each borrows its region, so it cannot be used for another one.
//! The [`Frontier`] counts each [`Node`] until it is split, closed or excluded, and alone gives the lower bound.
//!
//! **What the types leave to the search.** It makes all these values from one program, and excludes a node only by an
//! `Excluded` of that node. It reads the bound from all its frontiers, with the lowest cutoff that it has used. The
//! [`Cover`] from which it starts again holds the waiting nodes of all of them. What it takes from a save is what a
//! search of the same program has proven.
//!
//! **The rooms.** Each imports only those before it: `tree`, `matrices`, `forms`, `ranges`, `relaxation`, `optimality`,
//! `existence`.
//!
//! **What is trusted below.** The arithmetic of `interval` and `linalg`, the kernels, and the derivatives, presolve,
//! integrality and lattice of `ir`.
//!
//! *Work* is counted for the schedule, in units of roughly a nanosecond. No result depends on it.

mod existence;
mod forms;
mod matrices;
mod optimality;
mod ranges;
mod relaxation;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use existence::*;
pub(crate) use forms::*;
pub(crate) use matrices::*;
pub(crate) use optimality::*;
pub(crate) use ranges::*;
pub(crate) use relaxation::*;
pub(crate) use tree::*;
