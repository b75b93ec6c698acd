//! The graph as the relaxation sees it. A node is named by its *place* among the ranges of propagation:
//! the variables come first, and operands before their users.

use super::Curve;
use crate::interval::Interval;
use crate::ir::{Id, Integrality, Node};
use crate::proof::ranges::Propagation;

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Input,
    Constant(Interval),
    /// Places with their weights.
    Sum(Vec<(usize, Interval)>),
    Product(usize, usize),
    Quotient(usize, usize),
    Curve(Curve, usize),
    Max(usize, usize),
    /// A power with a varying exponent, which has no cuts.
    Power(usize, usize),
    /// The second where the first is 1, and the third where it is 0.
    Select(usize, usize, usize),
}

pub(crate) struct Nodes {
    pub inputs: usize,
    pub objective: usize,
    pub operations: Vec<Operation>,
    /// For each place, whether its node is an integer at every feasible point.
    pub is_integer: Vec<bool>,
    /// The node of the graph at each place that holds a sum.
    pub(in crate::proof) ids: Vec<Id>,
    /// Places with a range that holds at every feasible point: the rows, then the domains of sums.
    pub rows: Vec<(usize, Interval)>,
}

impl Nodes {
    pub(in crate::proof) fn of(propagation: &Propagation) -> Self {
        let (model, program) = (&propagation.model, &propagation.model.program);
        let (graph, place) = (&program.graph, |id| propagation.kernel.place(id));
        let mut operations = vec![Operation::Input; propagation.ranges().len()];
        let mut ids = vec![Id::ZERO; operations.len()];
        let (integrality, mut is_integer) = (Integrality::of(program), program.is_integer.clone());
        is_integer.resize(operations.len(), false);
        for id in graph.reachable(program.roots()) {
            is_integer[place(id)] = integrality.holds(id);
            ids[place(id)] = id;
            operations[place(id)] = match graph[id] {
                Node::Input(_) => Operation::Input,
                Node::Const(_) => Operation::Constant(graph.enclosure(id)),
                Node::Sum(ref terms) => {
                    Operation::Sum(terms.iter().map(|term| (place(term.node), graph.enclosure(term.weight))).collect())
                }
                Node::Mul(a, b) => Operation::Product(place(a), place(b)),
                Node::Div(a, b) => Operation::Quotient(place(a), place(b)),
                Node::Powi(a, exponent) => Operation::Curve(Curve::Integer(exponent), place(a)),
                Node::Pow(a, b) if graph.is_constant(b) => Operation::Curve(Curve::Real(graph.enclosure(b)), place(a)),
                Node::Pow(a, b) => Operation::Power(place(a), place(b)),
                Node::Call(function, a) => Operation::Curve(Curve::Call(function), place(a)),
                Node::Max(a, b) => Operation::Max(place(a), place(b)),
                Node::Select(condition, a, b) => Operation::Select(place(condition), place(a), place(b)),
            };
        }
        let rows = program.rows.iter().zip(&model.rows).map(|(row, limits)| (place(row.node), limits.outer));
        let domains = program.domains.iter().filter(|domain| matches!(graph[domain.node], Node::Sum(_)));
        let rows = rows.chain(domains.map(|domain| (place(domain.node), domain.requirement.closure()))).collect();
        Self { inputs: model.bounds.len(), objective: place(program.objective), operations, is_integer, ids, rows }
    }
}
