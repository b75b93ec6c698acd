//! A quadratic below a quadratic objective, from products of its constraints.
//!
//! **Premise.** The box is bounded. Write its points as x = c + r t, with t in [-1, 1].
//!
//! **Theorem.** At each feasible point these *facts* are at least 0:
//! - a *side*: 1 + t_i, 1 - t_i, or the distance of a row from one of its limits;
//! - the product of two linear sides;
//! - a *triangle* 1 + a t_i t_j + b t_j t_k + a b t_i t_k with a, b = ±1. It is linear in each of three
//!   different variables, so it is least at a corner, where it is 0 or 4.
//!
//! The side of an equation is 0, and so are its products. So the objective is at least itself less any sum of facts
//! times multipliers, if only those of equations are negative. That is a [quadratic](super::convex). The multipliers of
//! the semidefinite relaxation make it convex.

mod form;

use super::Quadratic;
use super::convex::Coefficients;
use crate::interval::Interval;
use crate::linalg::{Symmetric, refill};
use crate::proof::tree::Region;
use form::pair;
pub(crate) use form::{Form, QuadraticProgram};

pub(crate) struct Side {
    pub form: Form,
    pub is_equation: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fact {
    Side(usize),
    Product(usize, usize),
    /// Three indices into (1, t), and whether a and b are negative.
    Triangle([usize; 3], [bool; 2]),
}

/// A program on a box, in terms of t.
pub(crate) struct Lifted {
    on: Vec<Interval>,
    objective: Form,
    sides: Vec<Side>,
}

#[derive(Clone, Default)]
pub(crate) struct ProductBound {
    coefficients: Coefficients,
    hessian: Symmetric<Interval>,
}

/// c and r.
fn chart(side: Interval) -> (Interval, f64) {
    (Interval::point(side.mid()), (side - side.mid()).mag())
}

impl QuadraticProgram {
    /// `None` unless the box is bounded.
    pub fn lift(&self, region: &Region) -> Option<Lifted> {
        region.sides.iter().all(|&side| side.is_bounded() && chart(side).1.is_finite()).then_some(())?;
        let linear = |i: usize, constant: Interval, slope: f64| {
            Form::sum(vec![([0, 0], constant), ([i, 0], Interval::point(slope))])
        };
        let variables = (1..).zip(&region.sides).map(|(i, &side)| linear(i, chart(side).0, chart(side).1));
        let v: Vec<Form> = std::iter::once(linear(0, Interval::one(), 0.0)).chain(variables).collect();
        let substituted = |form: &Form, factor: Interval, constant: Interval| {
            let mut terms = vec![([0, 0], constant)];
            for &([i, j], coefficient) in &form.0 {
                let product = v[i].times(&v[j]).expect("they are linear");
                terms.extend(product.map(|(pair, entry)| (pair, entry * coefficient * factor)));
            }
            Form::sum(terms)
        };
        let faces = (1..v.len()).flat_map(|i| [1.0, -1.0].map(|slope| linear(i, Interval::one(), slope)));
        let mut sides: Vec<Side> = faces.map(|form| Side { form, is_equation: false }).collect();
        for (form, limits) in &self.rows {
            let (one, is_equation) = (Interval::one(), limits.is_equality);
            let above = limits.lower.map(|lower| substituted(form, one, -lower));
            let below = limits.upper.filter(|_| !is_equation).map(|upper| substituted(form, -one, upper));
            sides.extend(above.into_iter().chain(below).map(|form| Side { form, is_equation }));
        }
        let objective = substituted(&self.objective, Interval::one(), Interval::zero());
        Some(Lifted { on: region.sides.clone(), objective, sides })
    }
}

impl Lifted {
    /// The length of (1, t).
    pub fn size(&self) -> usize {
        1 + self.on.len()
    }

    pub fn objective(&self) -> &Form {
        &self.objective
    }

    /// Those of the box come first.
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// The point x at t, roughly.
    pub fn point(&self, t: impl Iterator<Item = f64>) -> Vec<f64> {
        self.on.iter().zip(t).map(|(&side, t)| side.clamp(side.mid() + chart(side).1 * t)).collect()
    }

    pub fn is_equation(&self, fact: Fact) -> bool {
        match fact {
            Fact::Side(side) => self.sides[side].is_equation,
            Fact::Product(a, b) => self.sides[a].is_equation || self.sides[b].is_equation,
            Fact::Triangle(..) => false,
        }
    }

    /// Visits the terms of a fact, of which a pair may come twice. What is no fact has none.
    pub fn for_each_term(&self, fact: Fact, visit: impl FnMut(([usize; 2], Interval))) {
        match fact {
            Fact::Side(side) => self.sides[side].form.0.iter().copied().for_each(visit),
            Fact::Product(a, b) => self.sides[a].form.times(&self.sides[b].form).into_iter().flatten().for_each(visit),
            Fact::Triangle([i, j, k], signs) if i < j && j < k && k < self.size() => {
                let [a, b] = signs.map(|is_negative| Interval::point(if is_negative { -1.0 } else { 1.0 }));
                [([0, 0], Interval::one()), (pair(i, j), a), (pair(j, k), b), (pair(i, k), a * b)]
                    .into_iter()
                    .for_each(visit);
            }
            Fact::Triangle(..) => {}
        }
    }
}

impl ProductBound {
    pub fn work(&self) -> u64 {
        self.coefficients.work()
    }

    /// `None` unless the region lies in the box of `lifted`.
    pub fn subtract<'a>(
        &'a mut self,
        region: &'a mut Region,
        lifted: &Lifted,
        multipliers: impl Iterator<Item = (Fact, f64)>,
    ) -> Option<Quadratic<'a>> {
        let (q, hessian, n) = (&mut self.coefficients, &mut self.hessian, region.sides.len());
        (n == lifted.on.len() && region.sides.iter().zip(&lifted.on).all(|(side, &on)| side.is_subset(on)))
            .then_some(())?;
        q.use_chart(&region.sides, lifted.on.iter().map(|&side| chart(side)));
        q.constant = Interval::zero();
        refill(&mut q.slopes, n, Interval::zero());
        hessian.reset(n, Interval::zero(), n * n);
        let mut add = |([i, j], coefficient): ([usize; 2], Interval)| {
            q.work += 20;
            match (i, j) {
                (0, _) => q.constant += coefficient,
                (_, 0) => q.slopes[i - 1] += coefficient,
                _ => hessian.add(i - 1, j - 1, if i == j { coefficient * 2.0 } else { coefficient }),
            }
        };
        lifted.objective.0.iter().copied().for_each(&mut add);
        for (fact, multiplier) in multipliers {
            if multiplier.is_finite() && (multiplier > 0.0 || lifted.is_equation(fact)) {
                lifted.for_each_term(fact, |(pair, coefficient)| add((pair, coefficient * -multiplier)));
            }
        }
        Quadratic::new(region, q, hessian)
    }
}
