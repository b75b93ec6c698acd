//! Finds the optimum of a model by trying every value of its integers, and solving for the rest in closed form.

use super::exact::{Doubt, Rational, Span, is_not_negative, is_positive, nearest};
use super::expression::Expr;
use super::{Model, Promise, Relation};

/// Of well scaled models, floating point rules out the points that miss a row or the best objective by this share.
const CLEAR_MISS: f64 = 1e-6;

/// A continuous variable y with the cost `slope * y + bend * y^2`. Its expressions hold only integer variables.
pub struct Amount {
    pub floors: Vec<Expr>,
    pub ceilings: Vec<Expr>,
    pub slope: Expr,
    pub bend: Rational,
}

pub struct Enumeration<'a> {
    pub model: &'a Model,
    /// The least and the largest value of each integer.
    pub ranges: &'a [[i64; 2]],
    /// The first so many constraints hold only integer variables.
    pub integer_rows: usize,
    pub amounts: &'a [Amount],
    /// The least sum of the amounts. With one, no amount has a bend.
    pub demand: Option<Rational>,
    pub is_well_scaled: bool,
}

fn exact(expr: &Expr, point: &[Rational]) -> Rational {
    expr.at(point).ok().and_then(|value| value.exact().cloned()).expect("an amount has exact data")
}

impl Enumeration<'_> {
    fn assignments(&self) -> Vec<Vec<i64>> {
        self.ranges.iter().fold(vec![Vec::new()], |starts, &[least, largest]| {
            starts.iter().flat_map(|start| (least..=largest).map(move |value| [start, &[value][..]].concat())).collect()
        })
    }

    fn is_clearly_infeasible(&self, point: &[f64]) -> bool {
        self.model.constraints[..self.integer_rows].iter().any(|row| {
            let (left, right) = (row.left.guess(point), row.right.guess(point));
            let margin = CLEAR_MISS * (1.0 + left.abs() + right.abs());
            (row.relation != Relation::AtLeast && left > right + margin)
                || (row.relation != Relation::AtMost && left < right - margin)
        })
    }

    /// Sets the amounts to their best values. `None` if they have none.
    fn complete(&self, point: &mut [Rational]) -> Option<()> {
        let mut spare = Vec::new();
        for (index, amount) in self.amounts.iter().enumerate() {
            let floor = amount.floors.iter().map(|floor| exact(floor, point)).max()?;
            let ceiling = amount.ceilings.iter().map(|ceiling| exact(ceiling, point)).min()?;
            (floor <= ceiling).then_some(())?;
            let slope = exact(&amount.slope, point);
            let turn = is_positive(&amount.bend).then(|| -&slope / (Rational::from(2) * &amount.bend));
            let inside = turn.map(|turn| turn.clamp(floor.clone(), ceiling.clone()));
            let candidates = [floor, ceiling.clone()].into_iter().chain(inside);
            point[index] = candidates.min_by_key(|y| (&slope + &amount.bend * y) * y)?;
            spare.push((slope, index, ceiling - &point[index]));
        }
        let Some(demand) = &self.demand else { return Some(()) };
        // The cheapest amounts make up what is missing.
        let mut missing = point[..self.amounts.len()].iter().fold(demand.clone(), |rest, y| rest - y);
        spare.sort();
        for (_, index, room) in spare {
            let step = missing.clone().clamp(Rational::ZERO, room);
            missing -= &step;
            point[index] += step;
        }
        (!is_positive(&missing)).then_some(())
    }

    /// The objective, or [`Doubt::Undefined`] if the point is infeasible.
    fn value(&self, point: &[Rational]) -> Result<Span, Doubt> {
        let verdicts = self.model.constraints.iter().map(|row| {
            let excess = (&row.left - &row.right).at(point)?;
            let below = if row.relation == Relation::AtLeast { Ok(()) } else { excess.neg().require(is_not_negative) };
            below.and(if row.relation == Relation::AtMost { Ok(()) } else { excess.require(is_not_negative) })
        });
        verdicts.collect::<Result<(), Doubt>>().and_then(|()| self.model.objective.at(point))
    }

    /// The best point. It is only called feasible if some comparison could not be decided.
    pub fn run(&self) -> (Vec<Rational>, Promise) {
        let (mut best, mut floor) = (None::<(Vec<Rational>, Span)>, None::<Rational>);
        let mut is_complete = true;
        for integers in self.assignments() {
            let values = || std::iter::repeat_n(0, self.amounts.len()).chain(integers.iter().copied());
            if self.is_well_scaled && self.is_clearly_infeasible(&values().map(|x| x as f64).collect::<Vec<_>>()) {
                continue;
            }
            let mut point: Vec<Rational> = values().map(Rational::from).collect();
            let Some(()) = self.complete(&mut point) else { continue };
            let guess = self.model.objective.guess(&point.iter().map(nearest).collect::<Vec<_>>());
            let is_beaten = |(_, value): &(_, Span)| guess - CLEAR_MISS * (1.0 + guess.abs()) > nearest(&value.hi);
            if self.is_well_scaled && best.as_ref().is_some_and(is_beaten) {
                continue;
            }
            match self.value(&point) {
                Ok(value) => {
                    let is_better = best.as_ref().is_none_or(|(_, best)| value.hi < best.hi);
                    let loser = if is_better { best.replace((point, value)).map(|(_, old)| old) } else { Some(value) };
                    floor = floor.into_iter().chain(loser.map(|value| value.lo)).min();
                }
                Err(doubt) => is_complete &= doubt == Doubt::Undefined,
            }
        }
        match best {
            Some((point, value)) if is_complete && floor.is_none_or(|floor| value.hi <= floor) => {
                (point, Promise::Optimal)
            }
            Some((point, _)) => (point, Promise::Feasible),
            None => (self.model.planted.clone(), Promise::Nothing),
        }
    }
}
