//! A lower bound on the norm of r = y + sum of a_j u_j, for all factors a_j and for enclosed vectors y and u_j.
//!
//! **Theorem.** Take any vector z, and any matrix C with a row for each column, and suppose that |r| <= |z|. With U the
//! matrix of the u_j and G = I - C U, the factors satisfy a = C r - C y + G a. If G contracts in the maximum norm, this
//! bounds them. Then z'r has a lower bound m, and |r| >= m / |z| by the inequality of Cauchy and Schwarz.

use super::projector::dot;
use crate::interval::Interval;

/// A sum of numbers times vectors. That a number is the same in each entry is what makes the bound sharp.
#[derive(Clone, Default)]
pub(crate) struct Expanded(pub Vec<(Interval, Vec<Interval>)>);

impl Expanded {
    fn dot(&self, other: &[Interval]) -> Interval {
        self.0.iter().fold(Interval::zero(), |sum, (number, vector)| sum + *number * dot(vector, other))
    }
}

pub(crate) struct Residual {
    pub rows: usize,
    pub offset: Expanded,
    /// Each with the signs that its factor can have.
    pub columns: Vec<(Expanded, Interval)>,
}

/// The guess: z, the rows of C, and a positive scale for each factor in the maximum norm.
pub(crate) struct ResidualGuess {
    pub direction: Vec<f64>,
    pub inverse: Vec<Vec<f64>>,
    pub scales: Vec<f64>,
}

/// A number that is not finite counts as 0.
fn enclosed(vector: &[f64], rows: usize) -> Vec<Interval> {
    (0..rows).map(|row| Interval::point(vector.get(row).copied().filter(|x| x.is_finite()).unwrap_or(0.0))).collect()
}

fn norm(vector: &[Interval]) -> Interval {
    vector.iter().fold(Interval::zero(), |sum, entry| sum + entry.sqr()).sqrt()
}

impl Residual {
    /// At most |r|^2.
    pub(super) fn least_square(&self, guess: &ResidualGuess) -> f64 {
        let z = enclosed(&guess.direction, self.rows);
        let length = norm(&z);
        let Some(factors) = self.factors(guess, length.hi()) else { return 0.0 };
        let supposed = length.sqr().lo();
        if factors.iter().any(|factor| factor.is_empty()) {
            return supposed;
        }
        let parts = self.columns.iter().zip(factors).map(|((column, _), factor)| factor * column.dot(&z));
        let m = parts.fold(self.offset.dot(&z), |sum, part| sum + part);
        if m.lo() > 0.0 && m.lo().is_finite() {
            (Interval::point(m.lo()) / length.hi()).sqr().lo().min(supposed)
        } else {
            0.0
        }
    }

    /// The ranges of the factors where |r| <= `radius`.
    fn factors(&self, guess: &ResidualGuess, radius: f64) -> Option<Vec<Interval>> {
        let count = self.columns.len();
        let scales = guess.scales.get(..count).filter(|scales| scales.iter().all(|&x| x > 0.0 && x.is_finite()))?;
        let (mut starts, mut couplings) = (Vec::new(), Vec::new());
        let (mut contraction, mut largest_start) = (0.0_f64, 0.0_f64);
        for (j, row) in guess.inverse.get(..count)?.iter().enumerate() {
            let row = enclosed(row, self.rows);
            let start = Interval::new(-radius, radius) * norm(&row) - self.offset.dot(&row);
            let entry = |k: usize| Interval::point(f64::from(j == k)) - self.columns[k].0.dot(&row);
            let coupling: Vec<Interval> = (0..count).map(entry).collect();
            let size =
                coupling.iter().zip(scales).fold(Interval::zero(), |sum, (entry, &scale)| sum + entry.abs() * scale);
            contraction = contraction.max((size / scales[j]).or_entire().mag());
            largest_start = largest_start.max((start / scales[j]).or_entire().mag());
            starts.push(start);
            couplings.push(coupling);
        }
        (contraction < 1.0).then_some(())?;
        let largest = Interval::new(-largest_start, largest_start) / (Interval::one() - contraction);
        let crude: Vec<Interval> = scales.iter().map(|&scale| largest * scale).collect();
        Some((0..count).map(|j| (starts[j] + dot(&couplings[j], &crude)).meet(self.columns[j].1)).collect())
    }
}
