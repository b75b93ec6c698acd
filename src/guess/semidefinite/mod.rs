//! The semidefinite relaxation of a quadratic program, by the alternating direction method of multipliers.
//!
//! It minimizes the objective over the positive semidefinite matrices of moments that meet the facts. One copy of the
//! matrix is projected on the cone by its eigenvalues, and another on the facts by Hildreth's method. A step costs one
//! eigendecomposition however many facts there are, which the interior-point crates cannot offer.
//!
//! Vectors hold lower triangles, with the entries off the diagonal times sqrt(2), so that lengths are Frobenius norms.

mod separation;

use std::f64::consts::SQRT_2;

use nalgebra::{DMatrix, Dyn, SymmetricEigen};
use rustc_hash::FxHashSet;

use super::{HUGE, TINY};
use crate::linalg::{Sparse, add_like_terms, add_multiple, add_sparse_multiple, dot, sparse_dot};
use crate::proof::{Lifted, Quadratic, QuadraticFact as Fact};

/// The steps between two searches for facts.
const STEPS_IN_A_ROUND: usize = 25;
/// The facts that one search adds, for each variable.
const NEW_FACTS: usize = 15;
const OVER_RELAXATION: f64 = 1.6;
/// The penalty, as a multiple of the length of the dual matrix over that of the primal one.
const PENALTY: f64 = 0.2;
/// The margin on a shift, as a share of the largest eigenvalue.
const SHIFT_MARGIN: f64 = 1e-11;
/// The iteration for eigenvalues ends after so many steps for each.
const EIGENVALUE_STEPS: usize = 50;

/// A fact, divided by `length` so that its row has the length 1.
#[derive(Clone, Copy)]
struct Row {
    fact: Fact,
    length: f64,
    constant: f64,
    is_equation: bool,
    /// Divided by the penalty.
    multiplier: f64,
}

/// In the units of the objective. Neither is proven.
#[derive(Clone, Copy)]
pub(crate) struct Estimates {
    /// The objective at the matrix, which tends to the optimum of the relaxation.
    pub primal: f64,
    /// The bound from the multipliers.
    pub dual: f64,
}

pub(crate) struct Semidefinite {
    size: usize,
    /// The objective, without its constant and divided by `scale`.
    cost: Vec<f64>,
    constant: f64,
    scale: f64,
    rows: Vec<Row>,
    entries: Sparse<f64>,
    /// The copy that meets the facts, and the dual matrix divided by the penalty.
    moments: Vec<f64>,
    dual: Vec<f64>,
    penalty: f64,
    pub work: u64,
}

fn place([i, j]: [usize; 2]) -> usize {
    i * (i + 1) / 2 + j
}

fn stretch([i, j]: [usize; 2]) -> f64 {
    if i == j { 1.0 } else { SQRT_2 }
}

fn unpack(size: usize, vector: &[f64]) -> DMatrix<f64> {
    DMatrix::from_fn(size, size, |i, j| vector[place([i.max(j), i.min(j)])] / stretch([i, j]))
}

/// `None` if an entry is no number, or if the iteration does not end.
fn decompose(matrix: DMatrix<f64>) -> Option<SymmetricEigen<f64, Dyn>> {
    let most_steps = EIGENVALUE_STEPS * matrix.nrows();
    let is_usable = most_steps > 0 && matrix.iter().all(|entry| entry.abs() < HUGE);
    is_usable.then(|| matrix.try_symmetric_eigen(f64::EPSILON, most_steps))?
}

/// The least and the largest.
fn eigenvalues(matrix: DMatrix<f64>) -> Option<[f64; 2]> {
    decompose(matrix).map(|eigen| [eigen.eigenvalues.min(), eigen.eigenvalues.max()])
}

/// The same shift for each variable that makes the quadratic convex.
pub(crate) fn uniform_shifts(quadratic: &Quadratic) -> Option<Vec<f64>> {
    let mut matrix = DMatrix::from_diagonal(&quadratic.matrix().diagonal.clone().into());
    quadratic.matrix().below().for_each(|(i, j, entry)| (matrix[(i, j)], matrix[(j, i)]) = (entry, entry));
    let [least, largest] = eigenvalues(matrix)?;
    Some(vec![(-least).max(0.0) + SHIFT_MARGIN * largest.max(-least); quadratic.offsets().len()])
}

impl Semidefinite {
    pub fn new(lifted: &Lifted) -> Self {
        let (size, length) = (lifted.size(), place([lifted.size(), 0]));
        let (mut cost, mut moments) = (vec![0.0; length], vec![0.0; length]);
        lifted.objective().0.iter().for_each(|&(pair, entry)| cost[place(pair)] = entry.mid() / stretch(pair));
        let constant = std::mem::take(&mut cost[0]);
        let scale = dot(&cost, &cost).sqrt().max(TINY);
        cost.iter_mut().for_each(|entry| *entry /= scale);
        (0..size).for_each(|i| moments[place([i, i])] = 1.0);
        let penalty = PENALTY / size as f64;
        let dual = cost.iter().map(|entry| entry / penalty).collect();
        let (rows, entries, work) = Default::default();
        let mut program = Self { size, cost, constant, scale, rows, entries, moments, dual, penalty, work };
        let faces = 2 * (size - 1);
        (0..faces).step_by(2).for_each(|face| program.add(lifted, Fact::Product(face + 1, face)));
        (faces..lifted.sides().len()).for_each(|side| program.add(lifted, Fact::Side(side)));
        program
    }

    fn add(&mut self, lifted: &Lifted, fact: Fact) {
        let mut terms = Vec::new();
        lifted.for_each_term(fact, |(pair, entry)| terms.push((place(pair), entry.mid() / stretch(pair))));
        terms.sort_unstable_by_key(|term| term.0);
        self.work += 200 + 40 * terms.len() as u64;
        add_like_terms(&mut terms, |a, b| a + b);
        let constant = terms.iter().find(|term| term.0 == 0).map_or(0.0, |term| term.1);
        terms.retain(|&(place, entry)| place != 0 && entry != 0.0);
        let length = terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        if length.is_normal() {
            let is_equation = lifted.is_equation(fact);
            self.rows.push(Row { fact, length, constant: constant / length, is_equation, multiplier: 0.0 });
            self.entries.push_row(terms.into_iter().map(|(place, entry)| (place, entry / length)));
        }
    }

    /// Takes some steps, and renews the facts. `None` if the arithmetic breaks down.
    pub fn advance(&mut self, lifted: &Lifted) -> Option<Estimates> {
        (0..STEPS_IN_A_ROUND).try_for_each(|_| self.step())?;
        self.adapt_penalty();
        self.renew_facts(lifted);
        let constants: f64 = self.rows.iter().map(|row| row.multiplier * row.constant).sum();
        let [least, _] = eigenvalues(unpack(self.size, &self.dual))?;
        // The trace of the moments is at most their size.
        let dual = self.penalty * (least.min(0.0) * self.size as f64 - self.dual[0] - constants);
        let [primal, dual] = [dot(&self.cost, &self.moments), dual].map(|value| self.constant + self.scale * value);
        Some(Estimates { primal, dual })
    }

    fn step(&mut self) -> Option<()> {
        let mut wanted = self.moments.clone();
        add_multiple(&mut wanted, -1.0, &self.dual);
        let eigen = decompose(unpack(self.size, &wanted))?;
        let mut relaxed: Vec<f64> = self.moments.iter().map(|entry| (1.0 - OVER_RELAXATION) * entry).collect();
        for (vector, &value) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues).filter(|pair| *pair.1 > 0.0) {
            for (i, &entry) in vector.iter().enumerate() {
                let (row, factor) = (&mut relaxed[place([i, 0])..], OVER_RELAXATION * value * entry);
                add_multiple(&mut row[..i], SQRT_2 * factor, vector.as_slice());
                row[i] += factor * entry;
            }
        }
        // The dual matrix is the cost less the facts times their multipliers, so these need no new start.
        self.moments.copy_from_slice(&relaxed);
        self.moments[0] = 1.0;
        let count = self.rows.len();
        (0..count).chain((0..count).rev()).for_each(|row| self.project_on(row));
        add_multiple(&mut self.dual, 1.0, &relaxed);
        add_multiple(&mut self.dual, -1.0, &self.moments);
        self.work += (self.size.pow(2) * (40 + self.size / 2) + 12 * count + 3 * self.entries.entry_count()) as u64;
        Some(())
    }

    fn project_on(&mut self, row: usize) {
        let (entries, row) = (self.entries.row(row), &mut self.rows[row]);
        let shortfall = -row.constant - sparse_dot(entries, &self.moments);
        let change = if row.is_equation { shortfall } else { shortfall.max(-row.multiplier) };
        row.multiplier += change;
        add_sparse_multiple(&mut self.moments, change, entries);
    }

    fn adapt_penalty(&mut self) {
        let ratio = (dot(&self.dual, &self.dual) / dot(&self.moments, &self.moments)).sqrt();
        let factor = (PENALTY * ratio).clamp(0.5, 2.0);
        self.penalty *= factor;
        self.dual
            .iter_mut()
            .chain(self.rows.iter_mut().map(|row| &mut row.multiplier))
            .for_each(|entry| *entry /= factor);
    }

    /// Drops the products and triangles without a multiplier, and adds the most violated ones.
    fn renew_facts(&mut self, lifted: &Lifted) {
        let (rows, entries) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.entries));
        for (row, entries) in rows.into_iter().zip(entries.rows()) {
            let is_diagonal = matches!(row.fact, Fact::Product(a, b) if a / 2 == b / 2);
            if row.multiplier != 0.0 || is_diagonal || matches!(row.fact, Fact::Side(_)) {
                self.rows.push(row);
                self.entries.push_row(entries.iter().copied());
            }
        }
        let (moments, mut found) = (unpack(self.size, &self.moments), Vec::new());
        separation::violated_products(lifted, &moments, &mut found);
        separation::violated_triangles(&moments, &mut found);
        let known: FxHashSet<Fact> = self.rows.iter().map(|row| row.fact).collect();
        found.retain(|(_, fact)| !known.contains(fact));
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.work += (self.size.pow(3)
            + 10 * lifted.sides().len().min(separation::MOST_FACTORS).pow(2)
            + 60 * found.len()) as u64;
        found.into_iter().take(NEW_FACTS * self.size).for_each(|(_, fact)| self.add(lifted, fact));
    }

    pub fn multipliers(&self) -> impl Iterator<Item = (Fact, f64)> + '_ {
        self.rows.iter().map(|row| (row.fact, row.multiplier * self.penalty * self.scale / row.length))
    }

    /// The moments of v_i times each entry of t.
    fn column(&self, i: usize) -> impl Iterator<Item = f64> + '_ {
        (1..self.size).map(move |j| self.moments[place([i.max(j), i.min(j)])] / stretch([i, j]))
    }

    /// That of t.
    pub fn mean(&self) -> impl Iterator<Item = f64> + '_ {
        self.column(0)
    }

    /// For each variable, how much its products differ from those of the mean.
    pub fn scores(&self) -> Vec<f64> {
        let mean: Vec<f64> = self.mean().collect();
        let score =
            |i: usize| self.column(1 + i).zip(&mean).map(|(moment, other)| (moment - mean[i] * other).powi(2)).sum();
        (0..mean.len()).map(score).collect()
    }
}
