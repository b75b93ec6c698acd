//! Models as people type them: with poles, free variables, fits, angles and singular equations. The planted point of
//! each is a global minimizer.

use super::exact::Rational;
use super::expression::{Expr, Operator, number, variable};
use super::generate::Generator;
use super::{Constraint, Model, Relation};

fn ratio(top: i32, bottom: i32) -> Expr {
    number(Rational::from(top) / Rational::from(bottom))
}

impl Generator {
    pub(super) fn at_point(&self, expr: &Expr) -> Expr {
        expr.substitute(&self.point.iter().cloned().map(number).collect::<Vec<_>>())
    }

    /// A linear form that is 0 at the point.
    fn offset(&mut self) -> Expr {
        let form = self.linear();
        &form - number(form.at(&self.point).expect("a linear form has a value").lo)
    }

    /// A term that is 0 at the point and not negative, and is `0 * inf`, `0/0` or `inf - inf` somewhere else.
    fn singular_well(&mut self) -> Expr {
        let (u, one) = (self.offset(), number(1));
        let v = &one + &u;
        match self.random.usize(..13) {
            0 => v.call("log") + &one / &v - &one,
            1 => v.powi(-12) - number(2) * v.powi(-6) + one,
            2 => number(-1).call("exp") - &v * (number(0) - &v).call("exp"),
            3 if self.random.bool() => (&one + u.powi(2)).call("sqrt") - one,
            3 => {
                let w = self.offset();
                (&one + &u * (&u + &w) + &w * &w).call("sqrt") - one
            }
            4 => (&one + u.call("exp")).call("log") - u / number(2) - number(2).call("log"),
            5 => &v * v.call("log10") - u / number(10).call("log"),
            6 => u.powi(2) / (one + u.powi(2) + self.offset().powi(2)),
            7 => u.powi(2) * (one - v.call("sin") / &v),
            8 => {
                let p = &one / (&one + u.call("exp"));
                number(0) - p.call("log") - (one - p).call("log") - number(4).call("log")
            }
            // The logarithmic mean is at most the arithmetic one.
            9 => {
                let w = self.offset() + number(2);
                u.powi(2) * ((&v + &w) / number(2) - (&v - &w) / (v.call("log") - w.call("log")))
            }
            10 => {
                let w = self.offset() + &one;
                u.powi(2) * (u.call("exp") - w.call("exp")) / (&u - &w)
            }
            11 => {
                let (x, y) = (self.variable(), self.variable());
                let square = x.powi(2)
                    + number(self.fraction()) / number(2) * &x * &y
                    + number(3) * y.powi(2)
                    + number(self.fraction()) * x
                    + number(4);
                u.powi(2) * square.call("sqrt").powi(3) / (one + u.powi(4))
            }
            _ => v.binary(Operator::Pow, &v) - v,
        }
    }

    /// It is 1 at the point. Its real powers keep its variables from being negative.
    fn monomial(&mut self) -> Expr {
        let product = (0..self.random.usize(1..4)).fold(number(1), |product, _| {
            let exponent = ratio(2 * self.random.i32(-3..3) + 1, [2, 10][self.random.usize(..2)]);
            product * self.variable().binary(Operator::Pow, &exponent)
        });
        &product / self.at_point(&product)
    }

    /// The mean of three monomials is at least the root of their product.
    fn lengths(&mut self, constraints: &mut Vec<Constraint>) -> Expr {
        let [a, b, c] = [(); 3].map(|()| self.monomial());
        let relation = if self.random.bool() { Relation::AtLeast } else { Relation::Equal };
        constraints.push(Constraint { left: &a * &b * &c, relation, right: number(1) });
        a + b + c
    }

    /// Each datum comes twice, with opposite errors.
    fn fit(&mut self) -> Expr {
        let (kind, rate, count) = (self.random.usize(..6), variable(0), self.point.len());
        let mut sum = number(0);
        for row in 1..=self.random.i32(2..6) {
            let t = ratio(row, 2);
            let shape = match kind {
                0 | 1 => (number(0) - &rate * &t).call("exp"),
                2 => &t / (&rate + &t),
                3 => (number(1) + &t).binary(Operator::Pow, &rate),
                4 => (&rate * &t).call("sin"),
                _ => number(1) / (number(1) + (&rate - &t).call("exp")),
            };
            let columns = [shape.clone(), number(1), if kind == 1 { &t * &shape } else { t.clone() }];
            let model = (1..count).zip(columns).fold(number(0), |sum, (index, column)| sum + variable(index) * column);
            let (residual, error) = (&model - self.at_point(&model), number(self.positive()) / number(10));
            sum = sum + number(self.positive()) * ((&residual + &error).powi(2) + (residual - error).powi(2));
        }
        sum
    }

    fn angles(&mut self) -> Expr {
        let pi = number(4) * number(1).call("atan");
        let unit = if self.random.bool() { number(1) } else { pi / number(3) };
        (0..3)
            .fold(number(0), |sum, _| sum + number(self.positive()) * (number(1) - (&unit * self.offset()).call("cos")))
    }

    /// Wells in the images of the point under some symmetries, so that each image is a minimizer too. Some have a flaw,
    /// which leaves only the look of a symmetry.
    fn symmetric(&mut self) -> Expr {
        let (count, is_rotation) = (self.point.len(), self.point.len() == 4 && self.random.bool());
        let x = |index: usize| variable(index);
        let invariants: Vec<Expr> = if is_rotation {
            let distance = (x(0) - x(2)).powi(2) + (x(1) - x(3)).powi(2);
            let turn = if self.random.bool() { x(0) * x(3) - x(1) * x(2) } else { x(0) * x(2) + x(1) * x(3) };
            vec![x(0).powi(2) + x(1).powi(2), x(2).powi(2) + x(3).powi(2), distance, turn]
        } else {
            let (step, power) = (self.random.usize(1..3), self.random.i32(1..3));
            let over_all = |term: &dyn Fn(usize) -> Expr| (0..count).fold(number(0), |sum, index| sum + term(index));
            vec![
                over_all(&|i| x(i).powi(2)),
                over_all(&|i| x(i).powi(2) * x((i + 1) % count).powi(power)),
                over_all(&|i| (x(i).powi(power) - x((i + step) % count).powi(power)).call("cos")),
            ]
        };
        let mut sum = invariants.iter().fold(number(0), |sum, value| sum + (value - self.at_point(value)).call("abs"));
        if self.one_in(3) {
            let flaw = self.offset();
            sum = sum + flaw.powi(2);
        }
        sum
    }

    fn linear_program(&mut self, constraints: &mut Vec<Constraint>) -> Expr {
        (0..self.random.usize(1..5)).fold(number(0), |sum, _| {
            let left = self.offset();
            constraints.push(Constraint { left: left.clone(), relation: Relation::AtLeast, right: number(0) });
            sum + number(self.positive()) * left
        })
    }

    /// It holds at the point, where its gradient vanishes or does not exist.
    fn singular_equation(&mut self) -> Constraint {
        let index = self.random.usize(..self.point.len());
        let (x, at, u) = (variable(index), number(self.point[index].clone()), self.offset());
        if self.one_in(6) {
            // It only looks like a power that must be 0.
            return Constraint { left: (u - number(1)).powi(3), relation: Relation::AtMost, right: number(0) };
        }
        let (left, right) = match self.random.usize(..6) {
            0 => (u.call("abs"), 0),
            1 => (u.powi(2) + self.offset().call("abs"), 0),
            2 => (u.call("cos"), 1),
            3 => ((x.powi(2) - number(2) * &at * &x + at.powi(2)) * (&x - self.weight()), 0),
            4 => (u.binary(Operator::Max, &(number(3) * &u)), 0),
            _ => (x.powi(4) - number(2) * at.powi(2) * x.powi(2) + at.powi(4), 0),
        };
        Constraint { left, relation: Relation::Equal, right: number(right) }
    }

    pub(super) fn natural_model(mut self) -> Model {
        let (kind, mut constraints) = (self.random.usize(..10), Vec::new());
        let count = self.random.usize(1..4) + usize::from(!(2..8).contains(&kind));
        self.point = (0..count).map(|_| if kind < 3 { self.positive() } else { self.fraction() }).collect();
        let mut objective = match kind {
            0 | 1 => self.fit(),
            2 => self.lengths(&mut constraints),
            3 => self.angles(),
            4 => self.linear_program(&mut constraints),
            8 | 9 => self.symmetric(),
            _ => self.singular_well() + number(self.positive()) * self.singular_well(),
        };
        if (2..8).contains(&kind) && self.one_in(4) {
            objective = objective + self.singular_well();
        }
        constraints.extend(self.one_in(5).then(|| self.singular_equation()));
        let (has_own_bounds, has_box) = (kind < 8 || self.one_in(5), self.random.bool());
        let bounds = self.point.clone().into_iter().map(|at| {
            let lower = if at >= Rational::ZERO && self.random.bool() { Rational::ZERO } else { &at - self.positive() };
            let own = [self.one_in(3).then_some(lower), self.one_in(5).then(|| at + self.positive())];
            if has_own_bounds { own } else { [-4, 4].map(|end| has_box.then(|| Rational::from(end))) }
        });
        let (bounds, objective) = (bounds.collect(), objective + number(self.fraction()));
        self.minimized_at_point(bounds, objective, constraints)
    }
}
