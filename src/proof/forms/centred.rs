//! **Theorem** (mean value). If g is smooth on a box X and c is in X, then g(X) lies in g(c) + g'(X) (X - c).

use super::Smooth;
use crate::interval::Interval;
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{Cutoff, Verdict};

/// Tests that form of each row against its limits, and bounds the objective by it.
pub(crate) fn centred_forms(smooth: Smooth, cutoff: Cutoff) -> Verdict {
    let Smooth { region, on_box, centre, .. } = smooth;
    let at_centre = centre.place(region, None);
    let form = |function: usize| -> Interval {
        let changes = on_box.gradient(function).map(|(i, slope)| slope * (region.sides[i] - at_centre.sides()[i]));
        changes.fold(at_centre.value(function), |sum, change| sum + change)
    };
    for (row, (limits, value)) in on_box.rows().enumerate() {
        exclude_unless(limits.is_slack(value) || !limits.outer.meet(form(1 + row)).is_empty())?;
    }
    let lower = form(0).lo();
    region.raise(lower, cutoff)
}
