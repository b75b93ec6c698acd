//! The flat problem that every language is read into, with its builder and its exact constants.

mod builder;
mod constants;
mod exponents;
mod flat;
mod places;
mod singular;
mod subproblem;
mod substitutions;
mod summary;

pub(crate) use builder::{Builder, DOUBTFUL_EXPONENT};
pub(crate) use constants::Constants;
pub use flat::Sense;
pub(crate) use flat::{
    Comparison, Constraint, Defined, Expr, ExprId, Exprs, NlHeader, Objective, Problem, Sign, Variable,
};
pub(crate) use places::Places;
pub(crate) use substitutions::{ObjectiveVariable, Substitutions};
pub(crate) use summary::Summary;
