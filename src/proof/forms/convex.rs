//! A lower bound from a quadratic that is below the objective. It closes a convex problem in one box.
//!
//! **Premise.** At each feasible point of the box, f >= q(u) = c + g'u + u'Mu / 2 for some c and g in given intervals.
//! Here u is the offset from a centre, divided by a scale.
//!
//! **Theorem.** Adding s (u_i - lower_i)(u_i - upper_i) / 2 with s >= 0 keeps that, as it is at most 0 on the box.
//! If M - μ I is definite on the *curved* variables, those that can move and have an entry in M, then about any z in
//! the box q(u) >= q(z) + q'(z)(u - z) + μ |u - z|^2 / 2, with the norm over those variables. That is a sum of terms in
//! one variable each. Their least values bound f, and no term exceeds its least value by more than the cutoff leaves
//! room for.

use crate::interval::Interval;
use crate::linalg::{Cholesky, Symmetric, power_of_two, refill};
use crate::proof::matrices::definite::{is_proven_definite, least_matrix};
use crate::proof::tree::{Cutoff, Region, Verdict};

/// The storage of a [`Quadratic`].
#[derive(Clone, Default)]
pub(in crate::proof) struct Coefficients {
    centre: Vec<Interval>,
    pub scales: Vec<f64>,
    /// The range of u.
    pub offsets: Vec<Interval>,
    pub constant: Interval,
    pub slopes: Vec<Interval>,
    matrix: Symmetric<f64>,
    is_curved: Vec<bool>,
    factor: Cholesky,
    /// q'(z), and the least value of each variable's term.
    gradient: Vec<Interval>,
    least_terms: Vec<f64>,
    pub work: u64,
}

impl Coefficients {
    pub fn work(&self) -> u64 {
        self.work + self.factor.work
    }

    pub fn choose_offsets(&mut self, sides: &[Interval], centre: &[Interval]) {
        self.centre.clear();
        self.scales.clear();
        self.offsets.clear();
        for (&side, &centre) in sides.iter().zip(centre) {
            let scale = power_of_two(if side.is_bounded() { (side - centre).mag() } else { centre.mag().max(1.0) });
            self.centre.push(centre);
            self.scales.push(scale);
            self.offsets.push((side - centre) * scale.recip());
        }
    }

    /// Takes a centre and a radius for each side, within which it lies. With the radius 0 the offset is 0.
    pub fn use_chart(&mut self, sides: &[Interval], chart: impl Iterator<Item = (Interval, f64)>) {
        (self.centre, self.scales) = chart.unzip();
        let offset = |i: usize| match self.scales[i] {
            0.0 => Interval::zero(),
            radius => ((sides[i] - self.centre[i]) / radius).meet(Interval::new(-1.0, 1.0)),
        };
        self.offsets = (0..sides.len()).map(offset).collect();
    }
}

/// A region with a quadratic that meets the premise.
pub(crate) struct Quadratic<'a> {
    region: &'a mut Region,
    q: &'a mut Coefficients,
}

/// A quadratic whose curved part has no eigenvalue below `modulus`.
pub(crate) struct Convex<'b, 'a> {
    quadratic: &'b mut Quadratic<'a>,
    modulus: f64,
}

impl<'a> Quadratic<'a> {
    /// M is below each member of `hessian`. `None` if that is too large.
    pub(in crate::proof) fn new(
        region: &'a mut Region,
        q: &'a mut Coefficients,
        hessian: &Symmetric<Interval>,
    ) -> Option<Self> {
        q.work += (200 + 100 * hessian.size() + 50 * hessian.below().len()) as u64;
        least_matrix(hessian, &mut q.matrix)?;
        q.is_curved.clear();
        q.is_curved.extend(q.matrix.diagonal.iter().map(|&entry| entry != 0.0));
        for (i, j, _) in q.matrix.below().filter(|&(.., entry)| entry != 0.0) {
            (q.is_curved[i], q.is_curved[j]) = (true, true);
        }
        q.is_curved.iter_mut().zip(&q.offsets).for_each(|(is_curved, offset)| *is_curved &= !offset.is_zero());
        Some(Self { region, q })
    }

    pub fn offsets(&self) -> &[Interval] {
        &self.q.offsets
    }

    pub fn constant(&self) -> Interval {
        self.q.constant
    }

    pub fn slopes(&self) -> &[Interval] {
        &self.q.slopes
    }

    pub fn matrix(&self) -> &Symmetric<f64> {
        &self.q.matrix
    }

    pub fn is_curved(&self) -> &[bool] {
        &self.q.is_curved
    }

    /// Takes an s for each variable. Only the curved ones use theirs.
    pub fn shift_diagonal(&mut self, shifts: &[f64]) {
        let q = &mut *self.q;
        for (i, &shift) in (0..q.offsets.len()).zip(shifts).filter(|&(i, _)| q.is_curved[i]) {
            let offset = q.offsets[i];
            if shift > 0.0 && shift.is_finite() && offset.is_bounded() {
                let (lower, half) = (Interval::point(offset.lo()), Interval::point(shift) * 0.5);
                q.constant += half * lower * offset.hi();
                q.slopes[i] -= half * (lower + offset.hi());
                // A smaller diagonal only lowers the quadratic.
                q.matrix.diagonal[i] = (q.matrix.diagonal[i] + shift).next_down();
            }
        }
    }

    pub fn prove_convex(&mut self, modulus: f64) -> Option<Convex<'_, 'a>> {
        let Coefficients { matrix, is_curved, factor, .. } = &mut *self.q;
        let lowered = |i: usize| is_curved[i].then(|| (matrix.diagonal[i] - modulus).next_down());
        (modulus >= 0.0 && is_proven_definite(factor, matrix, lowered)).then_some(Convex { quadratic: self, modulus })
    }
}

impl<'a> Convex<'_, 'a> {
    pub fn quadratic(&self) -> &Quadratic<'a> {
        self.quadratic
    }

    /// The nearer `z` is to the minimizer of the quadratic over the box, the better the bound.
    pub fn bound(self, z: &[f64], cutoff: Cutoff) -> Verdict {
        let (Quadratic { region, q }, modulus) = (self.quadratic, self.modulus);
        let is_inside = |(z, offset): (&f64, &Interval)| z.is_finite() && offset.contains(*z);
        if z.len() != q.offsets.len() || !z.iter().zip(&q.offsets).all(is_inside) {
            return Ok(());
        }
        // It becomes q(z) here, and the bound below.
        let mut total = q.constant;
        // This is M z at first.
        refill(&mut q.gradient, z.len(), Interval::zero());
        for (i, j, entry) in q.matrix.below().filter(|&(i, j, _)| z[i] != 0.0 || z[j] != 0.0) {
            q.gradient[i] += Interval::point(entry) * z[j];
            q.gradient[j] += Interval::point(entry) * z[i];
        }
        for (i, &slope) in q.slopes.iter().enumerate() {
            let bend = q.gradient[i] + Interval::point(q.matrix.diagonal[i]) * z[i];
            total += (slope + bend * 0.5) * z[i];
            q.gradient[i] = slope + bend;
        }

        let has_modulus = |i: usize| modulus > 0.0 && q.is_curved[i];
        q.least_terms.clear();
        for (i, &slope) in q.gradient.iter().enumerate() {
            let at_an_end = (slope * (q.offsets[i] - z[i])).lo();
            let at_the_vertex = if has_modulus(i) { -(slope.sqr() * 0.5 / modulus).hi() } else { at_an_end };
            q.least_terms.push(at_an_end.max(at_the_vertex));
            total += Interval::at_least(q.least_terms[i]);
        }
        region.raise(total.lo(), cutoff)?;

        let room = (Interval::at_most(cutoff.value()) - Interval::at_least(total.lo())).hi();
        for (i, &slope) in q.gradient.iter().enumerate().filter(|_| room.is_finite()) {
            // The step d = u_i - z_i has `slope d + modulus d^2 / 2` in `term`.
            let term = Interval::at_most(room) + q.least_terms[i];
            let mut step = (q.offsets[i] - z[i]).factor_of(term, slope);
            if has_modulus(i) {
                let root = (slope.sqr() + term * modulus * 2.0).sqrt();
                step = step.meet((root.hull(-root) - slope) / modulus);
            }
            region.narrow(i, (step + z[i]) * q.scales[i] + q.centre[i])?;
        }
        Ok(())
    }
}
