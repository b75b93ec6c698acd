//! **Premise.** The box is bounded and smooth, and no row reaches a limit on it.
//!
//! **Theorem.** At a minimizer that no bound holds along a continuous variable, the second derivative by it is at
//! least 0. So where that is negative all over the box, each minimizer lies on a bound of the variable.

use super::monotonicity::{face, reaches};
use crate::interval::Interval;
use crate::ir::Limits;
use crate::proof::forms::Smooth;
use crate::proof::forms::evaluation::Unconstrained;
use crate::proof::tree::{End, Gap, Region, Verdict};

pub(crate) fn concavity(unconstrained: Unconstrained) -> Verdict {
    let Smooth { region, mut on_box, scratch, .. } = unconstrained.into_smooth();
    let weights = scratch.objective_alone(&on_box.model);
    let hessian = on_box.hessian(weights);
    for (index, ..) in hessian.entries().filter(|&(i, j, entry)| i == j && entry.hi() < 0.0) {
        keep_bounds(region, index, &hessian.model().bounds[index])?;
    }
    Ok(())
}

/// Cuts the side of a continuous variable down to its parts on the bounds, and notes the gap between them.
pub(in crate::proof) fn keep_bounds(region: &mut Region, index: usize, bounds: &Limits) -> Verdict {
    if bounds.is_integer {
        return Ok(());
    }
    let side = region.sides[index];
    let on_bound = |end: End| face(side, bounds, end).filter(|_| reaches(bounds, side, end));
    let [low, high] = End::BOTH.map(|end| on_bound(end).unwrap_or(Interval::EMPTY));
    if !low.is_empty() && !high.is_empty() && low.hi() < high.lo() {
        region.gap = Some(Gap { index, from: low.hi(), to: high.lo() });
    }
    region.narrow(index, low.hull(high))
}
