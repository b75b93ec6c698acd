//! The linear program over the facts on logarithms. It proposes exact multipliers for them.

use super::repair::repair;
use super::simplex::{Ending, Simplex};
use crate::interval::Rational;
use crate::linalg::{Combination, power_of_two};
use crate::proof::{End, Fact};

/// Scaled columns end here. A column beyond the next number is taken to be held by such an end, and gets no bound.
const FAR: f64 = 1e6;
const FARTHEST_BOUND: f64 = 1e3;
/// A smaller multiplier is noise.
const LEAST_MULTIPLIER: f64 = 1e-11;
/// The work that one repair may take.
const REPAIR_WORK: u64 = 1_000_000;

/// Facts by their index, each with its multiplier.
type Multipliers = Vec<(usize, Rational)>;

pub(crate) enum Proposal {
    Bound(Multipliers),
    Refutation(Multipliers),
}

pub(crate) struct LogProgram {
    simplex: Simplex,
    /// The factors by which the columns and the rows were divided.
    column_sizes: Vec<f64>,
    row_sizes: Vec<f64>,
    repair_work: u64,
}

impl LogProgram {
    pub fn new(columns: usize, facts: &[Fact]) -> Self {
        let mut column_sizes = vec![0.0_f64; columns];
        for (&column, entry) in facts.iter().filter(|fact| fact.columns.len() > 1).flat_map(|fact| &fact.columns) {
            column_sizes[column] = column_sizes[column].max(entry.to_f64_fast().abs());
        }
        column_sizes.iter_mut().for_each(|size| *size = if *size > 0.0 { power_of_two(*size) } else { 1.0 });
        let mut simplex = Simplex::default();
        simplex.reset(std::iter::repeat_n([-FAR, FAR], columns));
        Self { simplex, column_sizes, row_sizes: Vec::new(), repair_work: 0 }
    }

    pub fn work(&self) -> u64 {
        self.simplex.work() + self.repair_work
    }

    /// The facts start with those of earlier calls.
    fn add_new(&mut self, facts: &[Fact]) {
        for fact in &facts[self.row_sizes.len()..] {
            let entries =
                fact.columns.iter().map(|(&column, entry)| (column, entry.to_f64_fast() / self.column_sizes[column]));
            let size = power_of_two(entries.clone().map(|(_, entry)| entry.abs()).fold(0.0, f64::max));
            let limits = [f64::NEG_INFINITY, fact.limit / size];
            self.simplex.add_row(entries.map(|(column, entry)| (column, entry / size)), limits);
            self.row_sizes.push(size);
        }
    }

    /// Drives a column to one end.
    pub fn push(&mut self, facts: &[Fact], column: usize, end: End) -> Option<Proposal> {
        self.add_new(facts);
        self.simplex.set_cost([(column, end.inward())].into_iter());
        self.simplex.make_dual_feasible();
        match self.simplex.solve_dual(|_| false) {
            Ending::Infeasible => self.exact_multipliers(facts, &Combination::new(), 1.0).map(Proposal::Refutation),
            Ending::Optimal if self.simplex.point()[column].abs() < FARTHEST_BOUND => {
                let sign = if end == End::Upper { Rational::ONE } else { Rational::NEG_ONE };
                let (target, size) = (Combination::from([(column, sign)]), self.column_sizes[column]);
                self.exact_multipliers(facts, &target, size).map(Proposal::Bound)
            }
            Ending::Optimal | Ending::Stopped => None,
        }
    }

    fn exact_multipliers(&mut self, facts: &[Fact], target: &Combination, size: f64) -> Option<Multipliers> {
        let at_limit = self.simplex.multipliers().filter(|&(_, multiplier)| multiplier < -LEAST_MULTIPLIER);
        let (used, guesses): (Vec<usize>, Vec<f64>) =
            at_limit.map(|(row, multiplier)| (row, -multiplier / (self.row_sizes[row] * size))).unzip();
        let rows: Vec<&Combination> = used.iter().map(|&row| &facts[row].columns).collect();
        let columns = rows.iter().copied().chain([target]).flat_map(|row| row.keys().copied());
        let mut budget = REPAIR_WORK;
        let multipliers = repair(&rows, &guesses, target, columns, &mut budget);
        self.repair_work += REPAIR_WORK - budget;
        Some(used.into_iter().zip(multipliers?).collect())
    }
}
