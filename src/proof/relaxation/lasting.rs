//! Cuts that outlast the box on which they were proven.
//!
//! **Theorem.** A [cut](super::cuts) that holds for some ranges and a cutoff also holds for narrower ranges and a lower
//! cutoff. So those of the first box serve all later ones.

use super::Linearized;
use super::cuts::Cut;
use crate::interval::Interval;
use crate::proof::ranges::CutId;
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
}

impl Linearized<'_> {
    /// Those that hold here.
    pub fn lasting_cuts(&self) -> &[Cut] {
        if self.pool.lasting.do_hold { &self.pool.lasting.cuts } else { &[] }
    }

    /// Makes one of them a cut of this region.
    pub fn recall(&mut self, index: usize) -> Option<CutId> {
        let cut = self.lasting_cuts().get(index)?.clone();
        Some(self.push(cut))
    }

    /// Adds a cut that can be proven for any ranges, and so need not narrow those of the others.
    pub(in crate::proof) fn keep_widely(&mut self, prove: impl FnOnce(&[Interval]) -> Option<Cut>) {
        if !self.pool.lasting.do_hold {
            self.keep([]);
        }
        let lasting = &mut self.pool.lasting;
        lasting.cuts.extend(prove(&lasting.ranges));
    }

    /// Adds cuts that hold here. From now on, all are used only within the present ranges.
    pub(in crate::proof) fn keep(&mut self, cuts: impl IntoIterator<Item = Cut>) {
        let lasting = &mut self.pool.lasting;
        if !lasting.do_hold {
            lasting.cuts.clear();
        }
        lasting.cuts.extend(cuts);
        lasting.ranges.clone_from(&self.pool.ranges);
        (lasting.cutoff, lasting.do_hold) = (self.propagated.cutoff.value(), true);
    }
}
