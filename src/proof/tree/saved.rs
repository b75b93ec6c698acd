//! What another search has proven. Nothing here is checked again: a save is trusted, as the memory of a run is.
//!
//! **Theorem.** Let a box hold some regions. Cut it down only by theorems that hold at every point, and not by those
//! about minimizers. It then still holds each feasible point of the regions that is not above the cutoff, so they may be
//! cut down to it. A theorem about minimizers could keep another one than the regions have kept.

use super::{Region, Verdict};
use crate::interval::Interval;

impl Region {
    /// `None` if a side is empty or the bound is no number.
    pub fn from_save(sides: Vec<Interval>, lower: f64, depth: u32) -> Option<Self> {
        let is_valid = !lower.is_nan() && sides.iter().all(|side| !side.is_empty());
        is_valid.then(|| Self { lower, depth, ..Self::of(sides) })
    }

    /// A first box without a bound, which holds all the `boxes`. `None` if there are none.
    pub fn around<'a>(boxes: impl IntoIterator<Item = &'a [Interval]>) -> Option<Self> {
        let mut boxes = boxes.into_iter();
        let mut hull = boxes.next()?.to_vec();
        for sides in boxes {
            hull.iter_mut().zip(sides).for_each(|(hull, &side)| *hull = hull.hull(side));
        }
        Some(Self::of(hull))
    }

    /// `first` has to be the box of the theorem.
    pub fn cut_down_to(&mut self, first: &Self) -> Verdict {
        first.sides.iter().enumerate().try_for_each(|(index, &side)| self.narrow(index, side))
    }
}
