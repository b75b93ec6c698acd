//! Changes to a model that keep its optimum, or multiply it by a known factor.

use fastrand::Rng;

use super::exact::{Rational, is_positive, power};
use super::expression::{Expr, number, variable};
use super::{Constraint, Model, Promise, Relation};

impl Model {
    fn substituted(mut self, images: &[Expr]) -> Self {
        let sides = self.constraints.iter_mut().flat_map(|row| [&mut row.left, &mut row.right]);
        sides.chain([&mut self.objective]).for_each(|expr| *expr = expr.substitute(images));
        self
    }

    /// Gives each variable the new value `scale * old + shift`, where the scale is positive. An integer is only
    /// shifted, by a whole number.
    fn moved(mut self, mut motion: impl FnMut() -> (Rational, Rational)) -> Self {
        let (mut images, continuous) = (Vec::new(), self.bounds.len() - self.integers);
        for (index, (bounds, planted)) in self.bounds.iter_mut().zip(&mut self.planted).enumerate() {
            let (scale, shift) = motion();
            let (scale, shift) =
                if index < continuous { (scale, shift) } else { (Rational::ONE, shift.floor().into()) };
            bounds.iter_mut().flatten().chain([planted]).for_each(|value| *value = &*value * &scale + &shift);
            let shifted = if shift.is_zero() { variable(index) } else { variable(index) - number(shift) };
            images.push(if index < continuous { shifted / number(scale) } else { shifted });
        }
        self.substituted(&images)
    }

    pub fn with_scaled_variables(self, mut scale: impl FnMut() -> Rational) -> Self {
        self.moved(|| (scale(), Rational::ZERO))
    }

    pub fn with_scaled_constraints(mut self, mut scale: impl FnMut() -> Rational) -> Self {
        for row in &mut self.constraints {
            let factor = number(scale());
            (row.left, row.right) = (&factor * &row.left, factor * &row.right);
        }
        self
    }

    /// A negative factor swaps minimizing and maximizing.
    pub fn with_scaled_objective(self, factor: &Rational) -> Self {
        let maximizes = self.maximizes == is_positive(factor);
        Self { objective: number(factor.clone()) * &self.objective, maximizes, ..self }
    }

    fn reordered(mut self, random: &mut Rng) -> Self {
        let count = self.bounds.len();
        let turn = if self.integers == 0 { random.usize(..count) } else { 0 };
        self.bounds.rotate_right(turn);
        self.planted.rotate_right(turn);
        random.shuffle(&mut self.constraints);
        self.substituted(&(0..count).map(|index| variable((index + turn) % count)).collect::<Vec<_>>())
    }

    /// Writes the chosen bounds as constraints.
    pub fn with_bounds_as_constraints(mut self, mut is_chosen: impl FnMut(&Rational) -> bool) -> Self {
        for (index, bounds) in self.bounds.iter_mut().enumerate() {
            for (bound, relation) in bounds.iter_mut().zip([Relation::AtLeast, Relation::AtMost]) {
                if let Some(bound) = bound.take_if(|bound| is_chosen(bound)) {
                    self.constraints.push(Constraint { left: variable(index), relation, right: number(bound) });
                }
            }
        }
        self
    }

    /// The model in which each constraint may be missed by `tolerance`.
    pub fn loosened(mut self, tolerance: &Rational) -> Self {
        for row in std::mem::take(&mut self.constraints) {
            for (relation, room) in [(Relation::AtMost, tolerance.clone()), (Relation::AtLeast, -tolerance)] {
                if [relation, Relation::Equal].contains(&row.relation) {
                    self.constraints.push(Constraint {
                        left: row.left.clone(),
                        relation,
                        right: &row.right + number(room),
                    });
                }
            }
        }
        Self { promise: self.promise.min(Promise::Feasible), ..self }
    }

    fn widened(mut self, random: &mut Rng) -> Self {
        for (bounds, planted) in self.bounds.iter_mut().zip(&self.planted) {
            if self.promise == Promise::Optimal && !bounds.contains(&Some(planted.clone())) {
                let mut widen = |bound: Rational| (&bound - planted) * power(10, random.i32(1..9) as isize) + planted;
                *bounds = bounds.clone().map(|bound| bound.map(&mut widen));
            }
        }
        self
    }

    /// The changed model, and the factor from the old optimum to the new one.
    pub fn changed(mut self, random: &mut Rng) -> (Self, f64) {
        let mut other = random.fork();
        let mut power_of_two = || power(2, other.i32(-20..=20) as isize);
        let model = match random.usize(..9) {
            0 => self.reordered(random),
            1 => self.with_scaled_variables(power_of_two),
            2 => self.with_scaled_constraints(power_of_two),
            3 => self.moved(|| (Rational::ONE, Rational::from(random.i32(-99..99)) / Rational::from(10))),
            4 => {
                self.constraints.extend(random.choice(&self.constraints).cloned());
                self
            }
            5 => self.with_bounds_as_constraints(|_| random.bool()),
            // Around 2^53, binary64 ceases to hold every integer.
            6 if self.integers > 0 => {
                let shift = power(2, random.i32(48..57) as isize);
                self.moved(|| (Rational::ONE, if random.bool() { shift.clone() } else { Rational::ZERO }))
            }
            6 => self.widened(random),
            kind => {
                let factor = if kind == 7 { -Rational::ONE } else { power_of_two() };
                return (self.with_scaled_objective(&factor), super::exact::nearest(&factor));
            }
        };
        (model, 1.0)
    }
}
