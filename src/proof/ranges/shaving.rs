//! Shaving with constructive disjunction (3BCID, Trombettoni and Chabert 2007).
//!
//! **Theorem.** If slices cover a side, each point lies in one of them. So the hull of the ranges that
//! [propagation](super::propagation) leaves on each slice holds for the whole box.

use super::{Deduction, Propagated};
use crate::interval::{Interval, extend_hull};
use crate::kernel::Propagator;
use crate::linalg::refill;
use crate::proof::tree::Verdict;
use crate::proof::tree::region::exclude_unless;

#[derive(Clone, Default)]
pub(crate) struct Shaving {
    start: Vec<Interval>,
    hull: Vec<Interval>,
    /// Where the slices of the latest side meet.
    points: Vec<f64>,
}

impl Shaving {
    /// Cuts the side of each of the `variables` into so many equal `slices`.
    pub fn shave(&mut self, mut propagated: Propagated, variables: &[usize], slices: usize) -> Verdict {
        let propagation = &mut *propagated.propagation;
        propagation.other_work += (2 * variables.len() * slices * propagation.ranges().len()) as u64;
        // Kernels take the range of any other node, such as a constant exponent, to be whole.
        let mut variables = variables.iter().filter(|&&index| index < propagated.region.sides.len());
        variables.try_for_each(|&index| {
            self.points.clear();
            let verdict = self.shave_side(&mut propagation.kernel, index, slices);
            if propagation.is_traced() && !self.points.is_empty() && self.hull != self.start {
                propagation.record(|| Deduction::Shaving(index, self.points.clone()));
            }
            verdict
        })?;
        propagated.sweep()
    }

    fn shave_side(&mut self, kernel: &mut Propagator, index: usize, slices: usize) -> Verdict {
        let side = kernel.ranges()[index];
        if !side.width().is_finite() || side.is_point() || slices == 0 {
            return Ok(());
        }
        self.start.clear();
        self.start.extend_from_slice(kernel.ranges());
        refill(&mut self.hull, self.start.len(), Interval::EMPTY);
        let mut from = side.lo();
        for slice in 1..=slices {
            // Each slice starts where the last one ended, and the last one ends with the side.
            let to = if slice == slices { side.hi() } else { side.clamp(from + side.width() / slices as f64) };
            kernel.restore(&self.start);
            if kernel.narrow(index, Interval::new(from, to)) && kernel.sweep() {
                extend_hull(&mut self.hull, kernel.ranges());
            }
            self.points.extend((slice < slices).then_some(to));
            from = to;
        }
        let has_points = !self.hull[index].is_empty();
        kernel.restore(if has_points { &self.hull } else { &self.start });
        exclude_unless(has_points)
    }
}
