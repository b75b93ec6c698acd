//! The guesses that paid on one box, in their order. A certificate is made of them, and no result here depends on them.

use rustc_hash::FxHashMap;

use super::Limit;
use crate::interval::Rational;
use crate::proof::tree::End;

/// The position of a cut in its pool.
pub(crate) type CutId = usize;

/// A step, as far as a checker needs it to take the same step. Nodes are named by their places.
#[derive(Clone, Debug)]
pub(crate) enum Deduction {
    Sweeps(u64),
    /// The points between the slices.
    Shaving(usize, Vec<f64>),
    /// The cuts of a box are numbered in the order in which they come.
    Cut(usize, Reason),
    Bound(Aim, Vec<(usize, Multiplier)>),
    SealedLeaks,
    LeadingOrders(usize, Limit),
}

/// Why a cut holds on a node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason {
    Range,
    Corner([f64; 2]),
    /// The line bounds the node at the `end`, and touches it `at` two points.
    Line {
        end: End,
        slope: f64,
        at: [f64; 2],
    },
    Secant {
        end: End,
        slope: f64,
        at: [f64; 2],
    },
    /// The factors of a maximum and of its operands.
    Maximum([f64; 3]),
    Branch,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Aim {
    Objective,
    Refutation,
    End(usize, End),
}

#[derive(Clone, Debug)]
pub(crate) enum Multiplier {
    Rounded(f64),
    Exact(Rational),
}

#[derive(Clone, Default)]
pub(in crate::proof) struct Trace {
    pub deductions: Vec<Deduction>,
    /// For the cuts of the pool, each with its number once it is used.
    reasons: FxHashMap<CutId, (usize, Reason, Option<usize>)>,
    used_cuts: usize,
    /// Those of the latest bound.
    pub multipliers: Vec<(CutId, Multiplier)>,
}

impl Trace {
    pub fn explain(&mut self, cut: CutId, place: usize, reason: Reason) {
        self.reasons.insert(cut, (place, reason, None));
    }

    /// Records the latest bound, after those of its cuts that are new.
    pub fn record_bound(&mut self, aim: Aim) {
        let mut numbered = Vec::new();
        for (cut, multiplier) in self.multipliers.drain(..) {
            let Some((place, reason, number)) = self.reasons.get_mut(&cut) else { continue };
            let number = number.get_or_insert_with(|| {
                self.deductions.push(Deduction::Cut(*place, *reason));
                self.used_cuts += 1;
                self.used_cuts - 1
            });
            numbered.push((*number, multiplier));
        }
        self.deductions.push(Deduction::Bound(aim, numbered));
    }

    /// Ends a box.
    pub fn take(&mut self) -> Vec<Deduction> {
        self.reasons.clear();
        self.used_cuts = 0;
        std::mem::take(&mut self.deductions)
    }
}
