//! A linear row whose least value within the bounds is its upper limit holds each of its variables on a bound.
//! Such a row leaves no interior, which the local solver and the existence proofs need.

use std::cmp::Ordering;

use crate::interval::Interval;
use crate::ir::{Id, Node, Program, Range, Term};

/// Each variable of the row with the bound that makes the row least, if that least value is `limit`.
/// With [`Ordering::Less`] for `sign`, the same for the largest value.
fn forced(program: &mut Program, terms: &[Term], limit: Id, sign: Ordering) -> Option<Vec<(usize, Id)>> {
    let graph = &mut program.graph;
    let bound = |term: &Term| {
        let Node::Input(index) = graph[term.node] else { return None };
        let range = program.bounds[index];
        let slope = graph.compare(term.weight, Id::ZERO).filter(|slope| slope.is_ne())?;
        let bound = if slope == sign { range.lower } else { range.upper }?;
        (range.admits(graph, bound) == Some(true)).then_some((index, bound))
    };
    let bounds: Vec<(usize, Id)> = terms.iter().map(bound).collect::<Option<_>>()?;
    let products = || terms.iter().zip(&bounds).map(|(term, &(_, node))| Term { node, ..*term });
    // Intervals rule out nearly all rows, at a fraction of the cost of fractions.
    let rough =
        products().fold(Interval::zero(), |sum, term| sum + graph.enclosure(term.weight) * graph.enclosure(term.node));
    (!rough.meet(graph.enclosure(limit)).is_empty()).then_some(())?;
    let extreme = graph.sum(products());
    (graph.compare(extreme, limit) == Some(Ordering::Equal)).then_some(bounds)
}

pub(super) fn fix_forced_variables(program: &mut Program) {
    for index in 0..program.rows.len() {
        let (row, terms) = (program.rows[index], program.graph.terms(program.rows[index].node));
        for (limit, sign) in [(row.range.upper, Ordering::Greater), (row.range.lower, Ordering::Less)] {
            for (variable, bound) in limit.and_then(|limit| forced(program, &terms, limit, sign)).unwrap_or_default() {
                program.bounds[variable] = Range { lower: Some(bound), upper: Some(bound) };
            }
        }
    }
}
