//! Proofs that a box holds a feasible point, or at most one.

pub(super) mod restriction;
pub(super) mod roots;
pub(super) mod surjection;
pub(super) mod verifier;

pub(crate) use restriction::{Restriction, check_exactly};
pub(crate) use roots::holds_at_most_one_point;
pub(crate) use surjection::{Ball, LooseEquation};
pub(crate) use verifier::{Equation, FeasiblePoint, Target, UpperBound, Verifier};
