//! The Lagrange estimator of Gencsi and G.-Tóth, section 4.2.2.
//!
//! **Premise.** That of the [Fritz-John conditions](super::active). They are linear in the multipliers. Add the
//! equation that m_0 and the other multipliers with a sign sum to 1, and suppose that interval elimination finds all
//! its pivots.
//!
//! **Theorem.** The equations then have full column rank at each point of the box. So multipliers whose signed part
//! sums to 0 are all 0, and those of a minimizer can be scaled to the sum 1. Scaled so, they lie in the result.

use super::Conditions;
use crate::interval::Interval;
use crate::linalg::power_of_two;
use crate::proof::forms::Smooth;
use crate::proof::matrices::interval_lu::{Elimination, solve_by_lu};
use crate::proof::tree::Excluded;
use crate::proof::tree::region::exclude_unless;

/// Conditions whose multipliers are enclosed, in [`super::ActiveSet::multipliers`].
pub(crate) struct Enclosed<'a>(pub(in crate::proof) Conditions<'a>);

pub(crate) enum Estimate<'a> {
    Enclosed(Enclosed<'a>),
    Unknown(Conditions<'a>),
}

impl Enclosed<'_> {
    /// That of the objective, then one for each constraint.
    pub fn multipliers(&self) -> &[Interval] {
        &self.0.active.multipliers
    }
}

impl<'a> Conditions<'a> {
    /// Excludes the region if no point of it has multipliers. `weight` scales the added equation, which
    /// decides only when it is taken as a pivot.
    pub fn estimate(mut self, weight: f64) -> Result<Estimate<'a>, Excluded> {
        let Self { smooth: Smooth { region, on_box, scratch, .. }, active } = &mut self;
        let (unknowns, equations) = (1 + active.constraints.len(), 1 + region.sides.len());
        if unknowns > equations {
            return Ok(Estimate::Unknown(self));
        }
        scratch.work += (8 * equations * unknowns * (2 + unknowns)) as u64;
        // The objective's column comes last, so that the gradients of the constraints, which are often exact,
        // are eliminated by themselves. The added equation is row 0.
        let (objective, right_side, weight) = (unknowns - 1, unknowns, Interval::point(power_of_two(weight)));
        let matrix = &mut active.matrix;
        matrix.reset(equations, unknowns + 1, Interval::zero());
        (matrix[(0, objective)], matrix[(0, right_side)]) = (weight, weight);
        on_box.gradient(0).for_each(|(i, slope)| matrix[(1 + i, objective)] = slope);
        for (k, constraint) in active.constraints.iter().enumerate() {
            matrix[(0, k)] = if constraint.has_sign() { weight } else { Interval::zero() };
            constraint.for_each_slope(on_box, |i, slope| matrix[(1 + i, k)] = slope);
        }
        match solve_by_lu(matrix, &mut active.multipliers) {
            Elimination::Failed => return Ok(Estimate::Unknown(self)),
            result => exclude_unless(result == Elimination::Enclosed)?,
        }
        active.multipliers.rotate_right(1);

        let has_sign = std::iter::once(true).chain(active.constraints.iter().map(|constraint| constraint.has_sign()));
        for (multiplier, _) in active.multipliers.iter_mut().zip(has_sign).filter(|&(_, has_sign)| has_sign) {
            *multiplier = multiplier.meet(Interval::new(0.0, 1.0));
            exclude_unless(!multiplier.is_empty())?;
        }
        active.lagrangian_gradient(on_box, &active.multipliers, &mut scratch.by_variable);
        exclude_unless(scratch.by_variable.iter().all(|sum| sum.contains(0.0)))?;
        Ok(Estimate::Enclosed(Enclosed(self)))
    }
}
