//! Limits that keep the time and the memory of an expansion bounded.

use super::Result;
use crate::syntax::{Deadline, Diagnostic};

/// The most members in a set that is built or iterated over.
const MOST_MEMBERS: usize = 2_000_000;
/// A step is the evaluation of one operation.
const MOST_STEPS: usize = 100_000_000;
/// The steps that it costs to keep a member or a value, so that steps bound memory too.
const STEPS_TO_KEEP: usize = 20;
/// The steps that it costs to add an operation to the problem.
pub(super) const STEPS_TO_BUILD: usize = 8;
/// The most operations that may wait for a value, through all recursive definitions.
const MOST_DEPTH: usize = 50_000;

#[derive(Debug, Default)]
pub(super) struct Budget {
    steps: usize,
    depth: usize,
    pub deadline: Deadline,
}

impl Budget {
    /// The total is only compared with the limit, so it may stop at the largest `usize`.
    pub fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_add(steps);
    }

    pub fn keep(&mut self, items: usize) {
        self.spend(items.saturating_mul(STEPS_TO_KEEP));
    }

    pub fn is_spent(&self) -> bool {
        self.steps > MOST_STEPS || self.deadline.has_passed()
    }

    pub fn step(&mut self) -> Result<()> {
        self.spend(1);
        if self.steps > MOST_STEPS { Err(too_much_work()) } else { self.deadline.check() }
    }

    /// Takes a step one level down. Unless it fails, [`Self::leave`] must follow.
    pub fn enter(&mut self) -> Result<()> {
        self.step()?;
        if self.depth == MOST_DEPTH {
            return Err(too_deep());
        }
        self.depth += 1;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }
}

#[cold]
fn too_much_work() -> Diagnostic {
    Diagnostic::error("the model takes too much work to expand")
        .note(format!("the limit is {} million steps", MOST_STEPS / 1_000_000))
}

#[cold]
fn too_deep() -> Diagnostic {
    Diagnostic::error("this definition recurses too deeply").note(format!("the limit is {MOST_DEPTH} levels"))
}

#[cold]
pub(super) fn too_large() -> Diagnostic {
    Diagnostic::error("this set is too large")
        .note(format!("the limit is {} million members", MOST_MEMBERS / 1_000_000))
}

pub(super) fn check_size(members: usize) -> Result<()> {
    if members > MOST_MEMBERS { Err(too_large()) } else { Ok(()) }
}
