//! The Newton step on the barrier problem.

use super::run::{Phase, Run};
use super::settings::*;
use super::unknown::Unknown;
use crate::kernel::Approximation;
use crate::linalg::sparse_dot;

/// The slopes of a function, with 0 for those that are not finite or belong to a fixed variable.
fn usable_slopes<'a>(
    first: &'a Approximation,
    unknowns: &'a [Unknown],
    function: usize,
    scale: f64,
) -> impl Iterator<Item = (usize, f64)> + 'a {
    let usable =
        move |i: usize, slope: f64| if unknowns[i].is_fixed() || !slope.is_finite() { 0.0 } else { slope * scale };
    first.row(function).map(move |(i, slope)| (i, usable(i, slope)))
}

impl Run<'_> {
    /// Solves for the Newton step, and returns the decrease of the merit that it predicts.
    pub fn direction(&mut self) -> Option<f64> {
        self.load();
        let (misses, mut damping) = (self.misses(0.0), self.damping / DAMPING_FALL);
        if self.damping < LEAST_DAMPING {
            damping = 0.0;
        }
        loop {
            if self.factor_damped(damping + ABSOLUTE_RIDGE) {
                let decrease = self.solve(&misses)?;
                if !self.is_step_wild() {
                    self.damping = damping;
                    return Some(decrease);
                }
            }
            damping = if damping == 0.0 { FIRST_DAMPING } else { damping * DAMPING_RISE };
            (damping < MOST_DAMPING).then_some(())?;
        }
    }

    /// Whether a lack of curvature sends a variable far out, where no bound stops it and the rows are lost.
    fn is_step_wild(&self) -> bool {
        let is_wild = |(variable, size): (&Unknown, &f64)| {
            variable.step.abs() > WILD_STEP * size.max(variable.value.abs()) && !variable.has_limit_ahead()
        };
        self.system.is_pivoted() && !self.rows().is_empty() && self.unknowns.iter().zip(&self.sizes).any(is_wild)
    }

    /// How far each row is above its slack, after the share of the step that was last measured.
    pub fn each_miss(&self, share: f64) -> impl Iterator<Item = f64> {
        let miss = move |(row, slack): (usize, &Unknown)| {
            self.first.value(1 + row) * self.scales[1 + row] - slack.value - share * slack.step
        };
        self.rows().iter().enumerate().map(miss)
    }

    pub fn misses(&self, share: f64) -> Vec<f64> {
        self.each_miss(share).collect()
    }

    /// Says whether the system has a factor with this damping, which is relative to the size of each variable.
    fn factor_damped(&mut self, damping: f64) -> bool {
        self.system.factor(|i| damping / self.sizes[i].max(self.x[i].abs()).powi(2))
    }

    /// The step that takes off the `misses`, in the factored system.
    pub fn solve(&mut self, misses: &[f64]) -> Option<f64> {
        let (n, barrier, regularization) = (self.x.len(), self.barrier, self.regularization());
        let mut step: Vec<f64> = self.unknowns[..n].iter().map(|unknown| -unknown.barrier_model(barrier).0).collect();
        self.gradient.iter().for_each(|&(i, slope)| step[i] -= slope);
        for (row, slack) in self.unknowns[n..].iter().enumerate() {
            let (slope, softness) = slack.slope_and_softness(barrier);
            self.next_multipliers[row] = -(misses[row] + slope * softness + regularization * self.multipliers[row]);
        }
        self.system.solve(&mut step, &mut self.next_multipliers)?;
        let (variables, slacks) = self.unknowns.split_at_mut(n);
        for (slack, multiplier) in slacks.iter_mut().zip(&self.next_multipliers) {
            let (slope, softness) = slack.slope_and_softness(barrier);
            slack.step = (multiplier - slope) * softness;
        }
        for (variable, &step) in variables.iter_mut().zip(&step) {
            variable.step = if variable.is_fixed() { 0.0 } else { step };
        }
        let of_barrier = self.unknowns.iter().map(|unknown| unknown.barrier_model(barrier).0 * unknown.step);
        let slope = sparse_dot(&self.gradient, &step) + of_barrier.sum::<f64>();
        self.system.work += 40 * self.unknowns.len() as u64;
        slope.is_finite().then_some(-slope)
    }

    fn regularization(&self) -> f64 {
        let (share, least) = if self.system.is_pivoted() { PIVOTED_REGULARIZATION } else { FOLDED_REGULARIZATION };
        if self.phase == Phase::Restoration { 1.0 } else { (share * self.barrier).max(least) }
    }

    fn load(&mut self) {
        self.load_hessian();
        self.load_rows();
        self.system.load();
    }

    /// Loads the Hessian of the Lagrangian and of the variables' barriers.
    fn load_hessian(&mut self) {
        let n = self.x.len();
        let mut weights = vec![self.objective_weight()];
        weights.extend(self.multipliers.iter().zip(&self.scales[1..]).map(|(multiplier, scale)| multiplier * scale));
        self.second.set(n, &weights);
        self.second.evaluate(&self.x);
        self.system.hessian.clear();
        for (i, unknown) in self.unknowns[..n].iter().enumerate() {
            let is_usable =
                |j: usize, entry: f64| entry.is_finite() && !unknown.is_fixed() && !self.unknowns[j].is_fixed();
            let entries = self.second.row(i).map(|(j, entry)| (j, if is_usable(j, entry) { entry } else { 0.0 }));
            let own = entries.clone().find(|&(j, _)| j == i).map_or(0.0, |(_, entry)| entry);
            let diagonal = if unknown.is_fixed() { 1.0 } else { own + unknown.barrier_model(self.barrier).1 };
            self.system.hessian.push_row(entries.filter(|&(j, _)| j < i).chain([(i, diagonal)]));
        }
    }

    fn load_rows(&mut self) {
        let (weight, slopes) =
            (self.objective_weight(), |function, scale| usable_slopes(self.first, &self.unknowns, function, scale));
        self.gradient.clear();
        self.gradient.extend(slopes(0, weight));
        self.system.jacobian.clear();
        (1..self.scales.len())
            .for_each(|function| self.system.jacobian.push_row(slopes(function, self.scales[function])));
        self.system.choose_form();
        let (slacks, regularization) = (&self.unknowns[self.x.len()..], self.regularization());
        self.system.softness.clear();
        self.system
            .softness
            .extend(slacks.iter().map(|slack| slack.slope_and_softness(self.barrier).1 + regularization));
    }

    /// Without multipliers the first step would see no curvature of the rows. A heavily damped step that asks no row to
    /// move gives those of least squares.
    pub fn estimate_multipliers(&mut self) -> Option<()> {
        self.measure(0.0).filter(|_| !self.rows().is_empty())?;
        self.load();
        self.factor_damped(ESTIMATING_DAMPING).then_some(())?;
        let decrease = self.solve(&vec![0.0; self.multipliers.len()]);
        self.unknowns.iter_mut().for_each(|unknown| unknown.step = 0.0);
        let is_moderate = decrease.is_some() && self.next_multipliers.iter().all(|y| y.abs() < LARGEST_NEW_DUAL);
        is_moderate.then(|| self.multipliers.clone_from(&self.next_multipliers))
    }
}
