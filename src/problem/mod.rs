//! The flat problem that every language is read into, with its builder and its exact constants.

mod builder;
mod constants;
mod exponents;
mod expr;
mod flat;
mod places;
mod singular;
mod subproblem;
mod substitutions;
mod summary;

pub(crate) use builder::{Builder, DOUBTFUL_EXPONENT};
pub(crate) use constants::Constants;
pub(crate) use expr::{Comparison, Expr, ExprId, Exprs, Sign};
pub use flat::Sense;
pub(crate) use flat::{
    Constraint, Defined, NlHeader, Objective, ObjectiveVariable, Places, Problem, Substitutions, Variable,
};
pub(crate) use summary::Summary;
