//! Proves that a box holds exactly one local minimizer. The box may reach past the bounds.
//!
//! **Premise.** That of the [Fritz-John conditions](super::active). The multipliers are enclosed, and those with a sign
//! are positive.
//!
//! **Theorem.** Each local minimizer in the box then has all the listed constraints active, and solves the square
//! Karush-Kuhn-Tucker system. Suppose that a Newton step shows this to have exactly one solution, and that the Hessian
//! of the Lagrangian is definite along the constraints. By the second-order sufficient condition, that is a local
//! minimizer.

use super::multipliers::{Enclosed, Estimate};
use super::{ActiveSet, Conditions};
use crate::interval::Interval;
use crate::linalg::{Cholesky, Symmetric, power_of_two};
use crate::proof::forms::{Evaluator, Smooth};
use crate::proof::matrices::definite::are_all_definite;
use crate::proof::matrices::gauss_seidel::NewtonResult;
use crate::proof::matrices::{NewtonGuess, NewtonSystem};
use crate::proof::tree::Region;

pub(crate) struct UniquenessGuess<'a> {
    /// See [`Conditions::estimate`].
    pub normalization_weight: f64,
    /// A wider range for a multiplier, in which the Newton step has room.
    pub widen: fn(Interval) -> Interval,
    /// Multiples of the squared gradients of the constraints, relative to the Hessian, that may make it definite.
    pub penalties: &'a [f64],
    /// No larger system is tried.
    pub most_unknowns: usize,
}

pub(crate) fn holds_one_minimizer(
    evaluator: &mut Evaluator,
    sides: &[Interval],
    guess: &UniquenessGuess,
    newton: &mut impl NewtonGuess,
) -> bool {
    if sides.iter().any(|side| side.is_empty()) {
        return false;
    }
    let (mut region, mut active) = (Region::of(sides.to_vec()), ActiveSet::default());
    let candidates = active.collect(evaluator.enclose(&mut region));
    if !candidates.is_one_sided() || sides.len() + candidates.count() > guess.most_unknowns {
        return false;
    }
    let conditions = candidates.conditions().and_then(|conditions| with_positive_multipliers(conditions, guess));
    conditions.is_some_and(|mut conditions| {
        has_one_solution(&mut conditions, newton) && curves_upward(&mut conditions, guess.penalties)
    })
}

/// Leaves ranges for the multipliers in `active`, scaled so that the objective's is 1.
fn with_positive_multipliers<'a>(conditions: Conditions<'a>, guess: &UniquenessGuess) -> Option<Conditions<'a>> {
    if conditions.active.constraints.is_empty() {
        conditions.active.multipliers = vec![Interval::one()];
        return Some(conditions);
    }
    let Ok(Estimate::Enclosed(Enclosed(conditions))) = conditions.estimate(guess.normalization_weight) else {
        return None;
    };
    let ActiveSet { constraints, multipliers, .. } = &mut *conditions.active;
    let of_objective = Some(std::mem::replace(&mut multipliers[0], Interval::one())).filter(|m| m.lo() > 0.0)?;
    for (constraint, multiplier) in constraints.iter().zip(&mut multipliers[1..]) {
        let scaled = *multiplier / of_objective;
        *multiplier = scaled.hull((guess.widen)(scaled));
        if constraint.has_sign() && multiplier.lo() <= 0.0 {
            return None;
        }
    }
    Some(conditions)
}

fn has_one_solution(conditions: &mut Conditions, guess: &mut impl NewtonGuess) -> bool {
    let Conditions { smooth: Smooth { region, on_box, centre, scratch, .. }, active } = conditions;
    let (n, at_centre) = (region.sides.len(), centre.place(region, None).differentiate());
    let mut system = NewtonSystem::default();
    system.reset(region.sides.iter().chain(&active.multipliers[1..]).map(|&range| (range, range.mid())));
    let middle: Vec<Interval> = active.multipliers.iter().map(|multiplier| Interval::point(multiplier.mid())).collect();
    active.lagrangian_gradient(&at_centre, &middle, &mut scratch.by_variable);
    system.residual[..n].copy_from_slice(&scratch.by_variable);
    active.function_weights(on_box, &active.multipliers, &mut scratch.by_function);
    on_box.hessian(&scratch.by_function).entries().for_each(|(i, j, entry)| system.set_symmetric(i, j, entry));
    for (k, constraint) in (n..).zip(&active.constraints) {
        constraint.for_each_slope(on_box, |i, slope| system.set_symmetric(k, i, slope));
        system.residual[k] = constraint.value(&at_centre);
    }
    system.step(0, guess) == NewtonResult::ExactlyOneZero
}

/// The Hessian is definite along the constraints if they leave no direction, or if it becomes definite when squares
/// of their gradients are added: those vanish along them. The Newton step has shown that the gradients are independent,
/// so as many constraints as variables leave no direction.
fn curves_upward(conditions: &mut Conditions, penalties: &[f64]) -> bool {
    let Conditions { smooth: Smooth { region, on_box, scratch, .. }, active } = conditions;
    let n = region.sides.len();
    let (mut hessian, mut size) = (Symmetric::default(), 0.0_f64);
    hessian.reset(n, Interval::zero(), n * n);
    active.function_weights(on_box, &active.multipliers, &mut scratch.by_function);
    for (i, j, entry) in on_box.hessian(&scratch.by_function).entries() {
        hessian.add(i, j, entry);
        size = size.max(entry.mag());
    }
    let is_definite_with = |&penalty: &f64| {
        let mut matrix = hessian.clone();
        for constraint in &active.constraints {
            let mut slopes = Vec::new();
            constraint.for_each_slope(on_box, |i, slope| slopes.push((i, slope)));
            let length: f64 = slopes.iter().map(|(_, slope)| slope.mag().powi(2)).sum();
            matrix.add_square(Interval::point(power_of_two(penalty * size / length)), &slopes);
        }
        are_all_definite(&mut Cholesky::default(), &matrix)
    };
    active.constraints.len() == n || penalties.iter().any(is_definite_with)
}
