//! The ways to prove a point near a guess, from the cheapest on.

use std::ops::ControlFlow;

use super::prover::{Prover, better};
use super::{bracket, degenerate};
use crate::proof::FeasiblePoint;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Quick,
    Thorough,
}

impl Prover {
    /// Looks for a proof near `x`.
    pub fn prove(&mut self, x: &[f64], effort: Effort) -> Option<FeasiblePoint> {
        if effort == Effort::Quick {
            return self.prove_quickly(x);
        }
        match self.try_all(x) {
            ControlFlow::Break(best) => best,
            ControlFlow::Continue(best) => better(best, degenerate::prove(self, x))
                .or_else(|| self.at_own_scale(x))
                .or_else(|| bracket::prove(self, x)),
        }
    }
}
