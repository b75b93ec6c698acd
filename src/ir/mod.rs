//! One hash-consed SSA graph for the objective and all constraints, and transformations of it.

mod derive;
mod extended;
mod graph;
mod journal;
mod lattice;
mod listing;
mod lower;
mod multiples;
mod node;
mod note;
mod polynomial;
mod precise;
mod presolve;
mod program;
mod residue;
mod restore;
mod rewrite;
mod separable;
mod simplify;
mod verbatim;

pub(crate) use derive::Derivatives;
pub(crate) use extended::ExtendedValues;
pub(crate) use graph::Graph;
pub(crate) use lattice::{Integrality, Lattice};
pub(crate) use lower::{Lowered, lower, lower_verbatim};
pub(crate) use node::{Id, Node, Origin, Term};
pub(crate) use note::{Note, Rebuilt};
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use presolve::{Purpose, may_have_symmetries, presolve, without_symmetries};
pub(crate) use program::{Domain, Limits, Program, Range, Row};
pub(crate) use separable::Separable;
