//! Strong branching: how far a few steps of the dual method raise the objective once a variable is rounded.

use super::{LinearProgram, level};
use crate::guess::simplex::Ending;
use crate::interval::Interval;

/// A trial ends after so many steps of the dual method. The rise until then is its estimate.
const MOST_STEPS: usize = 30;

impl LinearProgram {
    /// The rise of the objective if a variable has to be within `side`. It is infinite if no point is left below the
    /// `ceiling`. The vertex at hand stays as it is.
    pub fn try_side(&mut self, index: usize, side: Interval, ceiling: f64) -> f64 {
        let scaled = |end: f64| (end - self.origin[index]) / self.scales[index];
        let mut simplex = self.simplex.clone();
        if !simplex.narrow_basic_column(index, [scaled(side.lo()), scaled(side.hi())]) {
            return 0.0;
        }
        let (start, room, mut steps) = (level(&self.cost, simplex.point()), ceiling - self.value(), 0);
        let rise = |point: &[f64]| self.cost_scale * (level(&self.cost, point) - start);
        let ending = simplex.solve_dual(|point| {
            steps += 1;
            steps > MOST_STEPS || rise(point) > room
        });
        let rise = rise(simplex.point());
        self.work += simplex.work() - self.simplex.work() + simplex.work_of_a_copy();
        if ending == Ending::Infeasible || rise > room { f64::INFINITY } else { rise.max(0.0) }
    }
}
