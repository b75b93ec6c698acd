//! The orthogonal projection that removes the span of some exact columns.
//!
//! Each row is first divided by an entry, and its weight is then rounded down. That only lowers the norm. It keeps the
//! fractions short where each row has a divisor of its own, such as the error of a measurement.

use crate::interval::{Interval, Rational, bits};

/// The work of one operation on fractions, and of each bit in them. Long ones cost more.
const OPERATION_WORK: u64 = 300;
const BIT_WORK: u64 = 4;

fn work_with(value: &Rational) -> u64 {
    let length = bits(value) as u64;
    OPERATION_WORK + BIT_WORK * length + (length / 64).pow(2)
}

/// Enclosed vectors have each entry times the square root of its weight, so that their norm is the plain one.
#[derive(Clone)]
pub(super) struct Projector {
    divisors: Vec<Rational>,
    weights: Vec<Rational>,
    /// The root of each weight, over its divisor.
    scales: Vec<Interval>,
    /// An orthogonal basis of the span, each vector with its squared norm. And the same, normalized and enclosed.
    basis: Vec<(Vec<Rational>, Rational)>,
    units: Vec<Vec<Interval>>,
}

pub(super) fn dot(a: &[Interval], b: &[Interval]) -> Interval {
    a.iter().zip(b).fold(Interval::zero(), |sum, (&a, &b)| sum + a * b)
}

impl Projector {
    /// By the method of Gram and Schmidt, in fractions. The weights are positive. `None` if the `budget` of work runs
    /// out.
    pub fn new(weights: &[Rational], columns: Vec<Vec<Rational>>, budget: &mut u64) -> Option<Self> {
        let divisor = |row: usize| columns.iter().map(|column| &column[row]).find(|entry| !entry.is_zero()).cloned();
        let divisors: Vec<Rational> = (0..weights.len()).map(|row| divisor(row).unwrap_or(Rational::ONE)).collect();
        let rounded = |(weight, divisor): (&Rational, &Rational)| {
            Interval::around(&(weight * divisor * divisor)).lo().try_into().ok()
        };
        let weights: Vec<Rational> = weights.iter().zip(&divisors).map(rounded).collect::<Option<_>>()?;
        let roots: Vec<Interval> = weights.iter().map(|weight| Interval::around(weight).sqrt()).collect();
        let scales = roots.iter().zip(&divisors).map(|(&root, divisor)| root / Interval::around(divisor)).collect();
        let mut projector = Self { divisors, weights, scales, basis: Vec::new(), units: Vec::new() };
        for column in columns {
            let rest = projector.exact_rest(&column, budget)?;
            let square = projector.exact_dot(&rest, &rest, budget)?;
            if !square.is_zero() {
                let norm = Interval::around(&square).sqrt();
                projector.units.push(
                    rest.iter().zip(&roots).map(|(entry, &root)| Interval::around(entry) * root / norm).collect(),
                );
                projector.basis.push((rest, square));
            }
        }
        Some(projector)
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    fn exact_dot(&self, a: &[Rational], b: &[Rational], budget: &mut u64) -> Option<Rational> {
        self.weights.iter().zip(a).zip(b).try_fold(Rational::ZERO, |sum, ((weight, a), b)| {
            *budget = budget.checked_sub(work_with(&sum) + work_with(a))?;
            Some(sum + weight * a * b)
        })
    }

    fn exact_rest(&self, vector: &[Rational], budget: &mut u64) -> Option<Vec<Rational>> {
        let vector: Vec<Rational> = vector.iter().zip(&self.divisors).map(|(entry, divisor)| entry / divisor).collect();
        let mut rest = vector.clone();
        for (direction, square) in &self.basis {
            let share = self.exact_dot(direction, &vector, budget)? / square;
            *budget = budget.checked_sub(work_with(&share) * rest.len() as u64)?;
            rest.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= &share * along);
        }
        Some(rest)
    }

    /// False too if the `budget` runs out.
    pub fn spans(&self, vector: &[Rational], budget: &mut u64) -> bool {
        self.exact_rest(vector, budget).is_some_and(|rest| rest.iter().all(Rational::is_zero))
    }

    pub fn project(&self, vector: impl Iterator<Item = Interval>) -> Vec<Interval> {
        let vector: Vec<Interval> = vector.zip(&self.scales).map(|(entry, &scale)| entry * scale).collect();
        let mut rest = vector.clone();
        for unit in &self.units {
            let share = dot(unit, &vector);
            rest.iter_mut().zip(unit).for_each(|(entry, &along)| *entry -= share * along);
        }
        rest
    }
}
