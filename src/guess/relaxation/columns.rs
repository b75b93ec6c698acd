//! The columns of the linear program: each variable and each nonlinear node.

use std::sync::Arc;

use crate::interval::Interval;
use crate::linalg::add_like_terms;
use crate::proof::{Curve, Nodes, Operation};

/// The most entries in the forms of all nodes. Sums within sums can make them many.
const MOST_ENTRIES: usize = 2_000_000;

pub(super) struct Columns {
    pub nodes: Arc<Nodes>,
    pub has_integers: bool,
    /// The place of each column.
    pub places: Vec<usize>,
    /// Each node as a combination of columns, without its constant.
    pub forms: Vec<Vec<(usize, f64)>>,
    /// For each node, whether anything pushes it towards each end. Only then do cuts on that side matter.
    pub is_pushed: Vec<[bool; 2]>,
}

fn pushes(operations: &[Operation], limits: impl Iterator<Item = (usize, Interval)>) -> Vec<[bool; 2]> {
    let mut is_pushed = vec![[false; 2]; operations.len()];
    let push = |sides: &mut [bool; 2], [down, up]: [bool; 2]| *sides = [sides[0] || down, sides[1] || up];
    limits.for_each(|(place, range)| push(&mut is_pushed[place], [range.hi().is_finite(), range.lo().is_finite()]));
    for (place, operation) in operations.iter().enumerate().rev() {
        let [down, up] = is_pushed[place];
        match *operation {
            Operation::Input | Operation::Constant(_) => {}
            Operation::Sum(ref terms) => {
                for &(term, weight) in terms {
                    push(&mut is_pushed[term], if weight.hi() > 0.0 { [down, up] } else { [up, down] });
                }
            }
            Operation::Curve(_, a) => is_pushed[a] = [true; 2],
            Operation::Product(a, b)
            | Operation::Quotient(a, b)
            | Operation::Max(a, b)
            | Operation::Power(a, b)
            | Operation::Select(_, a, b) => {
                (is_pushed[a], is_pushed[b]) = ([true; 2], [true; 2]);
            }
        }
    }
    is_pushed
}

pub(super) fn approximate_curve(curve: Curve, x: f64) -> f64 {
    match curve {
        Curve::Integer(2) => x * x,
        Curve::Integer(exponent) => x.powi(exponent),
        Curve::Real(exponent) => x.powf(exponent.hi()),
        Curve::Call(function) => function.approximate(x),
    }
}

impl Columns {
    /// `None` if their forms are too long.
    pub fn of(nodes: &Arc<Nodes>) -> Option<Self> {
        let (mut places, mut forms) = (Vec::new(), Vec::<Vec<(usize, f64)>>::new());
        let mut spare_entries = MOST_ENTRIES;
        for (place, operation) in nodes.operations.iter().enumerate() {
            let form = match operation {
                Operation::Constant(_) => Vec::new(),
                Operation::Sum(terms) => form_of_sum(terms, &forms),
                _ => {
                    places.push(place);
                    vec![(places.len() - 1, 1.0)]
                }
            };
            spare_entries = spare_entries.checked_sub(form.len())?;
            forms.push(form);
        }
        let limits = nodes.rows.iter().copied().chain([(nodes.objective, Interval::at_most(0.0))]);
        Some(Self {
            is_pushed: pushes(&nodes.operations, limits),
            nodes: Arc::clone(nodes),
            has_integers: nodes.is_integer.contains(&true),
            places,
            forms,
        })
    }

    /// The operation on the values of its operands, in floating point.
    pub fn approximate(&self, place: usize, values: &[f64]) -> f64 {
        match self.nodes.operations[place] {
            Operation::Input => values[place],
            Operation::Constant(value) => value.mid(),
            Operation::Sum(ref terms) => terms.iter().map(|&(term, weight)| weight.hi() * values[term]).sum(),
            Operation::Product(a, b) => values[a] * values[b],
            Operation::Quotient(a, b) => values[a] / values[b],
            Operation::Curve(curve, a) => approximate_curve(curve, values[a]),
            Operation::Max(a, b) => values[a].max(values[b]),
            Operation::Power(a, b) => values[a].powf(values[b]),
            Operation::Select(condition, a, b) => values[if values[condition] > 0.5 { a } else { b }],
        }
    }

    /// Completes values that are given for the columns.
    pub fn fill_sums(&self, values: &mut [f64]) {
        for (place, operation) in self.nodes.operations.iter().enumerate() {
            if let Operation::Sum(_) | Operation::Constant(_) = operation {
                values[place] = self.approximate(place, values);
            }
        }
    }
}

fn form_of_sum(terms: &[(usize, Interval)], forms: &[Vec<(usize, f64)>]) -> Vec<(usize, f64)> {
    let mut entries = Vec::new();
    for &(term, weight) in terms {
        entries.extend(forms[term].iter().map(|&(column, inner)| (column, inner * weight.mid())));
    }
    entries.sort_by_key(|&(column, _)| column);
    add_like_terms(&mut entries, |a, b| a + b);
    entries.shrink_to_fit();
    entries
}
