//! Random models with integer variables. Their optima are found by [enumeration](super::enumerate).

use super::enumerate::{Amount, Enumeration};
use super::exact::{Rational, power};
use super::expression::{Expr, Operator, number, variable};
use super::generate::{self, Generator};
use super::{Constraint, Model, Promise, Relation};

/// The most integer points of a model with any functions, of one with amounts, and of the others.
const MOST_WILD_POINTS: i64 = 60;
const MOST_MIXED_POINTS: i64 = 200;
const MOST_POINTS: i64 = 2500;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Any expressions in integers alone.
    Wild,
    /// Knapsacks, equations, products and convex rows in integers alone.
    Pure,
    /// The same, with continuous amounts that the integers switch, bound and price.
    Mixed,
    /// Profits against tight knapsacks, or fixed costs against a demand. Their relaxations are weak, so cuts act on
    /// them.
    Packing,
    Location,
}

pub fn model(seed: u64) -> Model {
    let kind = [Kind::Wild, Kind::Pure, Kind::Mixed, Kind::Packing, Kind::Location][(seed % 5) as usize];
    Builder::new(seed, kind).model()
}

/// A model of the usual hunt, in which the last variables are integers as far as they are so at the planted point.
/// It keeps what is promised of that point, and has integers that no enumeration could bound.
pub fn planted_model(seed: u64) -> Model {
    let model = generate::model(seed);
    Model { integers: model.planted.iter().rev().take_while(|value| value.is_int()).count(), ..model }
}

struct Builder {
    kind: Kind,
    /// Its point has only the integers. It meets most rows, so that few models are infeasible.
    generator: Generator,
    ranges: Vec<[i64; 2]>,
    /// The number of continuous variables. They come first.
    continuous: usize,
    constraints: Vec<Constraint>,
}

impl Builder {
    fn new(seed: u64, kind: Kind) -> Self {
        let mut generator = Generator::new(seed);
        let random = &mut generator.random;
        let (mut room, continuous) = match kind {
            Kind::Wild => (random.i64(4..=MOST_WILD_POINTS), 0),
            Kind::Pure => (random.i64(16..=MOST_POINTS), 0),
            Kind::Mixed => (random.i64(8..=MOST_MIXED_POINTS), random.usize(1..=4)),
            Kind::Packing => (MOST_POINTS, 0),
            Kind::Location => (MOST_MIXED_POINTS, random.usize(3..=7)),
        };
        let (widest, mut ranges) = ([1, 1, 2, 4, 9][random.usize(..5)], Vec::new());
        while room > 1 {
            let width = random.i64(1..=widest).min(room - 1);
            let least = if widest == 1 || random.bool() { 0 } else { random.i64(-4..3) };
            ranges.push([least, least + width]);
            room /= width + 1;
        }
        generator.point = ranges.iter().map(|&[least, largest]| random.i64(least..=largest).into()).collect();
        Self { kind, generator, ranges, continuous, constraints: Vec::new() }
    }

    fn index(&mut self) -> usize {
        self.generator.random.usize(..self.ranges.len())
    }

    fn integer(&mut self) -> Expr {
        variable(self.continuous + self.index())
    }

    /// An integer less its least value.
    fn count(&mut self) -> Expr {
        let index = self.index();
        variable(self.continuous + index) - number(self.ranges[index][0])
    }

    fn size(&mut self) -> Rational {
        if self.generator.random.bool() { self.generator.random.i32(1..20).into() } else { self.generator.positive() }
    }

    fn weight(&mut self) -> Expr {
        let size = self.size();
        number(if self.generator.one_in(3) { -size } else { size })
    }

    fn linear(&mut self) -> Expr {
        let first = self.weight() * self.integer();
        (0..self.generator.random.usize(..2 * self.ranges.len()))
            .fold(first, |sum, _| sum + self.weight() * self.integer())
    }

    fn quadratic(&mut self) -> Expr {
        (0..self.generator.random.usize(1..4)).fold(self.linear(), |sum, _| match self.generator.random.usize(..3) {
            0 => sum + self.weight() * self.integer() * self.integer(),
            1 => sum + self.weight() * (self.integer() - number(self.generator.fraction())).powi(2),
            _ => sum + (self.integer() + self.weight() * self.integer() / number(7)).powi(2),
        })
    }

    /// It is never negative.
    fn square_over_linear(&mut self) -> Expr {
        (self.integer() - self.weight() * self.integer()).powi(2) / (self.count() + number(self.size()))
    }

    /// It is convex, and is no sum of convex curves.
    fn convex(&mut self) -> Expr {
        match self.generator.random.usize(..3) {
            0 => self.square_over_linear(),
            1 => (self.linear().powi(2) + self.linear().powi(2) + number(1)).call("sqrt"),
            _ => number(0) - ((self.count() + number(1)) * (self.count() + number(self.size()))).call("sqrt"),
        }
    }

    fn expression(&mut self) -> Expr {
        match (self.kind, self.generator.random.usize(..8)) {
            (Kind::Wild, 0) => {
                let base = if self.generator.random.bool() {
                    self.weight()
                } else {
                    self.integer() - self.count() / number(2)
                };
                base.binary(Operator::IntegerPow, &(self.integer() - self.count() - self.integer())) + self.linear()
            }
            (Kind::Wild, depth) => self.generator.expression(depth % 3),
            (_, 0 | 1) => self.quadratic(),
            (_, 2) => self.convex() + self.linear() / number(10),
            _ => self.linear(),
        }
    }

    fn point(&self) -> Vec<Rational> {
        std::iter::repeat_n(Rational::ZERO, self.continuous).chain(self.generator.point.clone()).collect()
    }

    fn require(&mut self, left: Expr, relation: Relation, right: Expr) {
        self.constraints.push(Constraint { left, relation, right });
    }

    /// The point meets it exactly or with room, or misses it by far less than a tolerance.
    fn integer_row(&mut self) {
        let body = self.expression();
        let value = body.at(&self.point()).ok().filter(|value| value.abs().hi < power(10, 30));
        let level = value.map_or(Rational::ONE, |value| match value.exact() {
            Some(exact) => exact.clone(),
            None => Rational::from((value.hi * Rational::from(100)).ceil()) / Rational::from(100),
        });
        let (relation, room) = match self.generator.random.usize(..10) {
            0 | 1 => (Relation::Equal, Rational::ZERO),
            2 | 3 => (Relation::AtMost, Rational::ZERO),
            4 => (Relation::AtMost, -power(10, -self.generator.random.i32(7..25) as isize)),
            5 => (Relation::AtLeast, -self.size()),
            _ => (Relation::AtMost, self.size()),
        };
        self.require(body, relation, number(level + room));
    }

    /// A positive weight on each integer's count, and the largest value of that sum.
    fn load(&mut self) -> (Expr, Rational) {
        let (mut sum, mut most) = (number(0), Rational::ZERO);
        for index in 0..self.ranges.len() {
            let ([least, largest], weight) = (self.ranges[index], self.size() + Rational::from(3));
            most += &weight * Rational::from(largest - least);
            sum = sum + number(weight) * (variable(self.continuous + index) - number(least));
        }
        (sum, most)
    }

    /// Adds the rows on integers alone, and gives their part of the objective.
    fn integer_part(&mut self) -> Expr {
        match self.kind {
            Kind::Packing => {
                let mut profit = self.load().0;
                for _ in 0..self.generator.random.usize(1..4) {
                    let (load, most) = self.load();
                    profit = profit + &load;
                    self.require(load, Relation::AtMost, number(most * Rational::from(9) / Rational::from(20)));
                }
                number(0) - profit
            }
            Kind::Location => number(5) * self.load().0,
            _ => {
                (0..self.generator.random.usize(..=self.ranges.len().min(4))).for_each(|_| self.integer_row());
                self.expression()
            }
        }
    }

    /// A flow from a plant that an integer opens.
    fn flow(&mut self, y: &Expr) -> (Amount, [Option<Rational>; 2]) {
        let ceiling = number(self.size() + Rational::from(5)) * self.count();
        self.require(y.clone(), Relation::AtMost, ceiling.clone());
        let slope = number(self.generator.positive());
        (
            Amount { floors: vec![number(0)], ceilings: vec![ceiling], slope, bend: Rational::ZERO },
            [Some(Rational::ZERO), None],
        )
    }

    /// Some are fractions, and some are missing, with a row in their place.
    fn bounds_of_integer(&mut self, index: usize, is_free: bool) -> [Option<Rational>; 2] {
        let [least, largest] = self.ranges[index];
        if is_free {
            let doubled = number(2) * variable(self.continuous + index) - number(least + largest);
            self.require(doubled.powi(2), Relation::AtMost, number((largest - least).pow(2)));
            return [self.generator.one_in(3).then(|| least.into()), None];
        }
        let beyond = if self.generator.one_in(6) { Rational::from(7) / Rational::from(10) } else { Rational::ZERO };
        [Some(Rational::from(least) - &beyond), Some(Rational::from(largest) + beyond)]
    }

    /// Gives its bounds too.
    fn amount(&mut self, y: &Expr, may_bend: bool) -> (Amount, [Option<Rational>; 2]) {
        let lower = if self.generator.one_in(4) { -self.size() } else { Rational::ZERO };
        let upper = self.generator.random.bool().then(|| self.size());
        let (mut floors, mut ceilings) = (vec![number(lower.clone())], Vec::from_iter(upper.clone().map(number)));
        let capacity =
            if self.generator.one_in(4) { power(10, self.generator.random.i32(3..12) as isize) } else { self.size() };
        let switch = number(capacity) * self.count();
        self.require(y.clone(), Relation::AtMost, switch.clone());
        ceilings.push(switch);
        let limit = match self.generator.random.usize(..6) {
            0 => Some((Relation::AtLeast, self.linear() / number(10))),
            1 => Some((Relation::AtLeast, self.square_over_linear() / number(10))),
            2 => Some((Relation::AtMost, self.quadratic() + number(self.size()))),
            3 => Some((Relation::Equal, self.count() * number(self.generator.positive()))),
            _ => None,
        };
        if let Some((relation, limit)) = limit {
            floors.extend((relation != Relation::AtMost).then(|| limit.clone()));
            ceilings.extend((relation != Relation::AtLeast).then(|| limit.clone()));
            let factor = if self.generator.one_in(4) { self.count() + number(1) } else { number(self.size()) };
            self.require(&factor * y, relation, factor * limit);
        }
        let slope =
            if self.generator.one_in(3) { self.weight() + self.weight() * self.integer() } else { self.weight() };
        let bend = if may_bend && self.generator.random.bool() { self.generator.fraction() } else { Rational::ZERO };
        (Amount { floors, ceilings, slope, bend }, [Some(lower), upper])
    }

    fn model(mut self) -> Model {
        let mut objective = self.integer_part();
        let has_free = self.generator.one_in(4);
        let of_integers: Vec<_> =
            (0..self.ranges.len()).map(|index| self.bounds_of_integer(index, has_free && index < 3)).collect();
        let integer_rows = self.constraints.len();
        let demand = match self.kind {
            Kind::Location => Some(self.size() + Rational::from(3 * self.continuous)),
            Kind::Mixed => self.generator.one_in(3).then(|| self.size()),
            _ => None,
        };
        let (mut amounts, mut bounds) = (Vec::new(), Vec::new());
        for y in (0..self.continuous).map(variable) {
            let (amount, own_bounds) =
                if self.kind == Kind::Location { self.flow(&y) } else { self.amount(&y, demand.is_none()) };
            objective = objective + &amount.slope * &y + number(amount.bend.clone()) * y.powi(2);
            amounts.push(amount);
            bounds.push(own_bounds);
        }
        if let Some(demand) = &demand {
            let total = (0..self.continuous).fold(number(0), |sum, index| sum + variable(index));
            self.require(total, Relation::AtLeast, number(demand.clone()));
        }
        bounds.extend(of_integers);
        let (planted, integers, ranges) = (self.point(), self.ranges.len(), &self.ranges);
        let constraints = self.constraints;
        let model =
            Model { bounds, integers, objective, maximizes: false, constraints, planted, promise: Promise::Nothing };
        let is_well_scaled = self.kind != Kind::Wild;
        let (planted, promise) =
            Enumeration { model: &model, ranges, integer_rows, amounts: &amounts, demand, is_well_scaled }.run();
        Model { planted, promise, ..model }
    }
}
