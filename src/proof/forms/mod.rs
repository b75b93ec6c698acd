//! Bounds from evaluating the program: natural, centred and Taylor forms, and convex underestimators.

pub(super) mod centred;
pub(super) mod convex;
pub(super) mod curvature;
pub(super) mod evaluation;
pub(super) mod lagrangian;
pub(super) mod natural;
pub(super) mod products;
pub(super) mod tangent;
pub(super) mod taylor;

pub(crate) use centred::centred_forms;
pub(crate) use convex::Quadratic;
pub(crate) use evaluation::{Evaluator, Smooth};
pub(crate) use natural::{bound_objective, check_feasibility};
pub(crate) use products::{Fact as QuadraticFact, Lifted, ProductBound, QuadraticProgram};
pub(crate) use tangent::ConvexObjective;
pub(crate) use taylor::{Square, Taylor};
