//! The Fritz-John conditions of the variables that no row holds back. They need no multipliers.
//!
//! **Premise.** The box is bounded and smooth. Take a direction along one continuous variable in which each row that
//! may be active moves strictly away from its limit, or does not hold the variable. A feasible point that is not on the
//! bound that lies that way can then move a little.
//!
//! **Theorem.** At such a point that is a minimizer, the objective does not fall that way. So where the box does not
//! reach that bound, the derivative has a known sign, which [propagation](crate::proof::ranges::propagation) takes to the variables.
//!
//! **Theorem** (complementarity). Let both directions be free, and the second derivative along them be negative all
//! over the box. Then each minimizer lies on a bound of the variable.

use super::concavity::keep_bounds;
use super::monotonicity::{find_passages, reaches};
use crate::interval::Interval;
use crate::kernel::Slopes;
use crate::proof::forms::Smooth;
use crate::proof::forms::evaluation::Passage;
use crate::proof::ranges::Sweeps;
use crate::proof::tree::region::exclude_unless;
use crate::proof::tree::{End, Verdict};

#[derive(Clone, Default)]
pub(crate) struct Stationarity {
    /// With their ranges before any box.
    slopes: Option<(Slopes, Vec<Interval>)>,
}

impl Stationarity {
    pub fn narrow(&mut self, mut smooth: Smooth, sweeps: Sweeps) -> Verdict {
        find_passages(&mut smooth);
        if !smooth.region.admits_optimality_tests()
            || !smooth.scratch.passages.iter().flatten().any(|&passage| passage == Passage::Free)
        {
            return Ok(());
        }
        let Smooth { region, on_box, scratch, .. } = smooth;
        let (Slopes { kernel, first, second }, initial) = self.slopes.get_or_insert_with(|| {
            let slopes = on_box.model.slopes();
            let initial = slopes.kernel.ranges().to_vec();
            (slopes, initial)
        });
        kernel.restore(initial);
        for &(index, place) in first.iter().filter(|&&(index, _)| !on_box.model.bounds[index].is_integer) {
            let (side, bounds) = (region.sides[index], &on_box.model.bounds[index]);
            for end in End::BOTH {
                if scratch.passages[index][end as usize] == Passage::Free && !reaches(bounds, side, end) {
                    exclude_unless(kernel.narrow(place, Interval::at_most(0.0) * end.inward()))?;
                }
            }
        }
        let work = kernel.work();
        let verdict = sweeps.run(kernel, &mut region.sides);
        scratch.work += kernel.work() - work;
        verdict?;
        for &(index, place) in second.iter() {
            if scratch.passages[index] == [Passage::Free; 2] && kernel.ranges()[place].hi() < 0.0 {
                keep_bounds(region, index, &on_box.model.bounds[index])?;
            }
        }
        Ok(())
    }
}
