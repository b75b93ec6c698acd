//! A Newton step on the normalized Fritz-John system, (3.10) of Gencsi and G.-Tóth.
//!
//! **Premise.** That of the [Fritz-John conditions](super::active), and each inequality can be active at only one
//! limit.
//!
//! **Theorem.** Each minimizer in the box, with its multipliers suitably scaled, is a zero of this square system:
//! the gradient of the Lagrangian; the normalization less 1; and m_k g_k for each inequality, g_k for each equality.
//! The unknowns are the variables, then the multipliers. A Newton step keeps every zero.

use super::Conditions;
use super::active::Source;
use super::multipliers::Enclosed;
use crate::interval::Interval;
use crate::proof::forms::Smooth;
use crate::proof::matrices::{NewtonGuess, NewtonSystem};
use crate::proof::tree::Verdict;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Jacobian {
    Plain,
    /// Hansen's form: column j takes the unknowns after j at the centre.
    TaylorMixed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Normalization {
    /// The sum of the multipliers with a sign, as their enclosures have it.
    Signed,
    /// That and the squares of the others. It is positive unless all are 0, so any multipliers can be scaled to
    /// make it 1, and each is then at most 1 in size.
    WithSquares,
}

impl Enclosed<'_> {
    pub fn newton_step(self, system: &mut NewtonSystem, guess: &mut impl NewtonGuess) -> Verdict {
        self.0.step(Normalization::Signed, Jacobian::Plain, system, guess)
    }
}

impl Conditions<'_> {
    /// The step from multipliers about which nothing is known.
    pub fn newton_step(self, form: Jacobian, system: &mut NewtonSystem, guess: &mut impl NewtonGuess) -> Verdict {
        let range = |has_sign: bool| Interval::new(if has_sign { 0.0 } else { -1.0 }, 1.0);
        self.active.multipliers.clear();
        self.active.multipliers.push(range(true));
        self.active.multipliers.extend(self.active.constraints.iter().map(|constraint| range(constraint.has_sign())));
        self.step(Normalization::WithSquares, form, system, guess)
    }

    fn step(
        self,
        normalization: Normalization,
        form: Jacobian,
        system: &mut NewtonSystem,
        guess: &mut impl NewtonGuess,
    ) -> Verdict {
        let Self { smooth: Smooth { region, mut on_box, centre, scratch, .. }, active } = self;
        if !active.is_one_sided() {
            return Ok(());
        }
        let (n, at_centre) = (region.sides.len(), centre.place(region, None).differentiate());
        system.reset(region.sides.iter().chain(&active.multipliers).map(|&range| (range, range.mid())));
        active.multipliers.iter_mut().for_each(|multiplier| *multiplier = Interval::point(multiplier.mid()));
        let (whole, middle) = (&system.unknowns[n..], &active.multipliers[..]);
        let (jacobian, residual) = (&mut system.jacobian, &mut system.residual);
        let constraints = || (1..).zip(&active.constraints);

        // The values at the centre, and the columns of the multipliers. Row n is the normalization.
        active.lagrangian_gradient(&at_centre, middle, &mut scratch.by_variable);
        residual[..n].copy_from_slice(&scratch.by_variable);
        on_box.gradient(0).for_each(|(i, slope)| jacobian[(i, n)] = slope);
        (jacobian[(n, n)], residual[n]) = (Interval::one(), middle[0] - 1.0);
        for (k, constraint) in constraints() {
            constraint.for_each_slope(&on_box, |i, slope| jacobian[(i, n + k)] = slope);
            if constraint.has_sign() {
                jacobian[(n, n + k)] = Interval::one();
                residual[n] += middle[k];
                jacobian[(n + k, n + k)] = constraint.value(&on_box);
                residual[n + k] = middle[k] * constraint.value(&at_centre);
            } else {
                residual[n + k] = constraint.value(&at_centre);
                if normalization == Normalization::WithSquares {
                    jacobian[(n, n + k)] = whole[k] * 2.0;
                    residual[n] += middle[k].sqr();
                }
            }
        }

        // The columns of the variables. They come first, so in the mixed form they see the multipliers' midpoints.
        let multipliers = if form == Jacobian::TaylorMixed { middle } else { whole };
        let factor = |k: usize| if active.constraints[k - 1].has_sign() { multipliers[k] } else { Interval::one() };
        for (k, constraint) in constraints() {
            constraint.for_each_slope(&on_box, |i, slope| jacobian[(n + k, i)] = factor(k) * slope);
        }
        let weights = &mut scratch.by_function;
        active.function_weights(&on_box, multipliers, weights);
        if form == Jacobian::TaylorMixed {
            // Its rows are those of the functions, and then those of the gradient of the Lagrangian.
            let mixed = on_box.mixed(weights, at_centre.sides());
            (0..n).for_each(|i| mixed.row(weights.len() + i).for_each(|(j, entry)| jacobian[(i, j)] = entry));
            for (k, constraint) in constraints() {
                let Source::Row(function) = constraint.source else { continue };
                mixed.row(function).for_each(|(j, slope)| jacobian[(n + k, j)] = factor(k) * constraint.signed(slope));
            }
        } else {
            on_box.hessian(weights).entries().for_each(|(i, j, entry)| system.set_symmetric(i, j, entry));
        }
        system.narrow(region, n, |unknown| unknown, guess)
    }
}
