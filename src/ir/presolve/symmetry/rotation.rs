//! Puts the first of some points on an axis, the second in a plane, and so on.
//!
//! **Theorem.** Let the operator sum of (a_i d/db_i - b_i d/da_i) give 0 on each polynomial of the program, for each
//! two neighbouring coordinates a and b of the points. Then no value changes as all points turn about the origin. If
//! the bounds allow that too, some turn brings any set of points into that position.

use super::expanded::Expanded;
use crate::interval::{Interval, Rational};
use crate::ir::{Id, Monomial, Polynomial, Program, Range};

const DIMENSIONS: std::ops::RangeInclusive<usize> = 2..=4;

pub(super) struct Frame {
    /// For each variable, 0 if it is now fixed.
    pub zeros: Vec<Option<Id>>,
    /// The last coordinate of each point.
    pub last_axis: Vec<usize>,
}

/// The variable and the node of each coordinate.
type Point = Vec<(usize, Id)>;

/// A guess: the coordinates of a point have equal weights on their squares, and are declared in the order of the axes.
fn points(expanded: &Expanded) -> Vec<Point> {
    let mut groups: Vec<(Vec<Option<&Rational>>, Point)> = Vec::new();
    for (index, node) in expanded.inputs.iter().enumerate().filter_map(|(index, node)| Some((index, (*node)?))) {
        let square = Monomial::from([(node, 2)]);
        let weights: Vec<_> = expanded.polynomials.values().map(|polynomial| polynomial.0.get(&square)).collect();
        match groups.iter_mut().find(|(other, _)| *other == weights) {
            Some((_, point)) => point.push((index, node)),
            None if weights.iter().any(Option::is_some) => groups.push((weights, vec![(index, node)])),
            None => {}
        }
    }
    groups.into_iter().map(|(_, point)| point).filter(|point| DIMENSIONS.contains(&point.len())).collect()
}

fn is_unchanged_by_turns(polynomial: &Polynomial, points: &[Point], axis: usize) -> bool {
    let mut derivative = Polynomial::default();
    let pairs = points.iter().map(|point| (point[axis].1, point[axis + 1].1));
    for (from, to, sign) in pairs.flat_map(|(a, b)| [(b, a, 1), (a, b, -1)]) {
        for (monomial, coefficient) in &polynomial.0 {
            let Some(&exponent) = monomial.get(&from) else { continue };
            if exponent < 0 {
                return false;
            }
            let mut moved = monomial.clone();
            moved.insert(from, exponent - 1);
            *moved.entry(to).or_default() += 1;
            moved.retain(|_, exponent| *exponent != 0);
            derivative.add_term(moved, coefficient * Rational::from(sign * exponent));
        }
    }
    derivative.0.is_empty()
}

/// Whether a point is continuous, and is free or has a row that keeps it in a ball within its bounds.
fn may_turn(program: &Program, expanded: &Expanded, point: &Point) -> bool {
    let squared_norm =
        Polynomial(point.iter().map(|&(_, node)| (Monomial::from([(node, 2)]), Rational::ONE)).collect());
    let balls = program.rows.iter().filter(|row| expanded.polynomials[&row.node] == squared_norm);
    let radii = balls.filter_map(|row| Some(program.graph.enclosure(row.range.upper?).sqrt().or_entire().hi()));
    let radius = radii.fold(f64::INFINITY, f64::min);
    let mut limits = point.iter().map(|&(index, _)| program.limits_of_input(index));
    limits.all(|limits| !limits.is_integer && Interval::new(-radius, radius).is_subset(limits.inner))
}

pub(super) fn fix_frame(program: &mut Program, expanded: &Expanded) -> Option<Frame> {
    let points = points(expanded);
    let dimension = points.first()?.len();
    points.iter().all(|point| point.len() == dimension && may_turn(program, expanded, point)).then_some(())?;
    let is_invariant = |polynomial| (0..dimension - 1).all(|axis| is_unchanged_by_turns(polynomial, &points, axis));
    expanded.polynomials.values().all(is_invariant).then_some(())?;
    let mut zeros = vec![None; program.bounds.len()];
    for (axis, point) in points.iter().enumerate().take(dimension - 1) {
        let range = &mut program.bounds[point[axis].0];
        *range = Range { lower: Some(Id::ZERO), ..*range };
        point[axis + 1..].iter().for_each(|&(index, _)| zeros[index] = Some(Id::ZERO));
    }
    Some(Frame { zeros, last_axis: points.iter().map(|point| point[dimension - 1].0).collect() })
}
