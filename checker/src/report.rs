//! What a certificate has established, for a person and for a program.

use std::fmt;

use crate::arithmetic::Interval;
use crate::model::{Model, Sense};

/// The optimum of the model is proven to lie from `lower` to `upper`. They are the same infinity if no point is
/// feasible.
#[derive(Clone, Debug)]
pub struct Verified {
    /// The model that was checked. If one was expected, it has the names of that.
    pub model: Model,
    /// It may be infinite.
    pub lower: f64,
    /// It may be infinite.
    pub upper: f64,
    /// Whether a box that was never opened decides the bound.
    pub(crate) is_unfinished: bool,
}

impl Verified {
    /// As `fjopt run` names it. It is `optimal` if `upper - lower <= eps * max(1, min(|lower|, |upper|))`.
    /// No rule proves a model `unbounded`.
    pub fn status(&self, eps: f64) -> &'static str {
        let Self { lower, upper, .. } = *self;
        let is_narrow = || {
            let allowed = Interval::point(eps) * lower.abs().min(upper.abs()).max(1.0);
            (Interval::point(upper) - lower).hi <= allowed.lo
        };
        match (lower, upper) {
            (f64::INFINITY, _) | (_, f64::NEG_INFINITY) => "infeasible",
            _ if lower.is_finite() && upper.is_finite() && eps.is_finite() && is_narrow() => "optimal",
            _ if self.is_unfinished => "limit",
            _ => "imprecise",
        }
    }

    /// One object with `status`, `sense` and `objective`. A number stands for the nearest binary64 value, and `null`
    /// for an infinity.
    pub fn json(&self, eps: f64) -> String {
        let number = |value: f64| if value.is_finite() { format!("{value:?}") } else { "null".to_owned() };
        let (status, lower, upper) = (self.status(eps), number(self.lower), number(self.upper));
        let sense = if self.model.sense == Sense::Minimize { "minimize" } else { "maximize" };
        format!(r#"{{"status":"{status}","sense":"{sense}","objective":{{"lower":{lower},"upper":{upper}}}}}"#)
    }
}

/// The shortest decimal of a number is nearer to it than its neighbours are. So that of a neighbour is a safe bound.
/// A small integer is its own decimal.
fn outward(bound: f64, neighbour: fn(f64) -> f64) -> f64 {
    if bound.fract() == 0.0 && bound.abs() < 1e15 { bound } else { neighbour(bound) }
}

/// A sentence whose decimals are rounded outward.
impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.lower == f64::INFINITY || self.upper == f64::NEG_INFINITY {
            return write!(out, "no point is feasible");
        }
        let optimum = if self.model.sense == Sense::Minimize { "minimum" } else { "maximum" };
        let (lower, upper) = (outward(self.lower, f64::next_down), outward(self.upper, f64::next_up));
        write!(out, "the global {optimum} lies in [{lower:?}, {upper:?}]")
    }
}
