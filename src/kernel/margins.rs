//! Tells whether a sweep has refuted a choice of the integers only by a margin of rounding size. It is an estimate, and
//! changes no range.
//!
//! A narrow margin against the cutoff or against a face of the box says nothing about the data. So it counts only if it
//! comes up again when the integers alone are propagated.

use std::sync::Arc;

use super::interpreter;
use super::tape::{Instruction, Op};
use crate::interval::Interval;

/// A margin is of rounding size up to this share of the operands, or of 1. That covers data typed to ten digits.
const ROUNDING: f64 = 1e-9;
/// However large an integer is, a wider margin is no rounding.
const WIDEST_MARGIN: f64 = 1e-4;
/// The sweeps in which the integers alone have to show the margin, and no wider one.
const SWEEPS: usize = 12;

/// From the best case to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Finding {
    Met,
    MissedNarrowly,
    Refuted,
}

#[derive(Clone)]
pub(super) struct Watch {
    /// The ranges that the model alone gives.
    initial: Arc<[Interval]>,
    /// The ranges before the latest sweep.
    pub before: Vec<Interval>,
    pub has_seen_one: bool,
}

/// The integer that a range misses by no more than rounding.
#[inline]
pub(super) fn lost_integer(range: Interval) -> Option<f64> {
    let is_lost = |end: f64, integer: f64| {
        end != integer && (end - integer).abs() <= (ROUNDING * integer.abs().max(1.0)).min(WIDEST_MARGIN)
    };
    let ends = [(range.lo(), range.lo().floor()), (range.hi(), range.hi().ceil())];
    ends.into_iter().find(|&(end, integer)| is_lost(end, integer)).map(|(_, integer)| integer)
}

impl Watch {
    pub fn new(initial: Vec<Interval>) -> Self {
        Self { initial: initial.into(), before: Vec::new(), has_seen_one: false }
    }

    /// Looks into the latest sweep, which has failed or has lost the `supposed` value at a place. `integers` are the
    /// places of the integer nodes, and `slots` give the constants.
    #[cold]
    pub fn review(
        &mut self,
        tape: &[Instruction],
        integers: &[usize],
        slots: &[Interval],
        supposed: Option<(usize, f64)>,
    ) {
        if self.has_seen_one {
            return;
        }
        if let Some((place, value)) = supposed {
            self.before[place] = Interval::point(value);
        }
        let (mut slots, count) = (slots.to_vec(), self.before.len());
        slots[..count].copy_from_slice(&self.before);
        if tolerant_sweep(tape, &[], &mut slots) == Finding::Refuted {
            return;
        }
        slots[..count].copy_from_slice(&self.initial);
        integers.iter().for_each(|&place| slots[place] = self.before[place]);
        let mut worst = Finding::Met;
        for _ in 0..SWEEPS {
            worst = worst.max(tolerant_sweep(tape, integers, &mut slots));
            if worst == Finding::Refuted {
                return;
            }
        }
        self.has_seen_one = worst == Finding::MissedNarrowly;
    }
}

/// A sweep that passes over each intersection which is empty only by rounding.
fn tolerant_sweep(tape: &[Instruction], integers: &[usize], slots: &mut [Interval]) -> Finding {
    let mut finding = Finding::Met;
    for instruction in tape {
        let (out, old) = (instruction.out as usize, slots[instruction.out as usize]);
        if interpreter::step(instruction, slots) {
            continue;
        }
        let [a, b] = [instruction.a, instruction.b].map(|slot| slots[slot as usize]);
        let operands = if matches!(instruction.op, Op::Add | Op::Sub) { a.mig().max(b.mig()) } else { 0.0 };
        slots[out] = with_margin(old, operands);
        if !interpreter::step(instruction, slots) {
            return Finding::Refuted;
        }
        (slots[out], finding) = (old, Finding::MissedNarrowly);
    }
    for &place in integers {
        let lost = lost_integer(slots[place]);
        slots[place] = lost.map_or(slots[place], |lost| slots[place].hull(Interval::point(lost))).integers();
        if slots[place].is_empty() {
            return Finding::Refuted;
        }
        if lost.is_some() {
            finding = Finding::MissedNarrowly;
        }
    }
    finding
}

/// The range with a margin at each end, for a result of operands of this size.
fn with_margin(range: Interval, operands: f64) -> Interval {
    let widened = |end: f64| Interval::new(-ROUNDING, ROUNDING) * end.abs().max(operands).max(1.0) + end;
    [range.lo(), range.hi()].into_iter().filter(|end| end.is_finite()).map(widened).fold(range, Interval::hull)
}
