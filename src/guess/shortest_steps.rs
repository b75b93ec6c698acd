//! Moves a point onto many sparse rows by Newton steps of least length, and proposes a ball that holds a solution.
//!
//! Each variable and each inequality moves in proportion to its room, so the point stays strictly inside.

use super::normal_equations::NormalEquations;
use crate::interval::Interval;
use crate::ir::Limits;
use crate::kernel::{Differentiated, Stop};
use crate::linalg::{Pivots, power_of_two};
use crate::proof::{Ball, End, LooseEquation, Target, Verifier};

const MOST_STEPS: usize = 12;
/// From the third step on, each has to cut the miss to this share.
const PROGRESS: f64 = 0.5;
/// The largest scaled miss that is worth a proof.
const ACCEPTABLE: f64 = 1e-9;
/// What has less room than this share of its size still moves as if it had that much. Smaller scales would make the
/// normal equations singular at a degenerate vertex.
const LEAST_ROOM: f64 = 1e-4;
/// An inequality with more room than this share of its length is no equation.
const FAR_INSIDE: f64 = 1e-5;
/// A row whose pivot is below this share of its squared length depends on others.
const DEPENDENT: f64 = 1e-14;
/// The share of the estimated singular value that is claimed, and the reach of the ball.
const CLAIMED_SHARE: f64 = 0.5;
const REACH: f64 = 1.5;
/// A variable in more rows than this makes the normal equations costly.
const CROWDED: usize = 200;

/// Holds the crowded variables too, and says whether there was a new one.
pub(crate) fn hold_crowded(at_x: &Differentiated, is_held: &mut [bool]) -> bool {
    let mut counts = vec![0; is_held.len()];
    let equations = at_x.model.rows.iter().enumerate().filter(|(_, limits)| limits.is_equality);
    equations.for_each(|(row, _)| at_x.gradient(1 + row).for_each(|(i, _)| counts[i] += 1));
    let crowded: Vec<usize> = (0..counts.len()).filter(|&i| counts[i] > CROWDED && !is_held[i]).collect();
    crowded.iter().for_each(|&i| is_held[i] = true);
    !crowded.is_empty()
}

pub(crate) struct ShortestSteps<'a> {
    pub is_held: Vec<bool>,
    /// The largest scaled radius of a ball for which room is left beside bounds and limits.
    pub radius: f64,
    pub stop: &'a Stop,
    pub work: &'a mut u64,
}

/// A miss and the rounding error that it is measured with, both as sums of squares.
#[derive(Clone, Copy, Default)]
struct Miss {
    size: f64,
    noise: f64,
}

fn size(x: f64, range: Interval) -> f64 {
    x.abs().max(1.0).min(range.width())
}

fn room(x: f64, range: Interval) -> f64 {
    (x - range.lo()).min(range.hi() - x)
}

/// The nearest number that is `margin` inside the range, or else its middle.
fn inside(x: f64, range: Interval, margin: f64) -> f64 {
    if range.width() <= 2.0 * margin { range.mid() } else { x.max(range.lo() + margin).min(range.hi() - margin) }
}

impl ShortestSteps<'_> {
    /// `None` if the steps do not converge.
    pub fn run(mut self, verifier: &mut Verifier, x: Vec<f64>) -> Option<Ball> {
        let mut normal = NormalEquations::default();
        let ball = self.converge(verifier, &mut normal, x);
        *self.work += normal.work();
        ball
    }

    fn converge(&mut self, verifier: &mut Verifier, normal: &mut NormalEquations, mut x: Vec<f64>) -> Option<Ball> {
        let (model, mut last_size) = (verifier.model().clone(), f64::INFINITY);
        let mut is_near = vec![false; model.rows.len()];
        for step in 0..MOST_STEPS {
            let scales = self.place_inside(&mut x, &model.bounds);
            let at_x = verifier.unchecked_gradients(&x);
            let mut equations = self.equations(&at_x, &scales, &mut is_near, normal);
            let with_leeway = |k: usize, entry: f64| entry + (equations[k].leeway * equations[k].weight).powi(2);
            (!self.stop.is_set() && normal.factor(x.len(), with_leeway, Pivots::SkipBelow(DEPENDENT))).then_some(())?;
            let (misses, miss) = misses(&at_x, &x, &equations)?;
            if miss.size <= miss.noise || step + 1 == MOST_STEPS || (step > 1 && miss.size > PROGRESS * last_size) {
                (miss.size.sqrt() <= ACCEPTABLE).then_some(())?;
                let mut is_independent = (0..equations.len()).map(|k| normal.factor.pivot(k).is_some());
                equations.retain(|_| is_independent.next() == Some(true));
                let least_singular_value = CLAIMED_SHARE * normal.least_eigenvalue().min(1.0).sqrt();
                return Some(Ball { centre: x, offset: None, scales, equations, least_singular_value, reach: REACH });
            }
            last_size = miss.size;
            for (i, change) in normal.shortest_solution(misses).into_iter().enumerate() {
                let (moved, inner) = (x[i] + change * scales[i], model.bounds[i].inner);
                moved.is_finite().then_some(())?;
                // A variable that the rows press onto a bound has no room around it.
                self.is_held[i] |= room(moved, inner) < 0.5 * self.margin(moved, inner);
                x[i] = if scales[i] == 0.0 { x[i] } else { inner.clamp(moved) };
            }
        }
        None
    }

    fn margin(&self, x: f64, range: Interval) -> f64 {
        (self.radius * LEAST_ROOM * size(x, range)).max(4.0 * f64::EPSILON * x.abs())
    }

    /// Takes the variables that can move off their bounds, and gives their scales.
    fn place_inside(&self, x: &mut [f64], bounds: &[Limits]) -> Vec<f64> {
        let place = |((x, limits), &is_held): ((&mut f64, &Limits), &bool)| {
            if is_held {
                return 0.0;
            }
            *x = inside(*x, limits.inner, self.margin(*x, limits.inner));
            let size = size(*x, limits.inner);
            power_of_two(room(*x, limits.inner).max(LEAST_ROOM * size).min(size))
        };
        x.iter_mut().zip(bounds).zip(&self.is_held).map(place).collect()
    }

    /// The rows that are or were near a limit and have a variable to move. `normal` gets their scaled gradients.
    fn equations(
        &mut self,
        at_x: &Differentiated,
        scales: &[f64],
        is_near: &mut [bool],
        normal: &mut NormalEquations,
    ) -> Vec<LooseEquation> {
        let mut equations = Vec::new();
        normal.rows.clear();
        for (row, (limits, value)) in at_x.rows().enumerate() {
            let slopes = at_x.gradient(1 + row).filter(|&(i, _)| scales[i] != 0.0);
            let slopes = slopes.map(|(i, slope)| (i, slope.mid() * scales[i]));
            let length = slopes.clone().map(|(_, slope)| slope * slope).sum::<f64>().sqrt();
            let has_interior = !limits.is_equality && limits.inner.width() > 0.0;
            is_near[row] |= !has_interior || room(value.mid(), limits.inner) < FAR_INSIDE * length;
            *self.work += 60;
            if !is_near[row] || length == 0.0 {
                continue;
            }
            let (target, leeway) = if has_interior {
                let margin =
                    (self.radius * LEAST_ROOM * length).max(4.0 * (value.width() + f64::EPSILON * value.mag()));
                let target = inside(value.mid(), limits.inner, margin);
                let room = room(target, limits.inner);
                (Target::Between(target), room.max(LEAST_ROOM * length).min(length).min(room / self.radius))
            } else {
                (Target::Limit(End::Lower), 0.0)
            };
            let weight = power_of_two(length.recip());
            normal.rows.push_row(slopes.map(|(i, slope)| (i, slope * weight)));
            equations.push(LooseEquation { row, target, leeway, weight });
        }
        equations
    }
}

/// How far each equation has to go, and all of them together.
fn misses(at_x: &Differentiated, x: &[f64], equations: &[LooseEquation]) -> Option<(Vec<f64>, Miss)> {
    let (mut misses, mut total) = (Vec::new(), Miss::default());
    for equation in equations {
        let miss = equation.target.value(&at_x.model.rows[equation.row])? - at_x.value(1 + equation.row);
        let terms: f64 = at_x.gradient(1 + equation.row).map(|(i, slope)| (slope.mid() * x[i]).abs()).sum();
        misses.push(miss.mid() * equation.weight);
        total.size += (miss.mid() * equation.weight).powi(2);
        total.noise += ((miss.width() + f64::EPSILON * terms) * equation.weight).powi(2);
    }
    total.size.is_finite().then_some((misses, total))
}
