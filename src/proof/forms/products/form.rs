//! The objective and the rows that are polynomials of degree 2, multiplied out.

use rustc_hash::FxHashMap;

use crate::interval::Interval;
use crate::ir::{Id, Limits, Node};
use crate::kernel::Compiled;
use crate::linalg::add_like_terms;

/// The terms of a polynomial in v = (1, x). Each has two indices into v, the larger first, and its coefficient's
/// enclosure. No pair comes twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form(pub Vec<([usize; 2], Interval)>);

pub(super) fn pair(i: usize, j: usize) -> [usize; 2] {
    [i.max(j), i.min(j)]
}

impl Form {
    pub(super) fn sum(mut terms: Vec<([usize; 2], Interval)>) -> Self {
        terms.sort_unstable_by_key(|term| term.0);
        add_like_terms(&mut terms, |&a, &b| a + b);
        terms.retain(|term| !term.1.is_zero());
        terms.shrink_to_fit();
        Self(terms)
    }

    pub fn is_linear(&self) -> bool {
        self.0.iter().all(|([_, j], _)| *j == 0)
    }

    /// The terms of the product of two linear forms. A pair may come twice.
    pub(super) fn times<'a>(&'a self, other: &'a Self) -> Option<impl Iterator<Item = ([usize; 2], Interval)> + 'a> {
        let row = |&([i, _], a): &([usize; 2], Interval)| other.0.iter().map(move |&([j, _], b)| (pair(i, j), a * b));
        (self.is_linear() && other.is_linear()).then(|| self.0.iter().flat_map(row))
    }
}

/// A relaxation of a program: it has the objective, and some of the rows.
#[derive(Clone)]
pub(crate) struct QuadraticProgram {
    pub objective: Form,
    pub rows: Vec<(Form, Limits)>,
}

impl QuadraticProgram {
    /// `None` unless the objective is quadratic. A node is left out once the nodes so far have `most_terms`.
    pub fn of(model: &Compiled, mut most_terms: usize) -> Option<Self> {
        let (program, mut forms) = (&model.program, FxHashMap::<Id, Form>::default());
        for id in program.graph.reachable(program.functions()) {
            let product = |a: Id, b: Id| Some(forms.get(&a)?.times(forms.get(&b)?)?.collect());
            let terms: Option<Vec<_>> = match program.graph[id] {
                _ if most_terms == 0 => None,
                Node::Input(index) => Some(vec![([1 + index, 0], Interval::one())]),
                Node::Const(_) => Some(vec![([0, 0], program.graph.enclosure(id))]),
                Node::Mul(a, b) => product(a, b),
                Node::Powi(a, 2) => product(a, a),
                Node::Sum(ref terms) => terms.iter().try_fold(Vec::new(), |mut sum, term| {
                    let weight = program.graph.enclosure(term.weight);
                    sum.extend(forms.get(&term.node)?.0.iter().map(|&(pair, entry)| (pair, entry * weight)));
                    Some(sum)
                }),
                _ => None,
            };
            if let Some(terms) = terms {
                most_terms = most_terms.saturating_sub(terms.len());
                forms.insert(id, Form::sum(terms));
            }
        }
        let rows = program.rows.iter().zip(&model.rows);
        let rows = rows.filter_map(|(row, &limits)| Some((forms.get(&row.node)?.clone(), limits))).collect();
        Some(Self { objective: forms.remove(&program.objective)?, rows })
    }
}
