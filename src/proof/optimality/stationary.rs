//! **Premise.** The box is bounded and smooth, and no row reaches a limit on it.
//!
//! **Theorem.** At a minimizer, the derivative of the objective by each continuous variable that reaches no bound is
//! 0. A Newton step on those derivatives keeps every zero. The other variables enter it as interval parameters.

use crate::proof::forms::Smooth;
use crate::proof::forms::evaluation::Unconstrained;
use crate::proof::matrices::{NewtonGuess, NewtonSystem};
use crate::proof::tree::Verdict;

pub(crate) fn newton_on_gradient(
    unconstrained: Unconstrained,
    system: &mut NewtonSystem,
    guess: &mut impl NewtonGuess,
) -> Verdict {
    let Smooth { region, mut on_box, centre, scratch, .. } = unconstrained.into_smooth();
    let at_centre = centre.place(region, None).differentiate();
    let (centre, bounds) = (at_centre.sides(), &at_centre.model.bounds);
    let hessian = on_box.hessian(scratch.objective_alone(&at_centre.model));
    let free = &mut scratch.indices;
    free.clear();
    free.extend((0..centre.len()).filter(|&i| !bounds[i].is_integer && bounds[i].is_slack(region.sides[i])));
    let unknown = |variable: usize| free.binary_search(&variable).ok();

    system.reset(free.iter().map(|&i| (region.sides[i], centre[i].lo())));
    for (i, slope) in at_centre.gradient(0) {
        if let Some(row) = unknown(i) {
            system.residual[row] = slope;
        }
    }
    for (i, j, entry) in hessian.entries() {
        match (unknown(i), unknown(j)) {
            (Some(row), Some(column)) => system.set_symmetric(row, column, entry),
            (Some(row), None) => system.residual[row] += entry * (region.sides[j] - centre[j]),
            (None, Some(row)) => system.residual[row] += entry * (region.sides[i] - centre[i]),
            (None, None) => {}
        }
    }
    system.narrow(region, free.len(), |unknown| free[unknown], guess)
}
