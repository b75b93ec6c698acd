//! Models that reach the sparse methods and the semidefinite relaxation. Each planted point is a global minimizer.

use std::collections::BTreeMap;

use super::exact::Rational;
use super::expression::{Expr, number, variable};
use super::generate::Generator;
use super::{Constraint, Model, Relation};

/// A polynomial of degree 2 by pairs of indices into (1, x).
type Quadratic = BTreeMap<[usize; 2], Rational>;

fn add_product(sum: &mut Quadratic, weight: &Rational, a: &[(usize, Rational)], b: &[(usize, Rational)]) {
    for ((i, a), (j, b)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
        *sum.entry([*i.max(j), *i.min(j)]).or_default() += weight * a * b;
    }
}

/// Sums in halves, so that the tree stays shallow.
fn sum(mut terms: Vec<Expr>) -> Expr {
    match terms.len() {
        0 => number(0),
        1 => terms.remove(0),
        count => sum(terms.split_off(count / 2)) + sum(terms),
    }
}

impl Generator {
    /// A state and a control in each step, each step tied to the one before. The objective is a multiple of each row
    /// plus squares, so it pulls away from the rows, and a point that misses one beats the optimum.
    pub(super) fn chain_model(mut self) -> Model {
        let steps = self.random.usize(55..75);
        self.point = (0..2 * steps).map(|_| self.fraction() / Rational::from(3)).collect();
        let (is_linear, mut constraints, mut terms) = (self.random.bool(), Vec::new(), Vec::new());
        let has_inequalities = self.random.bool();
        for step in 1..steps {
            let (before, control, state) = (variable(2 * step - 2), variable(2 * step + 1), variable(2 * step));
            let drift = match self.random.usize(..4) {
                _ if is_linear => before,
                0 => before.powi(2),
                1 => &before * &control,
                _ => before,
            };
            let left = state - number(self.fraction() / Rational::from(4)) * drift + number(self.positive()) * control;
            let (right, relation) = (
                self.at_point(&left),
                if has_inequalities && self.one_in(5) { Relation::AtLeast } else { Relation::Equal },
            );
            terms.push(number(self.positive() / Rational::from(8)) * (&left - &right));
            constraints.push(Constraint { left, relation, right });
        }
        let mut bounds = Vec::new();
        for (index, at) in self.point.clone().into_iter().enumerate() {
            let offset = variable(index) - number(at.clone());
            let is_on_bound = index % 2 == 1 && self.one_in(6);
            terms.extend(is_on_bound.then(|| offset.clone()));
            terms.push(if self.one_in(4) { offset.call("exp") - &offset - number(1) } else { offset.powi(2) });
            let lower = if is_on_bound { at.clone() } else { &at - self.positive() };
            bounds.push(
                [Some(lower), Some(at + self.positive())]
                    .map(|end| end.filter(|_| index % 2 == 1 || !is_linear || (index == 0 && !has_inequalities))),
            );
        }
        let objective = sum(terms) + number(self.fraction());
        self.minimized_at_point(bounds, objective, constraints)
    }

    /// Multiplied out, a sum of squares, products of bounds and triangles that are 0 at the point.
    pub(super) fn quadratic_model(mut self) -> Model {
        let count = self.random.usize(3..19);
        // The point has t_i = -1 or 1 for x = centre + radius t, but for the last variable.
        let centres: Vec<Rational> = (0..count).map(|_| self.fraction()).collect();
        let radii: Vec<Rational> = (0..count).map(|_| self.positive()).collect();
        let mut at: Vec<Rational> = (0..count).map(|_| Rational::from([-1, 1][self.random.usize(..2)])).collect();
        at[count - 1] = self.fraction() / Rational::from(3);
        self.point = (0..count).map(|i| &centres[i] + &radii[i] * &at[i]).collect();
        let line = |i: usize, slope: &Rational, constant: &Rational| {
            [(1 + i, slope / &radii[i]), (0, constant - slope * &centres[i] / &radii[i])]
        };
        let (mut quadratic, one, zero) = (Quadratic::new(), Rational::ONE, Rational::ZERO);
        for _ in 0..4 * count {
            let mut order: Vec<usize> = (0..count - 1).collect();
            self.random.shuffle(&mut order);
            let (weight, other) = (self.positive(), self.random.usize(..count));
            match (self.random.usize(..8), &order[..]) {
                (0, &[i, ..]) => {
                    let offsets = [line(i, &one, &-&at[i]), line(other, &one, &-&at[other])].concat();
                    add_product(&mut quadratic, &weight, &offsets, &offsets);
                }
                (1..6, &[i, j, k, ..]) => {
                    let mut signs = [at[i].clone(), at[j].clone(), at[k].clone()];
                    signs[self.random.usize(..3)] *= -&one;
                    let t: Vec<_> = [i, j, k].iter().zip(&signs).map(|(&i, sign)| line(i, sign, &zero)).collect();
                    [(0, 1), (1, 2), (0, 2)]
                        .iter()
                        .for_each(|&(a, b)| add_product(&mut quadratic, &weight, &t[a], &t[b]));
                    *quadratic.entry([0, 0]).or_default() += weight;
                }
                (_, order) => {
                    // The bounds of the last variable may be moved, so its faces are no facts.
                    let face = line(other.min(count - 2), &Rational::from([-1, 1][self.random.usize(..2)]), &one);
                    add_product(&mut quadratic, &weight, &line(order[0], &-&at[order[0]], &one), &face);
                }
            }
        }
        let factor = |index: usize| index.checked_sub(1).map_or(number(1), variable);
        let objective =
            sum(quadratic.into_iter().map(|([i, j], weight)| number(weight) * factor(i) * factor(j)).collect());
        let row = |_| {
            let left = if self.one_in(3) { self.linear() * self.linear() } else { self.linear() };
            let relation = [Relation::AtMost, Relation::AtLeast, Relation::Equal][self.random.usize(..3)];
            Constraint { right: self.at_point(&left), left, relation }
        };
        let mut constraints: Vec<Constraint> = (0..count % 3).map(row).collect();
        if self.one_in(6) {
            // It holds two variables on their bounds.
            let left = sum((0..2).map(|i| number(self.positive() * &at[i]) * variable(i)).collect());
            constraints.push(Constraint { right: self.at_point(&left), left, relation: Relation::AtLeast });
        }
        let bounds = (0..count).map(|i| [Some(&centres[i] - &radii[i]), Some(&centres[i] + &radii[i])]).collect();
        self.minimized_at_point(bounds, objective, constraints)
    }
}
