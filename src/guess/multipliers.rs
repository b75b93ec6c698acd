//! Estimates of the multipliers at a point, by least squares.

use super::normal_equations::NormalEquations;
use crate::interval::Interval;
use crate::ir::Limits;
use crate::kernel::Differentiated;
use crate::linalg::{Pivots, UNDERFLOW, refill, sparse_dot};

/// Rows whose multipliers get the wrong sign are dropped, and the rest is solved again, so many times in all.
const MOST_SOLVES: usize = 4;
/// The share by which the diagonal of the normal equations is raised, so that dependent rows do no harm.
const RIDGE: f64 = 1e-13;
/// With more rows than the first number, the normal equations may have at most the second of entries.
const FEW_ROWS: usize = 400;
const MOST_ENTRIES: usize = 200_000;
/// A wider side weighs no more than this.
const MOST_WIDTH: f64 = 1e6;

#[derive(Clone, Default)]
pub(crate) struct Multipliers {
    /// For each row; positive at an upper limit.
    pub values: Vec<f64>,
    /// Each row that takes part, with the signs that its multiplier may have.
    rows: Vec<(usize, Interval)>,
    equations: NormalEquations,
    descent: Vec<f64>,
    solution: Vec<f64>,
}

impl Multipliers {
    pub fn work(&self) -> u64 {
        self.equations.work()
    }

    /// For a whole box: each variable weighs as much as it can move.
    pub fn estimate_on_box(&mut self, on_box: &Differentiated) {
        self.estimate(on_box, |i| on_box.sides()[i].width().min(MOST_WIDTH), |row| on_box.value(1 + row));
    }

    /// Makes the weighted gradient of the Lagrangian small. Only rows whose `range` reaches a limit get a multiplier.
    pub fn estimate(&mut self, at: &Differentiated, weight: impl Fn(usize) -> f64, range: impl Fn(usize) -> Interval) {
        let signs = |limits: &Limits, range: Interval| {
            Interval::new(-f64::from(limits.reaches_lower(range)), f64::from(limits.reaches_upper(range)))
        };
        self.rows.clear();
        let rows = at.model.rows.iter().enumerate().map(|(row, limits)| (row, signs(limits, range(row))));
        self.rows.extend(rows.filter(|(_, signs)| !signs.is_zero()));
        refill(&mut self.values, at.model.rows.len(), 0.0);
        let n = at.model.bounds.len();
        if self.rows.len() > n {
            // No more rows than variables are independent, so take those that are deepest past a limit.
            let inside = |row: usize| match at.model.rows[row] {
                limits if limits.is_equality => -1.0,
                limits => range(row).meet(limits.outer).width().max(0.0) / range(row).width(),
            };
            self.rows.sort_by(|a, b| inside(a.0).total_cmp(&inside(b.0)));
            self.rows.truncate(n);
        }
        for _ in 0..MOST_SOLVES {
            if self.rows.is_empty() || !self.solve(at, &weight) {
                return;
            }
            let mut solution = self.solution.iter();
            self.values.fill(0.0);
            let count = self.rows.len();
            self.rows.retain(|&(row, signs)| {
                let multiplier = solution.next().copied().filter(|multiplier| signs.contains(multiplier.signum()));
                self.values[row] = multiplier.unwrap_or(0.0);
                multiplier.is_some()
            });
            if self.rows.len() == count {
                return;
            }
        }
    }

    fn solve(&mut self, at: &Differentiated, weight: impl Fn(usize) -> f64) -> bool {
        let gradient = |function: usize| at.gradient(function).map(|(i, slope)| (i, slope.mid() * weight(i)));
        refill(&mut self.descent, at.model.bounds.len(), 0.0);
        gradient(0).for_each(|(i, slope)| self.descent[i] = -slope);
        self.equations.rows.clear();
        self.rows.iter().for_each(|&(row, _)| self.equations.rows.push_row(gradient(1 + row)));
        if self.rows.len() > FEW_ROWS && self.equations.fill(self.descent.len()) > MOST_ENTRIES {
            return false;
        }
        self.solution.clear();
        self.solution.extend(self.equations.rows.rows().map(|row| sparse_dot(row, &self.descent)));
        let with_ridge = |_, entry: f64| entry * (1.0 + RIDGE) + UNDERFLOW;
        let is_regular = self.equations.factor(self.descent.len(), with_ridge, Pivots::MustBePositive);
        if is_regular {
            self.equations.factor.solve(&mut self.solution);
        }
        is_regular
    }
}
