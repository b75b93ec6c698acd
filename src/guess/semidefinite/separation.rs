//! Finds the facts that a matrix of moments violates. Its entry (i, j) stands for v_i v_j, with v = (1, t).

use nalgebra::DMatrix;

use crate::linalg::sparse_dot;
use crate::proof::{Lifted, QuadraticFact as Fact};

/// A smaller violation is noise.
const LEAST_VIOLATION: f64 = 1e-5;
/// A product with more terms costs more than it is likely to give.
const MOST_TERMS: usize = 1000;
/// Every pair is tried, so only this many linear sides take part: those that are nearest to 0 at the mean.
pub(super) const MOST_FACTORS: usize = 500;

/// Each with its violation, for sides of length 1.
pub(super) fn violated_products(lifted: &Lifted, moments: &DMatrix<f64>, found: &mut Vec<(f64, Fact)>) {
    let mut linear: Vec<(usize, Vec<(usize, f64)>)> = Vec::new();
    for (index, side) in lifted.sides().iter().enumerate().filter(|(_, side)| side.form.is_linear()) {
        let length = side.form.0.iter().map(|term| term.1.mid().powi(2)).sum::<f64>().sqrt();
        linear.push((index, side.form.0.iter().map(|&([i, _], entry)| (i, entry.mid() / length)).collect()));
    }
    if linear.len() > MOST_FACTORS {
        let at_mean = |side: &[(usize, f64)]| sparse_dot(side, moments.column(0).as_slice());
        linear.select_nth_unstable_by(MOST_FACTORS, |a, b| at_mean(&a.1).total_cmp(&at_mean(&b.1)));
        linear.truncate(MOST_FACTORS);
        linear.sort_unstable_by_key(|side| side.0);
    }
    for (last, (a, first)) in linear.iter().enumerate() {
        let image: Vec<f64> = moments.column_iter().map(|column| sparse_dot(first, column.as_slice())).collect();
        for (b, second) in linear[..=last].iter().filter(|(_, second)| first.len() * second.len() <= MOST_TERMS) {
            let (fact, value) = (Fact::Product(*a, *b), sparse_dot(second, &image));
            let violation = if lifted.is_equation(fact) { value.abs() } else { -value };
            // Twice the product of two faces of length 1 is on the scale of a triangle.
            found.extend((violation > LEAST_VIOLATION).then_some((2.0 * violation, fact)));
        }
    }
}

pub(super) fn violated_triangles(moments: &DMatrix<f64>, found: &mut Vec<(f64, Fact)>) {
    for k in 1..moments.nrows() {
        for j in 1..k {
            for i in 1..j {
                let (ij, jk, ik) = (moments[(i, j)], moments[(j, k)], moments[(i, k)]);
                let (alike, unlike) = (1.0 + ik - (ij + jk).abs(), 1.0 - ik - (ij - jk).abs());
                if alike.min(unlike) < -LEAST_VIOLATION {
                    let signs = if alike < unlike { [ij + jk > 0.0; 2] } else { [ij > jk, ij <= jk] };
                    found.push((-alike.min(unlike), Fact::Triangle([i, j, k], signs)));
                }
            }
        }
    }
}
