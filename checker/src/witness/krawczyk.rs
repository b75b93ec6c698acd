//! The existence of a solution of F = 0 near a centre c.
//!
//! **Theorem** (Krawczyk). Let Y be a bounded box around 0, let J enclose the slopes of F on c + Y, and let P be any
//! matrix. If K = -P F(c) + (I - P J) Y lies in the interior of Y, then F has a zero in c + K.

use std::collections::BTreeMap;

use super::{Coordinate, Witness};
use crate::Limits;
use crate::arithmetic::{Function, Interval};
use crate::input::Checked;
use crate::model::{Node, Operation, Values};

/// Y is grown at most so many times: by this factor, by the next share of the centre, and by the last amount.
const MOST_INFLATIONS: usize = 8;
const INFLATION: f64 = 2.0;
const LEAST_RELATIVE_RADIUS: f64 = 1e-15;
const LEAST_RADIUS: f64 = 1e-300;

/// Unknowns with the slopes by them.
type Gradient = Vec<(usize, Interval)>;

/// Encloses the slope of a node by each of its operands in turn. It is the whole line if the node may jump.
fn slopes(node: &Node, value: Interval, ranges: &[Interval]) -> Vec<Interval> {
    let of = |position: usize| ranges[node.operands[position]];
    let branch = node.branch(|operand| ranges[operand]);
    let taken = |position: usize| Interval::point(f64::from(branch == Some(node.operands[position])));
    match node.operation {
        Operation::Variable(_) | Operation::Number(_) => Vec::new(),
        Operation::Sum | Operation::Mul => (0..node.operands.len()).map(|position| of(position ^ 1)).collect(),
        Operation::Div => vec![Interval::ONE / of(1), -value / of(1)],
        Operation::Power(degree) => vec![of(0).power(degree - 1) * f64::from(degree)],
        Operation::Pow => {
            let log = Function::Log.enclose(of(0));
            vec![of(1) * of(0).pow(of(1) - 1.0).unwrap_or(Interval::ENTIRE), value * log]
        }
        Operation::Call(function) => vec![function.slope(of(0), value)],
        Operation::Max if branch.is_some() && node.operands[0] != node.operands[1] => vec![taken(0), taken(1)],
        Operation::Max => vec![Interval { lo: 0.0, hi: 1.0 }; 2],
        Operation::Select if branch.is_some() && node.operands[1] != node.operands[2] => {
            vec![Interval::ZERO, taken(1), taken(2)]
        }
        Operation::Select => vec![Interval::ENTIRE; 3],
    }
}

/// By the chain rule, from each equation down to the unknowns. A node with one value on the box has the slope 0.
fn jacobian(witness: &Witness, values: &Values) -> Checked<Vec<Gradient>> {
    let nodes = &witness.model.graph.nodes;
    let is_fixed =
        |at: usize| values.is_constant[at] || (values.ranges[at].is_point() && !nodes[at].operands.is_empty());
    let of_node =
        |at: usize| if is_fixed(at) { Vec::new() } else { slopes(&nodes[at], values.ranges[at], &values.ranges) };
    let by_operands: Vec<Vec<Interval>> = (0..nodes.len()).map(of_node).collect();
    let gradient = |&(a, b): &(usize, usize)| {
        let (mut pending, mut gradient) = (BTreeMap::from([(a, Interval::ONE)]), Gradient::new());
        pending.insert(b, if a == b { Interval::ZERO } else { -Interval::ONE });
        while let Some((at, slope)) = pending.pop_last() {
            if let Operation::Variable(index) = nodes[at].operation
                && let Coordinate::Unknown(unknown) = witness.coordinates[index]
            {
                gradient.push((unknown, slope));
            }
            for (&operand, &own) in nodes[at].operands.iter().zip(&by_operands[at]) {
                let sum = pending.entry(operand).or_insert(Interval::ZERO);
                *sum = *sum + slope * own;
            }
        }
        gradient
    };
    witness.equations.iter().map(|equation| witness.limits.check_time().map(|()| gradient(equation))).collect()
}

/// A rough inverse, by Gauss-Jordan elimination. The theorem holds for any finite matrix.
fn preconditioner(jacobian: &[Gradient], limits: &Limits) -> Option<Vec<Vec<f64>>> {
    let size = jacobian.len();
    let mut rows = vec![vec![0.0; 2 * size]; size];
    for (index, (row, gradient)) in rows.iter_mut().zip(jacobian).enumerate() {
        gradient.iter().for_each(|&(unknown, slope)| row[unknown] = slope.lo / 2.0 + slope.hi / 2.0);
        let largest = row.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        row[size + index] = 1.0;
        row.iter_mut().for_each(|entry| *entry /= largest);
    }
    for column in 0..size {
        limits.check_time().ok()?;
        let best = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, best);
        let pivot: Vec<f64> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in rows.iter_mut().filter(|row| row[column] != 0.0) {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
        }
        rows[column] = pivot;
    }
    rows.iter().flatten().all(|entry| entry.is_finite()).then(|| rows.iter().map(|row| row[size..].to_vec()).collect())
}

fn dot(factors: impl Iterator<Item = Interval>, vector: &[Interval]) -> Interval {
    factors.zip(vector).fold(Interval::ZERO, |sum, (factor, &entry)| sum + factor * entry)
}

/// Row `index` of (I - P J) Y, from that row of P.
fn contraction(index: usize, of_preconditioner: &[f64], jacobian: &[Gradient], offsets: &[Interval]) -> Interval {
    let mut row = vec![Interval::ZERO; offsets.len()];
    row[index] = Interval::ONE;
    for (&factor, gradient) in of_preconditioner.iter().zip(jacobian).filter(|(factor, _)| **factor != 0.0) {
        gradient.iter().for_each(|&(unknown, slope)| row[unknown] = row[unknown] - slope * factor);
    }
    dot(row.into_iter(), offsets)
}

pub(super) fn enclose_solution(witness: &Witness) -> Checked<Vec<Interval>> {
    let centre = &witness.centre;
    let around = |offsets: &[Interval]| Vec::from_iter(offsets.iter().zip(centre).map(|(&offset, &at)| offset + at));
    let inflate = |offsets: &[Interval]| {
        let radius = |(offset, at): (&Interval, &f64)| {
            INFLATION * offset.magnitude() + LEAST_RELATIVE_RADIUS * at.abs() + LEAST_RADIUS
        };
        Vec::from_iter(offsets.iter().zip(centre).map(radius).map(|radius| Interval { lo: -radius, hi: radius }))
    };
    let mut image = vec![Interval::ZERO; centre.len()];
    let at_centre = witness.evaluate(&around(&image), &[])?.ranges;
    let residuals: Vec<Interval> = witness.equations.iter().map(|&(a, b)| at_centre[a] - at_centre[b]).collect();
    let mut inverse = None;
    for _ in 0..MOST_INFLATIONS {
        let offsets = inflate(&image);
        let jacobian = jacobian(witness, &witness.evaluate(&around(&offsets), &[])?)?;
        let is_bounded =
            offsets.iter().chain(jacobian.iter().flatten().map(|(_, slope)| slope)).all(|x| x.is_bounded());
        inverse = inverse.or_else(|| preconditioner(&jacobian, witness.limits));
        witness.limits.check_time()?;
        let Some(inverse) = inverse.as_ref().filter(|_| is_bounded) else { break };
        for (index, row) in inverse.iter().enumerate() {
            witness.limits.check_time()?;
            let step = dot(row.iter().copied().map(Interval::point), &residuals);
            image[index] = contraction(index, row, &jacobian, &offsets) - step;
        }
        if image.iter().zip(&offsets).all(|(inner, outer)| outer.lo < inner.lo && inner.hi < outer.hi) {
            return Ok(around(&image));
        }
    }
    Err("the equations are not proven to have a solution near the point".to_owned())
}
