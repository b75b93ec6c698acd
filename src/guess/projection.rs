//! Moves a point onto the equalities and just inside the inequalities, by Newton steps.

use super::factor::{invert, pivots};
use crate::interval::Interval;
use crate::ir::Limits;
use crate::kernel::{Differentiated, Stop};
use crate::linalg::{Dense, dot};
use crate::proof::{End, Equation, Target, Verifier};

const MOST_STEPS: usize = 8;
/// The elimination is dense, and is not tried if it takes more products than this.
const MOST_PRODUCTS: usize = 100_000_000;
/// Relative lengths of a step: one that ends the iteration, and the longest last one that is still worth a proof.
const CONVERGED: f64 = 1e-11;
const ACCEPTABLE: f64 = 1e-6;
/// From the third step on, each has to be shorter than this share of the one before.
const PROGRESS: f64 = 0.9;
/// A smaller variable, or a narrower range, counts as having this size.
const LEAST_SIZE: f64 = 1e-3;
/// The room of a variable on a bound, relative to its size.
const LEAST_ROOM: f64 = 1e-9;
/// The rounding error that a row of zeros is taken to have.
const LEAST_NOISE: f64 = 1e-30;
/// The relative width below which a range is thin.
const THIN: f64 = 1e-3;

/// A tolerance turns each equation into such a range.
pub(crate) fn is_thin_range(limits: &Limits) -> bool {
    !limits.is_equality && limits.outer.is_bounded() && limits.outer.width() <= THIN * limits.outer.mag().max(1.0)
}

/// Where to take a row with a thin range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ThinRows {
    NearestLimit,
    /// That leaves room for the rows that depend on it.
    Centre,
}

/// The point within the inner bounds, and for each variable whether it is held on one. Those within a relative
/// `tolerance` of a bound are. An integer variable is held at the nearest integer.
pub(crate) fn snap_to_bounds(x: &[f64], bounds: &[Limits], tolerance: f64) -> (Vec<f64>, Vec<bool>) {
    let snap = |(&x, limits): (&f64, &Limits)| {
        let range = if limits.inner.is_empty() { limits.outer } else { limits.inner };
        let x = range.clamp(if x.is_finite() { x } else { 0.0 });
        if limits.is_integer {
            return (x.round(), true);
        }
        let end = if x - range.lo() <= range.hi() - x { range.lo() } else { range.hi() };
        let size = x.abs().max(1.0).min(range.width().max(LEAST_SIZE));
        let is_near = tolerance > 0.0 && (x - end).abs() <= tolerance * size;
        if is_near || limits.inner.is_empty() || range.is_point() { (range.clamp(end), true) } else { (x, false) }
    };
    x.iter().zip(bounds).map(snap).unzip()
}

/// A row that is to take a value.
#[derive(Clone, Copy)]
struct Aim {
    row: usize,
    target: Target,
    /// How far inside the target to aim, with the sign of that direction; 0 for an equation.
    margin: f64,
    /// Whether it is solved for before the others.
    has_priority: bool,
}

pub(crate) struct Projection<'a> {
    pub is_held: &'a [bool],
    /// How many rounding errors inside its limit an inequality is put. At 0 it is solved as an equation.
    pub inset: f64,
    pub thin_rows: ThinRows,
    /// What counts as 1, when a step is judged against its variable.
    pub unit: f64,
    pub stop: &'a Stop,
    pub work: &'a mut u64,
}

impl Projection<'_> {
    /// Moves the variables that are not held, and gives the equations of the last step. `None` if it diverges.
    pub fn run(&mut self, verifier: &mut Verifier, x: &mut [f64]) -> Option<Vec<Equation>> {
        let (mut is_active, mut last_length) = (vec![false; verifier.model().rows.len()], f64::INFINITY);
        for step in 0..MOST_STEPS {
            let at_x = verifier.unchecked_gradients(x);
            let aims = self.aims(&at_x, x, &mut is_active);
            let basis = self.basis(&at_x, x, &aims)?;
            let length = newton_step(&at_x, x, &basis, self.unit)?;
            if !x.iter().all(|value| value.is_finite()) || self.stop.is_set() {
                return None;
            }
            if length < CONVERGED || step + 1 == MOST_STEPS || (step > 1 && length > PROGRESS * last_length) {
                let equations = basis.into_iter().filter(|(aim, _)| aim.margin == 0.0);
                let equations = equations.map(|(Aim { row, target, .. }, variable)| Equation { row, target, variable });
                return (length < ACCEPTABLE).then(|| equations.collect());
            }
            last_length = length;
        }
        None
    }

    /// The rows to solve for, those with priority first. A row stays active once it has been.
    fn aims(&self, at_x: &Differentiated, x: &[f64], is_active: &mut [bool]) -> Vec<Aim> {
        let mut aims = Vec::new();
        for (row, (limits, value)) in at_x.rows().enumerate() {
            if self.thin_rows == ThinRows::Centre && is_thin_range(limits) {
                let has_centre = !limits.inner.is_empty();
                let target = if has_centre { Target::Between(limits.inner.mid()) } else { Target::Limit(End::Lower) };
                aims.push(Aim { row, target, margin: 0.0, has_priority: true });
                continue;
            }
            let terms: f64 = at_x.gradient(1 + row).map(|(i, slope)| (slope.mid() * x[i]).abs()).sum();
            let noise = value.width() + f64::EPSILON * (terms + value.mag()) + LEAST_NOISE;
            is_active[row] |= !limits.is_slack(value + Interval::new(-noise, noise) * self.inset.max(1.0) * 0.5);
            let distance = |limit: Option<Interval>| limit.map_or(f64::INFINITY, |limit| (limit - value).mag());
            let end = if distance(limits.lower) < distance(limits.upper) { End::Lower } else { End::Upper };
            let margin = if limits.is_equality { 0.0 } else { end.inward() * self.inset * noise };
            if is_active[row] {
                aims.push(Aim { row, target: Target::Limit(end), margin, has_priority: limits.is_equality });
            }
        }
        aims.retain(|aim| aim.target.value(&at_x.model.rows[aim.row]).is_some());
        aims.sort_by_key(|aim| !aim.has_priority);
        aims
    }

    /// A well-conditioned square system: some of the aims, each with a variable that is solved for.
    fn basis(&mut self, at_x: &Differentiated, x: &[f64], aims: &[Aim]) -> Option<Vec<(Aim, usize)>> {
        if aims.len() * aims.len().min(x.len()) * x.len() > MOST_PRODUCTS {
            return None;
        }
        // A variable near a bound has little room, and so is the last to be solved for.
        let room = |i: usize| {
            let (inner, size) = (at_x.model.bounds[i].inner, x[i].abs().max(1.0));
            (x[i] - inner.lo()).min(inner.hi() - x[i]).clamp(LEAST_ROOM * size, size)
        };
        let mut scaled = jacobian(at_x, aims.iter(), x.len(), |i| (!self.is_held[i]).then(|| (i, room(i))));
        let chosen = pivots(&mut scaled, aims.partition_point(|aim| aim.has_priority));
        *self.work += (500 + aims.len() * (1 + chosen.len()) * (x.len() + chosen.len())) as u64;
        Some(chosen.into_iter().map(|(k, variable)| (aims[k], variable)).collect())
    }
}

/// `column` gives the column of a variable, with its scale.
fn jacobian<'a>(
    at_x: &Differentiated,
    aims: impl ExactSizeIterator<Item = &'a Aim>,
    columns: usize,
    column: impl Fn(usize) -> Option<(usize, f64)>,
) -> Dense<f64> {
    let mut matrix = Dense::default();
    matrix.reset(aims.len(), columns, 0.0);
    for (k, aim) in aims.enumerate() {
        for (i, slope) in at_x.gradient(1 + aim.row) {
            if let Some((j, scale)) = column(i) {
                matrix[(k, j)] = slope.mid() * scale;
            }
        }
    }
    matrix
}

/// Gives the relative length of the step. `None` if the system is singular.
fn newton_step(at_x: &Differentiated, x: &mut [f64], basis: &[(Aim, usize)], unit: f64) -> Option<f64> {
    let mut columns = vec![None; x.len()];
    basis.iter().enumerate().for_each(|(j, &(_, i))| columns[i] = Some((j, 1.0)));
    let mut matrix = jacobian(at_x, basis.iter().map(|(aim, _)| aim), basis.len(), |i| columns[i]);
    let mut inverse = Dense::default();
    invert(&mut matrix, &mut inverse).then_some(())?;
    let miss = |(aim, _): &(Aim, usize)| {
        Some((aim.target.value(&at_x.model.rows[aim.row])? - at_x.value(1 + aim.row)).mid() + aim.margin)
    };
    let misses: Vec<f64> = basis.iter().map(miss).collect::<Option<_>>()?;
    let mut length = 0.0_f64;
    for (j, &(_, i)) in basis.iter().enumerate() {
        let change = dot(inverse.row(j), &misses);
        length = length.max(change.abs() / x[i].abs().max(LEAST_SIZE * unit));
        x[i] = at_x.model.bounds[i].inner.clamp(x[i] + change);
    }
    Some(length)
}
