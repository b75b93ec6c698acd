//! Bounds from one point of a Lagrangian that is [convex by composition](super::curvature).
//!
//! **Premise.** The objective is convex. A positive multiplier goes only to a convex row with an upper limit, and a
//! negative one only to a concave row with a lower limit. So the Lagrangian L is convex, and is at most the objective
//! at feasible points.
//!
//! **Theorem.** L lies above its tangent plane at any point c within the bounds where the program is smooth.
//!
//! **Theorem.** Scale the offsets d from c so that a smooth box holds those of length up to 1. Let that plane fall by
//! at most g |d| within the region, and let the Hessian on the box be at least 2 g. Then L >= L(c) - g |d| + g |d|^2
//! there. That is at least L(c) - g / 4, and is L(c) where |d| = 1. Beyond, a convex function only rises.

use super::Evaluator;
use super::curvature::{Shape, shapes};
use super::lagrangian::linearize;
use crate::interval::Interval;
use crate::kernel::Compiled;
use crate::linalg::{Cholesky, Symmetric, power_of_two};
use crate::proof::matrices::definite::are_all_definite;
use crate::proof::tree::{Cutoff, Excluded, Region, Verdict};

/// A program whose objective is convex, with the shapes of its rows.
#[derive(Clone)]
pub(crate) struct ConvexObjective {
    rows: Vec<Shape>,
}

/// The tangent plane of L at a point of a region.
pub(crate) struct Tangent<'a> {
    region: &'a mut Region,
    point: Vec<Interval>,
    /// Of the objective and the rows in L.
    weights: Vec<Interval>,
    value: Interval,
    slopes: Vec<Interval>,
}

impl ConvexObjective {
    /// `None` unless the rules prove it.
    pub fn of(model: &Compiled) -> Option<Self> {
        let mut rows = shapes(model);
        rows.remove(0).is_convex.then_some(Self { rows })
    }

    /// At the point of the region that is nearest to `near`. `None` if the program is not smooth there.
    pub fn tangent<'a>(
        &self,
        evaluator: &mut Evaluator,
        region: &'a mut Region,
        near: &[f64],
        multipliers: &[f64],
    ) -> Option<Tangent<'a>> {
        let at_point = evaluator.smooth_point(region, near)?;
        let (mut weights, mut slopes) = (vec![Interval::zero(); 1 + self.rows.len()], Vec::new());
        weights[0] = Interval::one();
        let if_convex = |(&multiplier, shape): (&f64, &Shape)| {
            if shape.times(Interval::point(multiplier)).is_convex { multiplier } else { 0.0 }
        };
        let value = linearize(&at_point, multipliers.iter().zip(&self.rows).map(if_convex), &mut weights, &mut slopes);
        Some(Tangent { point: at_point.sides().to_vec(), region, weights, value, slopes })
    }
}

impl Tangent<'_> {
    fn offsets(&self) -> impl Iterator<Item = Interval> + '_ {
        self.region.sides.iter().zip(&self.point).map(|(&side, &point)| side - point)
    }

    /// The first theorem. Gives its bound.
    pub fn bound_by_plane(&mut self, cutoff: Cutoff) -> Result<f64, Excluded> {
        let plane = self.offsets().zip(&self.slopes).fold(self.value, |sum, (offset, &slope)| sum + slope * offset);
        let lower = plane.or_entire().lo();
        self.region.raise(lower, cutoff).map(|()| lower)
    }

    /// The second theorem. `radius` gives the scale of a variable from its value. `None` if a premise fails.
    pub fn bound_by_curvature(
        &mut self,
        evaluator: &mut Evaluator,
        radius: impl Fn(f64) -> f64,
        cutoff: Cutoff,
    ) -> Option<Verdict> {
        let scales: Vec<f64> = self.point.iter().map(|point| power_of_two(radius(point.lo()))).collect();
        let side =
            |((&side, &point), &scale): ((&Interval, &Interval), &f64)| side.meet(point + Interval::new(-scale, scale));
        let mut around = Region::of(self.region.sides.iter().zip(&self.point).zip(&scales).map(side).collect());
        let mut square = Interval::zero();
        for ((offset, &slope), &scale) in self.offsets().zip(&self.slopes).zip(&scales) {
            let directions = (offset * Interval::at_least(0.0)).meet(Interval::new(-1.0, 1.0));
            square += (slope * scale * directions).min(Interval::zero()).or_entire().sqr();
        }
        let g = Some(square.sqrt().hi()).filter(|g| g.is_finite())?;
        let mut smooth = evaluator.smooth_on(&mut around)?;
        let (mut hessian, mut factor) = (Symmetric::default(), Cholesky::default());
        hessian.reset(scales.len(), Interval::zero(), 0);
        for (i, j, entry) in smooth.on_box.hessian(&self.weights).entries() {
            hessian.add(i, j, entry * scales[i] * scales[j]);
        }
        hessian.diagonal.iter_mut().for_each(|entry| *entry -= Interval::point(g) * 2.0);
        let is_curved_enough = are_all_definite(&mut factor, &hessian);
        smooth.scratch.work += factor.work + 40 * (hessian.size() + hessian.below().len()) as u64;
        is_curved_enough.then_some(())?;
        Some(self.region.raise((self.value - Interval::point(g) / 4.0).or_entire().lo(), cutoff))
    }
}
