//! How long the search waits for what may never come. All waits are in counted work.

use serde::{Deserialize, Serialize};

use super::goal::RelativeGap;
use super::incumbent::LOOKS_FEASIBLE;
use super::rounding::unproven_hint;
use super::thread::Context;
use crate::search::{Method, Tolerance};

/// A wait ends when the work has grown by this factor, and by one of the next three amounts.
const GROWTH: u64 = 3;
const LONG_WAIT: u64 = 3_000_000_000;
const MEDIUM_WAIT: u64 = 200_000_000;
const SHORT_WAIT: u64 = 10_000_000;
/// Within this relative gap a much better point is ruled out, and the rest is worth only a short wait.
const ROUGHLY_CLOSED: f64 = 1e-3;

/// The state of the search between two epochs.
#[derive(Clone, Copy)]
pub(in crate::search) struct Standing {
    /// The lowest bounds in the queues, and in the result lists.
    pub queued: f64,
    pub results: f64,
    pub work: u64,
}

/// The work at which a wait that is going on will end.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Wait(Option<u64>);

impl Wait {
    /// `length` is `None` while there is nothing to wait for.
    fn is_over(&mut self, work: u64, length: Option<u64>) -> bool {
        self.0 =
            length.map(|length| GROWTH.saturating_mul(work).saturating_add(length).min(self.0.unwrap_or(u64::MAX)));
        self.0.is_some_and(|end| work > end)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(in crate::search) struct Patience {
    for_relative_gap: Wait,
    for_gap: Wait,
    for_proof: Wait,
}

impl Patience {
    /// An optimum of 0 has no relative gap, and a small one may take far longer than `eps` did.
    pub fn gives_up_relative_gap(&mut self, context: &Context, standing: Standing) -> bool {
        let (incumbent, lower, upper) =
            (&context.incumbent, standing.queued.min(standing.results), context.incumbent.upper());
        let may_give_up = match incumbent.goal.relative {
            RelativeGap::Required(_) => (lower..=upper).contains(&0.0),
            RelativeGap::Wanted(_) | RelativeGap::Ignored => true,
        };
        let is_waiting = may_give_up && incumbent.goal.is_within_eps(lower, upper) && !incumbent.is_closed_by(lower);
        let length = if upper - lower <= ROUGHLY_CLOSED * incumbent.size() { SHORT_WAIT } else { LONG_WAIT };
        self.for_relative_gap.is_over(standing.work, is_waiting.then_some(length))
    }

    /// The gap cannot close if a box in the result list keeps it open, if the bound has reached a point that looks
    /// feasible and has no proof, or if it is down to rounding errors. A better proof still gets its chance.
    pub fn gives_up_gap(&mut self, context: &Context, Standing { queued, results, work }: Standing) -> bool {
        let (incumbent, goal) = (&context.incumbent, context.incumbent.goal);
        let hint = incumbent.best().local.as_ref().map(|local| (local.objective, local.violation));
        let has_reached_hint = hint.is_some_and(|(objective, violation)| {
            violation <= LOOKS_FEASIBLE && (goal.closing_bound(objective, None)..=objective).contains(&queued)
        });
        let needed = match goal.relative {
            RelativeGap::Required(_) => incumbent.closing_bound(),
            RelativeGap::Wanted(_) | RelativeGap::Ignored => goal.closing_bound(incumbent.upper(), None),
        };
        let is_blocked = results < needed
            || (has_reached_hint && !goal.is_within_eps(queued, incumbent.upper()))
            || (queued < needed && incumbent.is_near_rounding(queued));
        // No point can close a gap that has no lower end.
        let length =
            if results == f64::NEG_INFINITY && incumbent.upper().is_finite() { MEDIUM_WAIT } else { LONG_WAIT };
        self.for_gap.is_over(work, (context.settings.method == Method::Auto && is_blocked).then_some(length))
    }

    /// With redundant balances no proof will come. Where a tolerance may be used, the wait for one is short.
    pub fn gives_up_proof(&mut self, context: &Context, standing: Standing) -> bool {
        let is_waiting =
            context.settings.tolerance == Tolerance::WhereFragile && unproven_hint(&context.incumbent).is_some();
        self.for_proof.is_over(standing.work, is_waiting.then_some(SHORT_WAIT))
    }
}
