//! A rigorous global optimizer: it proves an interval that holds the optimum of a nonlinear model.
//!
//! Read a [`Model`] or make one with a [`ModelBuilder`], solve it with [`Options`], and read the [`Solution`].
//! A [`Solver`] adds parameters and saves. A [`Kernel`] encloses the values and gradients of a model on boxes, without
//! a search.
//!
//! ```
//! use fjopt::{Language, Model, Options, Status};
//!
//! let text = "var x; var y;
//!             minimize cost: x + y;
//!             subject to disk: x^2 + y^2 <= 2;";
//! let solution = Model::parse(text, Language::Ampl)?.solve(&Options::new());
//!
//! assert_eq!(solution.status(), Status::Optimal);
//! assert!(solution.lower() <= -2.0 && -2.0 <= solution.upper());
//! println!("x is in {:?}", solution.value("x"));
//! # Ok::<(), fjopt::Messages>(())
//! ```

#![warn(missing_docs)]

mod api;
mod certificate;
mod cli;
mod feasible;
mod guess;
mod interval;
mod ir;
mod kernel;
mod linalg;
mod problem;
mod proof;
mod prune;
mod read;
mod report;
mod search;
mod syntax;
#[cfg(test)]
mod testing;
mod write;

pub use api::{Error, Expression, Kernel, Model, ModelBuilder, Operand, Options, Progress, Relation, Solution, Solver};
#[doc(hidden)]
pub use cli::main as command_line;
pub use kernel::{Engine, HostInterval as Interval};
pub use problem::Sense;
pub use read::Language;
pub use report::Conflict;
pub use search::{Method, Status};
pub use syntax::Messages;

#[doc(hidden)]
pub mod embedded {
    pub use crate::api::embedded::*;
    pub use crate::cli::command;
}

/// Runs the examples in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
