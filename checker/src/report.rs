//! What a certificate has established, for a person and for a program.

use std::fmt;

use num_traits::Zero;

use crate::arithmetic::{Interval, Literal};
use crate::model::{Model, Operation, Sense};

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
    fn is_infeasible(&self) -> bool {
        self.lower == f64::INFINITY || self.upper == f64::NEG_INFINITY
    }

    /// Only a feasible point gives the bound on its side.
    fn has_point(&self) -> bool {
        if self.model.sense == Sense::Minimize { self.upper < f64::INFINITY } else { self.lower > f64::NEG_INFINITY }
    }

    /// A model without an objective has the number 0 in its place.
    fn has_objective(&self) -> bool {
        let operation = &self.model.graph[self.model.objective].operation;
        !matches!(operation, Operation::Number(Literal(number)) if number.is_zero())
    }

    /// As `fjopt run` names it. It is `optimal` if `upper - lower <= eps * max(1, min(|lower|, |upper|))`.
    /// No rule proves a model `unbounded`.
    pub fn status(&self, eps: f64) -> &'static str {
        let Self { lower, upper, .. } = *self;
        let is_narrow = || {
            let allowed = Interval::point(eps) * lower.abs().min(upper.abs()).max(1.0);
            (Interval::point(upper) - lower).hi <= allowed.lo
        };
        if self.is_infeasible() {
            "infeasible"
        } else if lower.is_finite() && upper.is_finite() && eps.is_finite() && is_narrow() {
            "optimal"
        } else if self.is_unfinished {
            "limit"
        } else {
            "imprecise"
        }
    }

    /// One object with `status`, `sense`, `objective` and `solutions`, the least and the greatest number of feasible
    /// points. A number stands for the nearest binary64 value, and `null` for an infinity.
    pub fn json(&self, eps: f64) -> String {
        let number = |value: f64| if value.is_finite() { format!("{value:?}") } else { "null".to_owned() };
        let (status, lower, upper) = (self.status(eps), number(self.lower), number(self.upper));
        let sense = if self.model.sense == Sense::Minimize { "minimize" } else { "maximize" };
        let objective = format!(r#"{{"lower":{lower},"upper":{upper}}}"#);
        let (least, most) = (u8::from(self.has_point()), if self.is_infeasible() { "0" } else { "null" });
        format!(r#"{{"status":"{status}","sense":"{sense}","objective":{objective},"solutions":[{least},{most}]}}"#)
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
        if self.is_infeasible() {
            return write!(out, "no point is feasible");
        }
        if !self.has_objective() {
            return out.write_str(if self.has_point() {
                "at least one solution exists; the certificate does not prove how many there are"
            } else {
                "the certificate proves neither that a solution exists nor that none does"
            });
        }
        let optimum = if self.model.sense == Sense::Minimize { "minimum" } else { "maximum" };
        let (lower, upper) = (outward(self.lower, f64::next_down), outward(self.upper, f64::next_up));
        write!(out, "the global {optimum} lies in [{lower:?}, {upper:?}]")
    }
}
