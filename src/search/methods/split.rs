//! Where to cut a side.

use crate::interval::Interval;
use crate::proof::{Gap, Region};

/// Beyond this size a side is not worth cutting: squares overflow.
const FAR: f64 = 1e150;
/// Rounding errors swamp the parts of a side with a smaller relative width, or a smaller width.
const LEAST_RELATIVE_WIDTH: f64 = 1e-14;
const LEAST_WIDTH: f64 = 1e-300;
/// A side whose ends differ by more than this factor is cut geometrically.
const MANY_ORDERS: f64 = 1e5;
/// An unbounded side is cut at the square of its near end, and at least this many times as far out.
const LEAST_LEAP: f64 = 16.0;
/// From 2^52 on, binary64 has no number between two integers.
const HALVES_END: f64 = (1u64 << 52) as f64;

pub(in crate::search) fn can_split(side: Interval) -> bool {
    side.mig() < FAR && side.width() > (LEAST_RELATIVE_WIDTH * side.mag().min(f64::MAX)).max(LEAST_WIDTH)
}

/// A point that takes an order of magnitude or more off a side that spans many. `None` for other sides.
pub(in crate::search) fn geometric_point(side: Interval) -> Option<f64> {
    let (near, far) = (side.mig().max(1.0), side.mag());
    let sign = if side.hi() >= -side.lo() { 1.0 } else { -1.0 };
    match far / near {
        ..=MANY_ORDERS => None,
        _ if side.lo() < 0.0 && side.hi() > 0.0 => Some(0.0),
        f64::INFINITY => Some(sign * near * near.max(LEAST_LEAP)),
        _ => Some(sign * near.sqrt() * far.sqrt()),
    }
}

/// The region's gap, if it still lies inside its side.
pub(in crate::search) fn usable_gap(region: &Region) -> Option<Gap> {
    region.gap().filter(|gap| {
        let side = region.sides()[gap.index];
        side.lo() < gap.to && gap.from < side.hi() && can_split(side)
    })
}

/// Whether a split leaves each integer of a side in exactly one of two parts.
pub(in crate::search) fn can_part_integers(side: Interval) -> bool {
    side.width() >= 1.0 && side.mag() < HALVES_END
}

/// A point near `value` that parts two integers of the side, where binary64 has one.
pub(in crate::search) fn between_integers(side: Interval, value: f64) -> f64 {
    let below = value.floor().min(side.hi().floor() - 1.0).max(side.lo().ceil());
    if below.abs() < HALVES_END { below + 0.5 } else { value }
}
