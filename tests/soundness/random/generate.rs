//! Builds a model around a planted point, since no random sample would ever meet an equality.
//!
//! Half of the objectives are a constant plus terms that are 0 at the point and not negative on the
//! feasible set. That makes the point a global minimizer, however wild the terms are.

use fastrand::Rng;

use super::exact::{Rational, power};
use super::expression::{Expr, FUNCTIONS, Operator, number, variable};
use super::{Constraint, Model, Promise, Relation};

/// Exponents for a power of a power, whose products lie at and beyond the ends of 32 bits.
const EXTREME_EXPONENTS: [[i32; 2]; 8] = [
    [1 << 20, -2048],
    [1 << 20, 2048],
    [-(1 << 16), 1 << 15],
    [1 << 20, 1 << 20],
    [i32::MAX, 1],
    [i32::MIN, -1],
    [(1 << 20) + 1, 3],
    [-46341, 46341],
];

/// One model in so many is [as people type them](super::natural).
const NATURAL_EVERY: u64 = 4;

pub struct Generator {
    pub random: Rng,
    pub point: Vec<Rational>,
    /// Whether to leave out kinks, jumps and the edges of domains, so that tests on derivatives apply.
    is_smooth: bool,
    /// Whether no variable is negative, as with amounts. Presolve can then split logarithms and clear fractions.
    is_signed: bool,
    /// Earlier expressions, which later ones share.
    pool: Vec<Expr>,
    constraints: Vec<Constraint>,
    /// Expressions that are 0 at the point, and not negative on the feasible set.
    slacks: Vec<Expr>,
    /// Expressions that are 0 on the feasible set.
    residuals: Vec<Expr>,
}

pub fn model(seed: u64) -> Model {
    let generator = Generator::new(seed);
    if seed.is_multiple_of(NATURAL_EVERY) { generator.natural_model() } else { generator.model() }
}

/// These reach steps that wait for a long search or a large model, so they have a hunt of their own with more time.
pub fn quadratic_model(seed: u64) -> Model {
    Generator::new(seed).quadratic_model()
}

pub fn chain_model(seed: u64) -> Model {
    Generator::new(seed).chain_model()
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (count, is_smooth) = ([1, 1, 2, 2, 2, 3, 3, 4, 5, 7][random.usize(..10)], random.bool());
        let is_signed = random.usize(..4) == 0;
        let (point, pool, constraints, slacks, residuals) = Default::default();
        let mut generator = Self { random, point, is_smooth, is_signed, pool, constraints, slacks, residuals };
        generator.point =
            (0..count).map(|_| if is_signed { generator.positive() } else { generator.fraction() }).collect();
        generator
    }

    /// The continuous model of these parts, for which the planted point is a global minimizer.
    pub(super) fn minimized_at_point(
        self,
        bounds: Vec<[Option<Rational>; 2]>,
        objective: Expr,
        constraints: Vec<Constraint>,
    ) -> Model {
        let (planted, promise) = (self.point, Promise::Optimal);
        Model { bounds, integers: 0, objective, maximizes: false, constraints, planted, promise }
    }

    pub(super) fn one_in(&mut self, count: usize) -> bool {
        self.random.usize(..count) == 0
    }

    /// Small integers and halves land on cuts and kinks. Tenths and thirds are no binary64 numbers.
    pub(super) fn fraction(&mut self) -> Rational {
        let bottom = [1, 1, 1, 2, 4, 10, 10, 1000, 3][self.random.usize(..9)];
        Rational::from(self.random.i32(-3 * bottom..=3 * bottom)) / Rational::from(bottom)
    }

    pub(super) fn positive(&mut self) -> Rational {
        let value = self.fraction();
        if value.is_zero() { Rational::ONE } else { (-&value).max(value) }
    }

    pub(super) fn weight(&mut self) -> Expr {
        let size = if self.one_in(40) { power(10, self.random.i32(-12..=12) as isize) } else { self.positive() };
        number(if self.random.bool() { size } else { -size })
    }

    pub(super) fn variable(&mut self) -> Expr {
        variable(self.random.usize(..self.point.len()))
    }

    pub(super) fn linear(&mut self) -> Expr {
        let first = if self.random.bool() { self.variable() } else { self.weight() * self.variable() };
        let sum = (0..self.random.usize(..3)).fold(first, |sum, _| sum + self.weight() * self.variable());
        if self.random.bool() { sum + self.weight() } else { sum }
    }

    fn polynomial(&mut self) -> Expr {
        (0..self.random.usize(1..4)).fold(self.linear(), |sum, _| {
            let power = self.variable().powi(self.random.i32(1..5));
            sum + self.weight() * if self.random.bool() { power * self.variable() } else { power }
        })
    }

    /// A sum of quotients, or of linear forms times logarithms that recur.
    fn mixture(&mut self) -> Expr {
        let has_logarithms = self.random.bool();
        (0..self.random.usize(1..4)).fold(self.linear(), |sum, _| {
            let (a, b, c) = (self.variable(), self.variable(), self.expression(0));
            let term = match (has_logarithms, self.random.usize(..4)) {
                (false, 0) => a * c,
                (false, 1) => &a / (b * self.variable()),
                (false, _) => a / b,
                (true, 0) => &a * (&a / (&a + b)).call("log"),
                (true, 1) => c * (self.weight() * a * b).call("log"),
                (true, 2) => b * (a / c).call("log"),
                (true, _) => c * (a.call("log") - b.call("log") + self.weight()),
            };
            sum + self.weight() * term
        })
    }

    /// About `exp(u)` or its negative, where `u` is 0 at the point: a huge power of a number near 1 or -1.
    fn extreme_power(&mut self) -> Expr {
        let [inner, outer] = EXTREME_EXPONENTS[self.random.usize(..EXTREME_EXPONENTS.len())];
        let index = self.random.usize(..self.point.len());
        let step = (variable(index) - number(self.point[index].clone())) / number(i64::from(inner) * i64::from(outer));
        let base = if self.one_in(3) { number(-1) - step } else { number(1) + step };
        base.powi(inner).powi(outer)
    }

    /// Any expression. It need not be defined anywhere.
    pub fn expression(&mut self, depth: usize) -> Expr {
        if depth == 0 {
            return match self.random.usize(..6) {
                0 if !self.pool.is_empty() => self.pool[self.random.usize(..self.pool.len())].clone(),
                0..3 => self.variable(),
                _ => self.linear(),
            };
        }
        if self.one_in(if self.is_signed { 2 } else { 20 }) {
            return self.mixture();
        }
        if self.one_in(25) {
            return self.extreme_power();
        }
        let [a, b] = [depth - 1, self.random.usize(..depth)].map(|depth| self.expression(depth));
        match self.random.usize(..if self.is_smooth { 15 } else { 22 }) {
            0 | 1 => a + self.weight() * b,
            2 | 3 => a * b,
            4 => a / b,
            5 | 6 => self.polynomial(),
            7 => a.powi(2),
            8 => a.powi([3, 4, 5, -1, -2, -3, 0, 1][self.random.usize(..8)]),
            9 => &a * a.call("log"),
            10 | 11 => a.call(FUNCTIONS[self.random.usize(2..6)].0),
            12 => a.call(FUNCTIONS[self.random.usize(6..18)].0),
            13 => {
                a.binary(Operator::Pow, &number(Rational::from(2 * self.random.i32(-8..15) + 1) / Rational::from(10)))
            }
            14 => if self.random.bool() { a } else { number(self.positive()) }.binary(Operator::Pow, &self.variable()),
            15 | 16 => a.call(FUNCTIONS[self.random.usize(..2)].0),
            17 => a.binary(if self.random.bool() { Operator::Min } else { Operator::Max }, &b),
            18 => self.linear().choose(self.random.bool(), a, b),
            19 => a.choose(self.random.bool(), a.call(["sqrt", "log"][self.random.usize(..2)]), b),
            20 => a.call(FUNCTIONS[self.random.usize(..FUNCTIONS.len())].0),
            // Each of these simplifies to an expression with a wider domain.
            _ => match self.random.usize(..5) {
                0 => a.call("sqrt").powi(2),
                1 => a.call("log").call("exp"),
                2 => a.binary(Operator::Div, &a) * b,
                3 => number(0) * a.call("log") + b,
                _ => a.call("sqrt") - a.call("sqrt") + b,
            },
        }
    }

    /// An expression that is proven to be defined at the point, and its value there as a constant expression.
    fn anchored(&mut self, must_be_fraction: bool) -> (Expr, Expr) {
        loop {
            let depth = [0, 0, 1, 1, 1, 2, 2, 3][self.random.usize(..8)];
            let expr = self.expression(depth);
            let Ok(value) = expr.at(&self.point) else { continue };
            let constant = match value.exact() {
                _ if value.abs().hi > power(10, 30) => continue,
                Some(value) => number(value.clone()),
                None if must_be_fraction => continue,
                None => expr.substitute(&self.point.iter().cloned().map(number).collect::<Vec<_>>()),
            };
            self.pool.extend((depth <= 1 && self.pool.len() < 3).then(|| expr.clone()));
            return (expr, constant);
        }
    }

    /// An expression that is 0 at the point.
    fn vanishing(&mut self, must_be_fraction: bool) -> Expr {
        let (expr, value) = self.anchored(must_be_fraction);
        expr - value
    }

    fn bounds(&mut self, index: usize) -> [Option<Rational>; 2] {
        let (at, x, is_free) = (self.point[index].clone(), variable(index), self.one_in(8));
        let is_fixed = self.one_in(16);
        let bounds = [-1, 1].map(|sign| {
            let distance = match self.random.usize(..12) {
                _ if is_fixed => Rational::ZERO,
                _ if self.is_signed && sign < 0 => &at * Rational::from(self.random.u8(..5)) / Rational::from(4),
                _ if is_free => return None,
                0 => return None,
                1 | 2 => Rational::ZERO,
                3 => power(10, self.random.i32(-12..=12) as isize),
                _ => self.positive(),
            };
            Some(&at + distance * Rational::from(sign))
        });
        let is_active = bounds.each_ref().map(|bound| bound.as_ref() == Some(&at));
        self.slacks.extend(is_active[0].then(|| &x - number(at.clone())));
        self.slacks.extend(is_active[1].then(|| number(at.clone()) - &x));
        if let ([Some(lower), Some(upper)], true) = (&bounds, is_active.contains(&true)) {
            self.slacks.push((&x - number(lower.clone())) * (number(upper.clone()) - &x));
        }
        bounds
    }

    fn require(&mut self, left: Expr, relation: Relation, right: Expr) {
        let mirrored = match relation {
            Relation::AtMost => Relation::AtLeast,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal => Relation::Equal,
        };
        let (left, relation, right) = if self.one_in(4) { (right, mirrored, left) } else { (left, relation, right) };
        self.constraints.push(Constraint { left, relation, right });
    }

    fn constraint(&mut self) {
        let (body, value) = self.anchored(false);
        let excess = &body - &value;
        match self.random.usize(..13) {
            0 | 1 => {
                let room = number(self.positive());
                self.require(body, Relation::AtMost, value + room);
            }
            2..5 => {
                self.require(body, Relation::AtLeast, value);
                self.slacks.push(excess);
            }
            5..8 => {
                self.require(body, Relation::Equal, value);
                self.residuals.push(excess);
            }
            // A combination of earlier equations, or a nonlinear consequence of one.
            8 | 9 if !self.residuals.is_empty() => {
                let [a, b] = [(); 2].map(|()| self.residuals[self.random.usize(..self.residuals.len())].clone());
                let implied = if self.one_in(3) { a * body } else { self.weight() * a + self.weight() * b };
                self.require(implied, Relation::Equal, number(0));
            }
            // The gradients of the next two vanish at the point, so the objective's multiplier may be 0.
            10 => {
                self.require(excess.powi(3), Relation::AtLeast, number(0));
                self.slacks.push(excess);
            }
            11 => {
                self.require(excess.powi(2), Relation::AtMost, number(0));
                self.residuals.push(excess);
            }
            // A definition, which presolve can substitute.
            _ => {
                let index = self.random.usize(..self.point.len());
                let right = self.weight() * excess + number(self.point[index].clone());
                let relation = if self.one_in(3) { Relation::AtLeast } else { Relation::Equal };
                self.require(variable(index), relation, right.clone());
                self.slacks.push(variable(index) - right);
            }
        }
    }

    /// A term that is 0 at the point, and not negative where it is defined.
    fn well(&mut self) -> Expr {
        let kind = self.random.usize(..if self.is_smooth { 9 } else { 17 });
        let (u, one) = (self.vanishing(kind >= 12), number(1));
        match kind {
            0 => u.powi(2),
            // The square of a linear form, multiplied out.
            1 => {
                let (x, y) = (self.weight() * self.variable(), self.weight() * self.variable());
                let (sum, two) = (&x + &y, number(2));
                let value = number(sum.at(&self.point).expect("a linear form has a value").lo);
                x.powi(2) + &two * x * &y + y.powi(2) - two * &value * sum + value.powi(2)
            }
            2 => {
                let (expr, value) = self.anchored(false);
                expr.powi(2) - number(2) * &value * expr + value.powi(2)
            }
            3 => u.powi(2) * (self.anchored(false).0.powi(2) + number(self.positive())),
            4 => u.call("exp") - one - u,
            5 => (&one + &u) * (&one + &u).call("log") - u,
            6 => &u - (one + &u).call("log"),
            7 => one - u.call("cos"),
            8 => u.powi(4) - u.powi(3) + u.powi(2) * number(Rational::from(26) / Rational::from(100)),
            9 => u.call("abs"),
            10 => u.binary(Operator::Max, &(number(-self.positive()) * &u)),
            11 => u.call("abs").call("sqrt"),
            12 => u.call("sqrt") + u,
            13 => u.binary(Operator::Pow, &number(Rational::from(5) / Rational::from(2))) + u,
            14 => u.call("sqrt").powi(2),
            15 => u.choose(false, u.clone(), (&u + one).powi(2) + number(self.positive())),
            _ => u.call("ceil").powi(2) - u.binary(Operator::Min, &number(0)),
        }
    }

    fn objective_with_minimizer(&mut self) -> Expr {
        let mut sum = number(self.fraction());
        for _ in 0..self.random.usize(..4) {
            sum = sum + number(self.positive()) * self.well();
        }
        let is_bowl = self.random.bool();
        for index in (0..self.point.len()).filter(|_| is_bowl) {
            sum = sum + number(self.positive()) * (variable(index) - number(self.point[index].clone())).powi(2);
        }
        for slack in self.slacks.clone() {
            let other = self.slacks[self.random.usize(..self.slacks.len())].clone();
            match self.random.usize(..5) {
                // A degenerate constraint is active with the multiplier 0.
                0 => {}
                1 => sum = sum + slack * other,
                _ => sum = sum + number(self.positive()) * slack,
            }
        }
        for residual in self.residuals.clone() {
            sum = sum + if self.one_in(4) { self.variable() } else { self.weight() } * residual;
        }
        sum
    }

    pub fn model(mut self) -> Model {
        let bounds = (0..self.point.len()).map(|index| self.bounds(index)).collect();
        (0..self.random.usize(..=self.point.len() + 1)).for_each(|_| self.constraint());
        let (objective, promise) = match self.random.usize(..10) {
            0..5 => (self.objective_with_minimizer(), Promise::Optimal),
            5 => (self.linear(), Promise::Feasible),
            6..9 => (self.anchored(false).0 + self.weight() * self.anchored(false).0, Promise::Feasible),
            _ => {
                let (body, side) = (self.expression(2), self.weight());
                let relation = if self.one_in(3) { Relation::Equal } else { Relation::AtMost };
                self.require(body, relation, side);
                (self.expression(2), Promise::Nothing)
            }
        };
        let (constraints, planted) = (self.constraints, self.point);
        let model = Model { bounds, integers: 0, objective, maximizes: false, constraints, planted, promise };
        let mut random = self.random;
        if random.usize(..5) > 0 {
            return model;
        }
        // The widest scales reach overflow and underflow.
        let most = [12, 12, 12, 12, 12, 160, 330][random.usize(..7)];
        let mut scale = || if random.bool() { power(10, random.i32(-most..=most) as isize) } else { Rational::ONE };
        model.with_scaled_variables(&mut scale).with_scaled_constraints(&mut scale).with_scaled_objective(&scale())
    }
}
