//! The Lagrangian L = f + sum of m_k s_k at a point. The slack s_k is row k less its upper limit if m_k > 0, else less
//! its lower one. So L is at most the objective f at every feasible point, whatever the multipliers m are.

use crate::interval::Interval;
use crate::ir::Limits;
use crate::kernel::Differentiated;
use crate::linalg::refill;

/// The limit from which the slack of a row counts. A multiplier without one is taken as 0.
pub(in crate::proof) fn limit_for(limits: &Limits, multiplier: f64) -> Option<Interval> {
    if multiplier > 0.0 { limits.upper } else { limits.lower }
}

/// Gives the value of L, and makes `slopes` its gradient. `weights` starts as those of the objective alone, and gets
/// each multiplier that is used.
pub(in crate::proof) fn linearize(
    at_point: &Differentiated,
    multipliers: impl Iterator<Item = f64>,
    weights: &mut [Interval],
    slopes: &mut Vec<Interval>,
) -> Interval {
    let mut value = at_point.value(0);
    refill(slopes, at_point.model.bounds.len(), Interval::zero());
    at_point.gradient(0).for_each(|(i, slope)| slopes[i] = slope);
    for (row, (multiplier, limits)) in multipliers.zip(&at_point.model.rows).enumerate() {
        let is_usable = multiplier != 0.0 && multiplier.is_finite();
        let Some(limit) = limit_for(limits, multiplier).filter(|_| is_usable) else { continue };
        weights[1 + row] = Interval::point(multiplier);
        value += (at_point.value(1 + row) - limit) * multiplier;
        at_point.gradient(1 + row).for_each(|(i, slope)| slopes[i] += slope * multiplier);
    }
    value
}
