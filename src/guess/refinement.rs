//! Iterative refinement: moves the centre of a ball towards its solution, by residuals in extended precision.
//!
//! The radius of a ball is its residual over the least singular value. In binary64 that is the condition number times a
//! rounding error, however good the centre is.

use super::normal_equations::NormalEquations;
use crate::kernel::Stop;
use crate::linalg::Pivots;
use crate::proof::{Ball, Verifier};

const MOST_STEPS: usize = 8;
/// The steps end once the radius is below this share of the variables' scales.
const SMALL_ENOUGH: f64 = 1e-16;

/// The inequalities are held where they are, and then left out: on so small a ball they hold by evaluation.
pub(crate) fn refined(mut ball: Ball, verifier: &mut Verifier, stop: &Stop) -> Option<Ball> {
    let mut normal = NormalEquations::default();
    let at_centre = verifier.unchecked_gradients(&ball.centre);
    for equation in &ball.equations {
        let slopes = at_centre.gradient(1 + equation.row).filter(|&(i, _)| ball.scales[i] != 0.0);
        normal.rows.push_row(slopes.map(|(i, slope)| (i, slope.mid() * ball.scales[i] * equation.weight)));
    }
    let all = ball.equations.clone();
    let with_leeway = |k: usize, entry: f64| entry + (all[k].leeway * all[k].weight).powi(2);
    normal.factor(ball.centre.len(), with_leeway, Pivots::MustBePositive).then_some(())?;

    ball.equations.retain(|equation| equation.leeway == 0.0);
    let mut offset = vec![0.0; ball.centre.len()];
    for _ in 0..MOST_STEPS {
        (!stop.is_set()).then_some(())?;
        let mut misses = verifier.extended_misses(&ball, &offset)?.into_iter();
        let right_side = all.iter().map(|equation| match equation.leeway {
            0.0 => misses.next().map(|miss| -miss.mid() * equation.weight),
            _ => Some(0.0),
        });
        let right_side: Vec<f64> = right_side.collect::<Option<_>>()?;
        let residual = right_side.iter().map(|miss| miss * miss).sum::<f64>().sqrt();
        if residual <= SMALL_ENOUGH * ball.least_singular_value {
            break;
        }
        let step = normal.shortest_solution(right_side);
        offset.iter_mut().zip(step).zip(&ball.scales).for_each(|((offset, step), scale)| *offset += step * scale);
    }
    Some(Ball { offset: Some(offset), ..ball })
}
