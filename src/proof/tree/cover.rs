//! A box that holds all that the waiting nodes of a search do.
//!
//! **Theorem.** The first box, as any theorems have left it, keeps what the search has to keep. So it may take the place
//! of all its descendants, and the search may start again from it.
//!
//! **Theorem.** Let a box hold some nodes, and cut it down only by theorems that keep every point. It then still holds
//! each feasible point of the nodes that is not above the cutoff, so they may be cut down to it. A theorem about
//! minimizers could keep another one than the nodes have kept.

use std::ops::{Deref, DerefMut};

use super::region::{Keeps, Region, Verdict};
use crate::interval::{Interval, hull_of};

pub(crate) struct Cover(pub(super) Region);

impl Cover {
    /// The hull of the `boxes`, without a bound. `None` if there are none.
    pub(super) fn around<'a>(boxes: impl Iterator<Item = &'a [Interval]>) -> Option<Self> {
        Some(Self(Region { keeps: Keeps::EveryPoint, ..Region::of(hull_of(boxes)?) }))
    }
}

impl Region {
    /// A copy of a first box. `None` for a part of a split.
    pub fn as_cover(&self) -> Option<Cover> {
        (self.depth == 0).then(|| Cover(self.copy()))
    }

    /// The second theorem. It does nothing with a cover that may have lost other points.
    pub fn cut_down_to(&mut self, Cover(cover): &Cover) -> Verdict {
        if cover.keeps != Keeps::EveryPoint {
            return Ok(());
        }
        cover.sides.iter().enumerate().try_for_each(|(index, &side)| self.narrow(index, side))
    }
}

impl Clone for Cover {
    fn clone(&self) -> Self {
        Self(self.0.copy())
    }
}

impl Deref for Cover {
    type Target = Region;
    fn deref(&self) -> &Region {
        &self.0
    }
}

impl DerefMut for Cover {
    fn deref_mut(&mut self) -> &mut Region {
        &mut self.0
    }
}
