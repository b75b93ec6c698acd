//! The guesses for the second-order bound: weights of squares, diagonal shifts, a modulus and a minimizer.

use super::HUGE;
use crate::linalg::{Cholesky, Pivots};
use crate::proof::{Quadratic, Square};

/// The curvature that the square of an exactly linear row adds, relative to the Hessian.
const HEAVIEST_SQUARE: f64 = 1e3;
/// A square that adds less is not worth its cost.
const LIGHTEST_SQUARE: f64 = 0.01;
/// What the error of a row's linearization may take off the bound, relative to the Hessian.
const MOST_LOSS: f64 = 0.05;
/// The square of a longer row would fill the matrix.
const LONGEST_SQUARE: usize = 200;
/// The share of the allowed weight that is asked for, so that rounding does not get it refused.
const SAFETY: f64 = 0.999;

/// The size that a matrix of zeros is taken to have.
const LEAST_SIZE: f64 = 1e-90;
/// Shifts relative to the size of the matrix: the least that is tried, and the margin on the one that is found.
const LEAST_SHIFT: f64 = 1e-13;
const SHIFT_MARGIN: f64 = 1e-10;
/// The search for the least shift ends within this factor, and its result is raised by the next.
const SHIFT_ACCURACY: f64 = 1.6;
const SHIFT_SURPLUS: f64 = 1.05;
/// The most that a variable gets for its slope, relative to the size of the matrix.
const MOST_FREE_SHIFT: f64 = 1e6;
/// The moduli that are tried, as shares of the least pivot.
const MODULUS_SHARES: [f64; 4] = [0.3, 1e-2, 1e-5, 0.0];

/// The active set changes at most this often, and twice more for each curved variable up to the next number.
const LEAST_ROUNDS: usize = 4;
const COUNTED_VARIABLES: usize = 20;
/// A slope below this share of the objective is 0.
const STATIONARY: f64 = 1e-11;
/// A search for shifts or for a minimizer makes do with what it has after this much work.
const MOST_WORK: u64 = 20_000_000;

pub(crate) fn square_weight(square: &Square) -> Option<f64> {
    let relative = (HEAVIEST_SQUARE / square.length).min(MOST_LOSS / square.error.powi(2));
    let weight = (square.hessian_size * relative).min(SAFETY * square.most_weight);
    let is_worthwhile =
        square.entries <= LONGEST_SQUARE && weight * square.length > LIGHTEST_SQUARE * square.hessian_size;
    (is_worthwhile && weight < HUGE && weight > HUGE.recip()).then_some(weight)
}

#[derive(Clone, Default)]
pub(crate) struct Convexifier {
    factor: Cholesky,
    /// The largest entry of the matrix before its shift.
    size: f64,
    shifts: Vec<f64>,
    /// Whether a variable is curved and no end of its range holds it, and the Newton step on those.
    is_free: Vec<bool>,
    step: Vec<f64>,
    minimizer: Vec<f64>,
    work: u64,
}

/// Factors the rows and columns that are `chosen`, with `shift(i)` added to the diagonal. Says if they are definite.
fn factorize(factor: &mut Cholesky, quadratic: &Quadratic, chosen: &[bool], shift: impl Fn(usize) -> f64) -> bool {
    let matrix = quadratic.matrix();
    let diagonal = |i: usize, _| chosen[i].then(|| (matrix.diagonal[i] + shift(i)).next_down());
    factor.factor(matrix, diagonal, Pivots::MustBePositive)
}

fn largest_entry(quadratic: &Quadratic) -> f64 {
    let (matrix, is_curved) = (quadratic.matrix(), quadratic.is_curved());
    let diagonal = matrix.diagonal.iter().enumerate().map(|(i, &entry)| (i, i, entry));
    let entries = diagonal.chain(matrix.below()).filter(|&(i, j, _)| is_curved[i] || is_curved[j]);
    entries.fold(LEAST_SIZE, |size, (.., entry)| size.max(entry.abs()))
}

impl Convexifier {
    pub fn work(&self) -> u64 {
        self.work + self.factor.work
    }

    /// About the least shifts that make the matrix definite, by bisection on one common level.
    pub fn shifts(&mut self, quadratic: &Quadratic) -> &[f64] {
        let (n, size, work) = (quadratic.offsets().len(), largest_entry(quadratic), self.factor.work);
        // A shift is free along a variable whose slope drives it to an end of its side.
        let shift = |i: usize, level: f64| match quadratic.offsets()[i] {
            offset if level == 0.0 || !offset.is_bounded() => 0.0,
            offset => level + (quadratic.slopes()[i].mig() / offset.width()).min(MOST_FREE_SHIFT * size),
        };
        let suffices = |factor: &mut Cholesky, level: f64| {
            factorize(factor, quadratic, quadratic.is_curved(), |i| shift(i, level))
        };
        let (mut too_low, mut level) = (LEAST_SHIFT * size, 0.0);
        if !suffices(&mut self.factor, 0.0) {
            // The second level makes the diagonal dominant.
            level = if suffices(&mut self.factor, too_low) { too_low } else { 2.0 * size * n as f64 };
            while level > SHIFT_ACCURACY * too_low && self.factor.work - work < MOST_WORK {
                let middle = (level * too_low).sqrt();
                if suffices(&mut self.factor, middle) { level = middle } else { too_low = middle }
            }
            level *= SHIFT_SURPLUS + SHIFT_MARGIN * size / level;
        }
        self.size = size;
        self.shifts.clear();
        self.shifts.extend((0..n).map(|i| shift(i, level)));
        &self.shifts
    }

    /// Lower bounds on the eigenvalues to try, the boldest first. `None` if the shifts were not enough.
    pub fn moduli(&mut self, quadratic: &Quadratic) -> Option<[f64; MODULUS_SHARES.len()]> {
        factorize(&mut self.factor, quadratic, quadratic.is_curved(), |_| 0.0).then_some(())?;
        let least_pivot = (0..quadratic.offsets().len()).filter_map(|i| self.factor.pivot(i)).fold(self.size, f64::min);
        Some(MODULUS_SHARES.map(|share| share * least_pivot))
    }

    /// Approximates the minimizer over the box, by Newton steps on the variables that no end holds.
    pub fn minimizer(&mut self, quadratic: &Quadratic, objective_unit: f64) -> &[f64] {
        let negligible = STATIONARY * quadratic.constant().mag().max(objective_unit);
        let (offsets, last_work) = (quadratic.offsets(), self.work() + MOST_WORK);
        let curved = quadratic.is_curved().iter().filter(|&&is_curved| is_curved).count();
        self.minimizer.clear();
        self.minimizer.extend(offsets.iter().map(|offset| offset.clamp(0.0)));
        for _ in 0..LEAST_ROUNDS + 2 * curved.min(COUNTED_VARIABLES) {
            self.load_descent(quadratic);
            self.is_free.clear();
            self.is_free.extend((0..offsets.len()).map(|i| {
                let (descent, at) = (self.step[i], self.minimizer[i]);
                let is_held = (at <= offsets[i].lo() && descent <= 0.0) || (at >= offsets[i].hi() && descent >= 0.0);
                quadratic.is_curved()[i] && !is_held
            }));
            let is_stationary = (0..offsets.len()).all(|i| !self.is_free[i] || self.step[i].abs() < negligible);
            if is_stationary || self.advance(quadratic, last_work).is_none() {
                break;
            }
        }
        &self.minimizer
    }

    /// Makes `step` the negative gradient.
    fn load_descent(&mut self, quadratic: &Quadratic) {
        let (matrix, z) = (quadratic.matrix(), &self.minimizer);
        self.step.clear();
        self.step.extend((0..z.len()).map(|i| -quadratic.slopes()[i].mid() - matrix.diagonal[i] * z[i]));
        for (i, j, entry) in matrix.below() {
            self.step[i] -= entry * z[j];
            self.step[j] -= entry * z[i];
        }
        self.work += (10 * z.len() + 2 * matrix.below().len()) as u64;
    }

    /// Takes the Newton step as far as the box allows, and holds each variable that stops it.
    /// `step` starts as the negative gradient. `None` if the arithmetic breaks down, or at `last_work`.
    fn advance(&mut self, quadratic: &Quadratic, last_work: u64) -> Option<()> {
        let offsets = quadratic.offsets();
        while self.is_free.contains(&true) {
            (self.work() < last_work && factorize(&mut self.factor, quadratic, &self.is_free, |_| 0.0)).then_some(())?;
            self.factor.solve(&mut self.step);
            let obstacles = self.step.iter().enumerate().filter(|&(i, _)| self.is_free[i]).map(|(i, &step)| {
                let end = if step > 0.0 { offsets[i].hi() } else { offsets[i].lo() };
                ((end - self.minimizer[i]) / step, i, end)
            });
            let first = obstacles.filter(|(share, ..)| share.abs() < 1.0).min_by(|a, b| a.0.total_cmp(&b.0));
            let share = first.map_or(1.0, |(share, ..)| share);
            for (i, &step) in self.step.iter().enumerate() {
                self.minimizer[i] = offsets[i].clamp(self.minimizer[i] + share * step);
            }
            let Some((_, held, end)) = first else { break };
            (self.minimizer[held], self.is_free[held]) = (end, false);
            self.load_descent(quadratic);
        }
        self.minimizer.iter().all(|value| value.is_finite()).then_some(())
    }
}
