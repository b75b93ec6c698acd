//! A quadratic below the objective, from the second-order Taylor form of the Lagrangian. Its error falls with the cube
//! of the width, so it removes the cluster of boxes around a minimizer.
//!
//! **Premise.** The program is smooth on the box, and the centre lies in the box.
//!
//! **Theorem.** Take any multipliers m, and let the slack s_k be row k less its upper limit if m_k > 0, else less its
//! lower one. At a feasible point the Lagrangian L = f + sum of m_k s_k equals f - sum of |m_k s_k|. So
//! f >= L + sum of w_k s_k^2 for weights with w_k |s_k| <= |m_k|, and for any weight on an equality.
//! By Taylor's theorem, L is its linear form at the centre plus a quadratic form in its Hessian on the box.
//! By the mean value theorem s = l + e with l linear and |e| <= E, and then s^2 >= l^2 / 2 - E^2.

use super::convex::Coefficients;
use super::lagrangian::{limit_for, linearize};
use super::{Quadratic, Smooth};
use crate::interval::Interval;
use crate::kernel::Differentiated;
use crate::linalg::{Symmetric, power_of_two};

/// What a guess may know when it chooses the weight w_k. All of it is in the scaled offsets.
pub(crate) struct Square {
    /// The largest entry of the Hessian.
    pub hessian_size: f64,
    /// The number of entries in the gradient of l, and its squared length.
    pub entries: usize,
    pub length: f64,
    /// E.
    pub error: f64,
    /// About the largest weight that the theorem allows.
    pub most_weight: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Taylor {
    coefficients: Coefficients,
    hessian: Symmetric<Interval>,
    /// The gradient of l.
    row: Vec<(usize, Interval)>,
}

impl Taylor {
    pub fn work(&self) -> u64 {
        self.coefficients.work()
    }

    /// Expands about the point of the region that is nearest to `near`. `None` if the Hessian is too large for that.
    pub fn expand<'a>(
        &'a mut self,
        smooth: Smooth<'a>,
        multipliers: &[f64],
        near: Option<&[f64]>,
        square_weight: impl Fn(&Square) -> Option<f64>,
    ) -> Option<Quadratic<'a>> {
        let Smooth { region, mut on_box, centre, scratch, .. } = smooth;
        let at_centre = centre.place(region, near).differentiate();
        let (n, rows) = (region.sides.len(), &at_centre.model.rows);
        let quadratic = &mut self.coefficients;
        quadratic.choose_offsets(&region.sides, at_centre.sides());

        let weights = scratch.objective_alone(&at_centre.model);
        quadratic.constant = linearize(&at_centre, multipliers.iter().copied(), weights, &mut quadratic.slopes);
        quadratic.slopes.iter_mut().zip(&quadratic.scales).for_each(|(slope, &scale)| *slope = *slope * scale);

        let entries_last_time = self.hessian.below().len();
        self.hessian.reset(n, Interval::zero(), entries_last_time);
        let mut hessian_size = 0.0_f64;
        for (i, j, entry) in on_box.hessian(weights).entries() {
            // The product of two scales is exact.
            let entry = entry * (quadratic.scales[i] * quadratic.scales[j]);
            self.hessian.add(i, j, entry);
            hessian_size = hessian_size.max(entry.mid().abs());
        }
        for row in 0..rows.len() {
            self.add_square(&on_box, &at_centre, row, weights[1 + row].lo(), hessian_size, &square_weight);
        }
        Quadratic::new(region, &mut self.coefficients, &self.hessian)
    }

    /// Adds w (l^2 / 2 - E^2), which gives curvature across the row.
    fn add_square(
        &mut self,
        on_box: &Differentiated,
        at_centre: &Differentiated,
        row: usize,
        multiplier: f64,
        hessian_size: f64,
        square_weight: impl Fn(&Square) -> Option<f64>,
    ) {
        let (quadratic, limits) = (&mut self.coefficients, &on_box.model.rows[row]);
        let Some(limit) = limit_for(limits, multiplier).filter(|_| limits.is_equality || multiplier != 0.0) else {
            return;
        };
        let largest_slack = (on_box.value(1 + row).meet(limits.outer).or_entire() - limit).mag();
        let slack_at_centre = at_centre.value(1 + row) - limit;
        let start = Interval::point(slack_at_centre.mid());
        let mut error = slack_at_centre - start;
        self.row.clear();
        for (i, slope) in on_box.gradient(1 + row) {
            let slope = slope * quadratic.scales[i];
            self.row.push((i, Interval::point(slope.mid())));
            error += (slope - slope.mid()) * quadratic.offsets[i];
        }
        let square = Square {
            hessian_size,
            entries: self.row.len(),
            length: self.row.iter().map(|(_, slope)| slope.lo().powi(2)).sum(),
            error: error.mag(),
            most_weight: if limits.is_equality { f64::INFINITY } else { multiplier.abs() / largest_slack },
        };
        let is_allowed =
            |&weight: &f64| limits.is_equality || (Interval::point(weight) * largest_slack).hi() <= multiplier.abs();
        let Some(weight) = square_weight(&square).map(power_of_two).filter(is_allowed) else { return };

        quadratic.constant += (start.sqr() * 0.5 - Interval::point(error.mag()).sqr()) * weight;
        self.row.iter().for_each(|&(i, slope)| quadratic.slopes[i] += slope * weight * start);
        self.hessian.add_square(Interval::point(weight), &self.row);
        quadratic.work += 8 * self.row.len().pow(2) as u64;
    }
}
