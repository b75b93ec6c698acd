//! Cuts that outlast the box on which they were proven.
//!
//! **Theorem.** A [cut](super::cuts) that holds for some ranges and a cutoff also holds for narrower ranges and a lower
//! cutoff. So those of the first box serve all later ones.

use super::cut::Cut;
use crate::interval::Interval;
use crate::proof::tree::Cutoff;

#[derive(Clone, Default)]
pub(in crate::proof) struct LastingCuts {
    cuts: Vec<Cut>,
    /// They all hold for these.
    ranges: Vec<Interval>,
    cutoff: f64,
    /// Whether they hold on the region at hand.
    do_hold: bool,
}

impl LastingCuts {
    /// Turns to another region.
    pub fn enter(&mut self, ranges: &[Interval], cutoff: Cutoff) {
        self.do_hold = !self.ranges.is_empty()
            && cutoff.value() <= self.cutoff
            && ranges.iter().zip(&self.ranges).all(|(new, &old)| new.is_subset(old));
    }

    /// Those that hold on the region at hand.
    pub fn holding(&self) -> &[Cut] {
        if self.do_hold { &self.cuts } else { &[] }
    }

    /// Adds cuts that hold for the `ranges` and the `cutoff` of the region at hand. From now on, all are used only
    /// within those.
    pub fn keep(&mut self, cuts: impl IntoIterator<Item = Cut>, ranges: &[Interval], cutoff: Cutoff) {
        if !self.do_hold {
            self.cuts.clear();
        }
        self.cuts.extend(cuts);
        ranges.clone_into(&mut self.ranges);
        (self.cutoff, self.do_hold) = (cutoff.value(), true);
    }

    /// Adds a cut that can be proven for any ranges, and so need not narrow those of the others.
    pub fn keep_widely(&mut self, prove: impl FnOnce(&[Interval]) -> Option<Cut>, ranges: &[Interval], cutoff: Cutoff) {
        if !self.do_hold {
            self.keep([], ranges, cutoff);
        }
        self.cuts.extend(prove(&self.ranges));
    }
}
