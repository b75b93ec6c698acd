//! The interval hull of boxes.

use super::Interval;

/// Widens `hull` so that it holds the box `sides` too.
#[inline]
pub(crate) fn extend_hull(hull: &mut [Interval], sides: &[Interval]) {
    hull.iter_mut().zip(sides).for_each(|(own, &other)| *own = own.hull(other));
}

/// `None` if there is no box.
pub(crate) fn hull_of<'a>(mut boxes: impl Iterator<Item = &'a [Interval]>) -> Option<Vec<Interval>> {
    let mut hull = boxes.next()?.to_vec();
    boxes.for_each(|sides| extend_hull(&mut hull, sides));
    Some(hull)
}
