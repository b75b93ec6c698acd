//! Proves that a box holds at most one feasible point. The box may reach past the bounds.
//!
//! **Premise.** Each integer variable has one value in the box, and the program is smooth there.
//!
//! **Theorem.** A feasible point solves every equation. If there is one equation for each continuous variable, and a
//! [Newton step](crate::proof::matrices::gauss_seidel) shows that they have exactly one solution in the box, no other point is feasible.

use std::sync::Arc;

use crate::interval::Interval;
use crate::kernel::{Compiled, Functions};
use crate::proof::matrices::gauss_seidel::NewtonResult;
use crate::proof::matrices::{NewtonGuess, NewtonSystem};

pub(crate) fn holds_at_most_one_point(model: &Arc<Compiled>, sides: &[Interval], guess: &mut impl NewtonGuess) -> bool {
    let unknowns: Vec<usize> = (0..sides.len()).filter(|&index| !model.bounds[index].is_integer).collect();
    if !model.integers.iter().all(|&index| sides[index].is_point()) || !sides.iter().all(|side| side.is_bounded()) {
        return false;
    }
    if unknowns.is_empty() {
        return true;
    }
    let (mut on_box, mut at_centre) = (Functions::new(model), Functions::new(model));
    on_box.evaluate(sides);
    if !on_box.is_smooth() {
        return false;
    }
    let on_box = on_box.differentiate();
    let has_unknown = |row: usize| on_box.gradient(1 + row).any(|(index, _)| !model.bounds[index].is_integer);
    let equations: Vec<usize> =
        (0..model.rows.len()).filter(|&row| model.rows[row].is_equality && has_unknown(row)).collect();
    if equations.len() != unknowns.len() {
        return false;
    }
    at_centre.evaluate(&Vec::from_iter(sides.iter().map(|side| Interval::point(side.mid()))));
    let mut system = NewtonSystem::default();
    system.reset(unknowns.iter().map(|&index| (sides[index], sides[index].mid())));
    for (k, &row) in equations.iter().enumerate() {
        system.residual[k] = at_centre.value(1 + row) - model.rows[row].outer;
        for (index, slope) in on_box.gradient(1 + row) {
            if let Ok(column) = unknowns.binary_search(&index) {
                system.jacobian[(k, column)] = slope;
            }
        }
    }
    system.step(0, guess) == NewtonResult::ExactlyOneZero
}
