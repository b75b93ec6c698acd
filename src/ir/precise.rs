//! Compares constants that binary64 cannot tell apart, by working out their roots and arithmetic again in fractions.

use std::cmp::Ordering;

use dashu_base::Signed;
use dashu_int::{IBig, UBig};

use super::Origin;
use super::{Graph, Id};
use crate::interval::{Function, Operator, Rational, bits};

/// The binary places of a root, and the largest numerator and denominator of an exponent.
const PLACES: usize = 192;
const LARGEST_EXPONENT: usize = 100;
/// The most operations behind one comparison, and the most bits of a result.
const MOST_OPERATIONS: usize = 64;
const MOST_BITS: usize = 20_000;

/// A lower and an upper bound.
type Bounds = [Rational; 2];

/// Encloses `x^(top / bottom)` for a positive x.
fn power(x: &Rational, top: usize, bottom: usize) -> Option<Bounds> {
    (bits(x) * top <= MOST_BITS).then_some(())?;
    let scaled = (UBig::try_from(x.numerator().clone()).ok()?.pow(top) << (PLACES * bottom)) / x.denominator().pow(top);
    let root = scaled.nth_root(bottom);
    Some([root.clone(), root + 1_u8].map(|root| Rational::from_parts(root.into(), UBig::ONE << PLACES)))
}

fn real_power([lower, upper]: Bounds, exponent: &Rational) -> Option<Bounds> {
    let small = |whole: IBig| usize::try_from(whole).ok().filter(|&whole| whole <= LARGEST_EXPONENT);
    let (top, bottom) =
        (small(exponent.numerator().clone() * exponent.sign())?, small(exponent.denominator().clone().into())?);
    lower.is_positive().then_some(())?;
    let ([least, _], [_, most]) = (power(&lower, top, bottom)?, power(&upper, top, bottom)?);
    if exponent.is_negative() { reciprocal([least, most]) } else { Some([least, most]) }
}

fn reciprocal([lower, upper]: Bounds) -> Option<Bounds> {
    (lower > Rational::ZERO || upper < Rational::ZERO).then(|| [Rational::ONE / upper, Rational::ONE / lower])
}

fn product(a: &Bounds, b: &Bounds) -> Option<Bounds> {
    let corners: Vec<Rational> = a.iter().flat_map(|a| b.iter().map(move |b| a * b)).collect();
    Some([corners.iter().min()?.clone(), corners.iter().max()?.clone()])
}

impl Graph {
    fn precise(&self, id: Id, budget: &mut usize) -> Option<Bounds> {
        if let Some(exact) = self.real(id)?.exact() {
            return Some([exact.clone(), exact.clone()]);
        }
        *budget = budget.checked_sub(1)?;
        let bounds = match *self.origins.get(&id)? {
            Origin::Call(Function::Sqrt, a) => {
                real_power(self.precise(a, budget)?, &(Rational::ONE / Rational::from(2)))?
            }
            Origin::Apply(Operator::Pow | Operator::RealPow, a, b) => {
                real_power(self.precise(a, budget)?, self.real(b)?.exact()?)?
            }
            Origin::Apply(operator, a, b) => {
                let (a, b) = (self.precise(a, budget)?, self.precise(b, budget)?);
                match operator {
                    Operator::Add => [&a[0] + &b[0], &a[1] + &b[1]],
                    Operator::Sub => [&a[0] - &b[1], &a[1] - &b[0]],
                    Operator::Mul => product(&a, &b)?,
                    Operator::Div => product(&a, &reciprocal(b)?)?,
                    _ => return None,
                }
            }
            Origin::Call(..) => return None,
        };
        bounds.iter().all(|end| bits(end) <= MOST_BITS).then_some(bounds)
    }

    /// The order of two constants that differ, if this shows it.
    pub(super) fn compare_precisely(&self, a: Id, b: Id) -> Option<Ordering> {
        let mut budget = MOST_OPERATIONS;
        let (a, b) = (self.precise(a, &mut budget)?, self.precise(b, &mut budget)?);
        (a[1] < b[0]).then_some(Ordering::Less).or((a[0] > b[1]).then_some(Ordering::Greater))
    }
}
