//! Notices constants that are what is left of two numbers which nearly cancel. That is a sign of rounded data.

use super::{Graph, Id, Program};
use crate::interval::Function;
use crate::linalg::power_of_two;

/// A sum is a residue if it is below this share of its terms.
const NEARLY_ZERO: f64 = 1e-8;
/// What binary64 arithmetic leaves of terms that cancel is tiny, and has only a few significant bits.
const MOST_DUST: f64 = 1e-9;
const MOST_DUST_BITS: u32 = 5;

pub(super) fn is_residue(sum: f64, term: f64) -> bool {
    sum != 0.0 && sum.abs() < NEARLY_ZERO * term.abs()
}

impl Graph {
    /// Remembers that the constant `sum` has the constant `term` in it, if it is a residue.
    pub(super) fn note_sum(&mut self, sum: Id, term: Id) {
        let size = self.enclosure(term).mag();
        if is_residue(self.enclosure(sum).mig(), size) {
            self.residues.insert(sum, size);
        }
    }

    /// Remembers if rounding a limit inward has left out an integer that it all but admitted.
    pub(super) fn note_lost_integer(&mut self, limit: Id, rounded: Id) {
        let step = self.sub(rounded, limit);
        let size = self.call(Function::Abs, step);
        let miss = self.sub(Id::ONE, size);
        self.note_sum(miss, limit);
    }

    pub fn has_residue(&self) -> bool {
        !self.residues.is_empty()
    }

    /// If a constant looks like the residue of a sum that a modelling system worked out in binary64, the size of
    /// the terms. Its lowest bit is their last place.
    fn size_behind_dust(&self, constant: Id) -> Option<f64> {
        let value = Some(self.enclosure(constant)).filter(|value| value.is_point())?.mag();
        let bits = f64::MANTISSA_DIGITS - value.to_bits().trailing_zeros().min(f64::MANTISSA_DIGITS - 1);
        let last_place = power_of_two(value) / f64::from(1 << (bits.min(MOST_DUST_BITS) - 1));
        let is_dust = value.is_normal() && value <= MOST_DUST && bits <= MOST_DUST_BITS;
        is_dust.then_some(last_place / f64::EPSILON)
    }

    /// The size of the numbers that a constant is the residue of, or 0.
    pub fn size_before_cancelling(&self, constant: Id) -> f64 {
        self.residues.get(&constant).copied().or_else(|| self.size_behind_dust(constant)).unwrap_or(0.0)
    }
}

impl Program {
    /// Whether a row has a weight or a limit that was a residue before the model was written.
    pub fn has_rounding_dust(&self) -> bool {
        self.rows.iter().any(|row| {
            let weights = self.graph.terms(row.node).into_iter().map(|term| term.weight);
            let mut constants = weights.chain(row.range.lower).chain(row.range.upper);
            constants.any(|constant| self.graph.size_behind_dust(constant).is_some())
        })
    }
}
