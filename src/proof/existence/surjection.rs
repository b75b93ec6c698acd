//! Proves that many sparse equations have a solution in a ball. They may have more unknowns than there are equations,
//! so no square part has to be chosen.
//!
//! **Theorem.** Let A be a matrix with A A' >= σ^2 I and σ > 0. On the ball |u| <= ρ let F be smooth,
//! with |F' - A| <= δ. If |F(0)| + δ ρ <= σ ρ, then F has a zero in the ball.
//!
//! *Proof.* B = A' (A A')^-1 has A B = I and |B| <= 1 / σ. The map u -> -B (F(u) - A u) is continuous, and takes the
//! ball into itself by the mean value theorem. At its fixed point A u = A u - F(u).
//!
//! Here the variables are x + D u, where x is the centre plus its offset, and equation k is `weight (row - target - leeway v_k) = 0`. The v_k are unknowns
//! too. So an inequality that is nearly active cannot make the equations dependent.

use super::{FeasiblePoint, Target, Verifier};
use crate::interval::{Fixed, Interval};
use crate::ir::ExtendedValues;
use crate::linalg::{Cholesky, Sparse, Symmetric};
use crate::proof::matrices::definite::are_all_definite;
use crate::proof::tree::End;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LooseEquation {
    pub row: usize,
    pub target: Target,
    pub leeway: f64,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub centre: Vec<f64>,
    /// Further digits of the centre, for the variables that move. With them, F(0) is enclosed in extended precision.
    pub offset: Option<Vec<f64>>,
    /// The diagonal of D. A variable with 0 stays as it is.
    pub scales: Vec<f64>,
    pub equations: Vec<LooseEquation>,
    /// σ.
    pub least_singular_value: f64,
    /// ρ, as a multiple of |F(0)| / σ.
    pub reach: f64,
}

/// The enclosure of a guess, unless that is no number.
fn finite(value: f64) -> Option<Interval> {
    value.is_finite().then(|| Interval::point(value))
}

impl Verifier {
    pub fn by_surjection(&mut self, ball: &Ball, factor: &mut Cholesky) -> Option<FeasiblePoint> {
        let least = finite(ball.least_singular_value).filter(|least| least.lo() > 0.0)?;
        let residual = self.residual(ball)?;
        let radius = finite((residual / least).hi() * ball.reach).filter(|radius| radius.lo() >= 0.0)?;
        self.widen(ball, radius.hull(-radius))?;
        let (matrix, deviation) = self.linearize(ball)?;
        ((residual + deviation * radius).hi() <= (least * radius).lo()).then_some(())?;
        let point = self.conclude(ball.equations.iter().map(|equation| equation.row))?;

        let (mut columns, mut gram) = (Sparse::default(), Symmetric::default());
        columns.transpose_from(&matrix, ball.centre.len());
        self.other_work += 12 * gram.become_gram(ball.equations.len(), &columns, Interval::zero())? as u64;
        for (entry, equation) in gram.diagonal.iter_mut().zip(&ball.equations) {
            *entry += (Interval::point(equation.leeway) * equation.weight).sqr() - least.sqr();
        }
        are_all_definite(factor, &gram).then_some(point)
    }

    /// At least |F(0)|.
    fn residual(&mut self, ball: &Ball) -> Option<Interval> {
        let misses = match &ball.offset {
            Some(offset) => self.extended_misses(ball, offset)?,
            None => self.misses(ball)?,
        };
        let mut square = Interval::zero();
        for (miss, equation) in misses.into_iter().zip(&ball.equations) {
            square += (miss * finite(equation.weight).filter(|weight| !weight.is_zero())?).sqr();
        }
        finite(square.sqrt().hi())
    }

    /// Each row at the centre, less its target. This leaves the sides at the centre.
    fn misses(&mut self, ball: &Ball) -> Option<Vec<Interval>> {
        ball.centre.iter().all(|value| value.is_finite()).then_some(())?;
        let at_centre = self.evaluate(&ball.centre);
        let miss = |own: &LooseEquation| {
            Some(at_centre.value(1 + own.row) - own.target.value(&at_centre.model.rows[own.row])?)
        };
        ball.equations.iter().map(miss).collect()
    }

    /// The same with this `offset`, in extended precision.
    pub fn extended_misses(&mut self, ball: &Ball, offset: &[f64]) -> Option<Vec<Interval>> {
        // That shows each target to meet its limits.
        self.misses(ball)?;
        let input = |(i, &side): (usize, &Interval)| {
            let offset = if ball.scales[i] == 0.0 { Interval::zero() } else { finite(offset[i])? };
            Some(&Fixed::of(side)? + &Fixed::of(offset)?)
        };
        let inputs: Vec<Fixed> = self.sides.iter().enumerate().map(input).collect::<Option<_>>()?;
        let program = &self.model().program;
        let rows = ball.equations.iter().map(|equation| program.rows[equation.row]);
        let roots = rows.flat_map(|row| [Some(row.node), row.range.lower, row.range.upper]).flatten();
        let values = ExtendedValues::at(&program.graph, roots, &inputs)?;
        let miss = |equation: &LooseEquation| {
            let row = program.rows[equation.row];
            let target = match equation.target {
                Target::Limit(End::Lower) => values.of(row.range.lower?).clone(),
                Target::Limit(End::Upper) => values.of(row.range.upper?).clone(),
                Target::Between(value) => Fixed::of(finite(value)?)?,
            };
            Some((values.of(row.node) - &target).enclosure())
        };
        ball.equations.iter().map(miss).collect()
    }

    /// Evaluates the program on a box that holds the ball. `None` unless the moves stay within bounds and limits.
    fn widen(&mut self, ball: &Ball, moves: Interval) -> Option<()> {
        let model = &self.functions.model;
        for (i, &scale) in ball.scales.iter().enumerate().filter(|(_, scale)| **scale != 0.0) {
            let offset = finite(ball.offset.as_ref().map_or(0.0, |offset| offset[i]))?;
            self.sides[i] = moves * finite(scale)? + offset + ball.centre[i];
            (self.sides[i].is_bounded() && self.sides[i].is_subset(model.bounds[i].inner)).then_some(())?;
        }
        for equation in ball.equations.iter().filter(|equation| equation.leeway != 0.0) {
            let limits = &model.rows[equation.row];
            (equation.target.value(limits)? + moves * finite(equation.leeway)?).is_subset(limits.inner).then_some(())?;
        }
        self.functions.evaluate(&self.sides);
        self.functions.is_smooth().then_some(())
    }

    /// The part of A that belongs to u, and δ. The square of a norm is at most the largest sum of sizes in a row times
    /// the largest in a column.
    fn linearize(&mut self, ball: &Ball) -> Option<(Sparse<Interval>, Interval)> {
        let (on_box, mut matrix, mut entries) = (self.functions.differentiate(), Sparse::default(), Vec::new());
        let (mut largest_row, mut column_sums) = (Interval::zero(), vec![Interval::zero(); ball.centre.len()]);
        for equation in &ball.equations {
            let mut row_sum = Interval::zero();
            for (i, slope) in on_box.gradient(1 + equation.row).filter(|&(i, _)| ball.scales[i] != 0.0) {
                let entry = Some(slope * ball.scales[i] * equation.weight).filter(|entry| entry.is_bounded())?;
                let error = (entry - entry.mid()).abs();
                entries.push((i, Interval::point(entry.mid())));
                row_sum += error;
                column_sums[i] += error;
            }
            matrix.push_row(entries.drain(..));
            largest_row = largest_row.max(row_sum);
        }
        self.other_work += 40 * matrix.entry_count() as u64;
        let largest_column = column_sums.into_iter().fold(Interval::zero(), Interval::max);
        Some((matrix, finite((largest_row * largest_column).sqrt().hi())?))
    }
}
