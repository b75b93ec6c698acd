//! What a finished search leaves to the question whether its result hangs on rounded data.

use super::snapshot::Summary;
use crate::search::worker::Context;
use crate::search::worker::rounding::unproven_hint;
use crate::search::{Cause, Outcome, Status};

/// What a search has seen that points to rounded data.
#[derive(Default)]
pub(in crate::search) struct Evidence {
    /// Exact arithmetic left a tiny residue of two numbers that nearly cancel.
    has_residue: bool,
    /// The [`unproven_hint`], in the variables as written.
    pub hint: Option<Vec<f64>>,
}

impl Evidence {
    pub fn of(context: &Context, summary: &Summary) -> Self {
        let hint = unproven_hint(&context.incumbent).and_then(|local| summary.near_point(context, &local));
        Self {
            has_residue: context.model.program.graph.has_residue() || summary.program().has_rounding_dust(),
            hint: hint.map(|near| near.values[..summary.written.bounds.len()].to_vec()),
        }
    }

    /// Looking costs several local searches, which most models need not pay.
    pub fn is_suspicious(&self, outcome: &Outcome) -> bool {
        match outcome.status {
            Status::Infeasible => true,
            _ if matches!(outcome.cause, Some(Cause::Resolution | Cause::UnprovenPoint)) => true,
            Status::Imprecise | Status::Optimal => self.has_residue || self.hint.is_some(),
            Status::Unbounded | Status::Limit => false,
        }
    }
}
