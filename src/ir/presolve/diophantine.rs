//! Changes the unbounded integers of a linear equation so that one of them can be substituted out.
//!
//! No branching ends on `2a - 3b = 1` without bounds. With `a = t + b` it is `2t - b = 1`, which defines b.
//!
//! **Theorem.** Replacing an integer by a new one plus whole multiples of other integers maps the integer points one to
//! one. Euclid's algorithm chooses such steps until one weight is the greatest common divisor of all.

use dashu_base::{Abs, Gcd};
use dashu_int::IBig;

use crate::interval::Rational;
use crate::ir::{Id, Integrality, Node, Program, Range, Row};

/// The new variables are dense in the old ones, so an equation with more is left alone.
const MOST_VARIABLES: usize = 20;
/// They get weights up to the square of the largest one, and as many digits then cancel.
const LARGEST_WEIGHT: u32 = 100_000;

/// The unbounded inputs of an equation in integers, with their weights.
fn unbounded_terms(program: &Program, integrality: &Integrality, row: Row) -> Option<Vec<(usize, IBig)>> {
    (row.range.is_equality() && integrality.holds(row.node)).then_some(())?;
    let (graph, mut terms) = (&program.graph, Vec::new());
    for term in graph.terms(row.node) {
        let Node::Input(index) = graph[term.node] else { return None };
        if !program.bounds[index].is_bounded() {
            terms.push((index, graph.real(term.weight)?.integer()?.clone()));
        }
    }
    Some(terms)
}

/// Whether no weight is a unit, although together they have no common divisor.
fn is_worth_changing(terms: &[(usize, IBig)]) -> bool {
    let sizes = || terms.iter().map(|(_, weight)| weight.clone().abs());
    let divisor = sizes().reduce(|divisor, size| divisor.gcd(size).into());
    terms.len() <= MOST_VARIABLES
        && divisor == Some(IBig::ONE)
        && sizes().all(|size| !size.is_one() && size <= LARGEST_WEIGHT.into())
}

/// Says whether there was such an equation. The rows are in their normal form.
pub(super) fn change_variables(program: &mut Program) -> bool {
    let integrality = Integrality::of(program);
    let mut candidates = program.rows.iter().filter_map(|&row| unbounded_terms(program, &integrality, row));
    let Some(mut terms) = candidates.find(|terms| is_worth_changing(terms)) else { return false };
    // The old variables in terms of the new ones, which take over their indices.
    let indices: Vec<usize> = terms.iter().map(|&(index, _)| index).collect();
    let mut images: Vec<Id> = indices.iter().map(|&index| program.graph.input(index)).collect();
    loop {
        terms.retain(|(_, weight)| !weight.is_zero());
        terms.sort_by_key(|(_, weight)| weight.clone().abs());
        let Some(((pivot, least), others)) = terms.split_first_mut() else { break };
        if least.clone().abs().is_one() || others.is_empty() {
            break;
        }
        let graph = &mut program.graph;
        let mut replacement = graph.input(*pivot);
        for (index, weight) in others {
            let quotient = &*weight / &*least;
            *weight -= &quotient * &*least;
            let (quotient, input) = (graph.constant(Rational::from(quotient).into()), graph.input(*index));
            let multiple = graph.scale(quotient, input);
            replacement = graph.sub(replacement, multiple);
        }
        graph.substitute(&mut images, |index| (index == *pivot).then_some(replacement));
    }
    program.substitute(|index| Some(images[indices.iter().position(|&other| other == index)?]));
    for (&index, &node) in indices.iter().zip(&images) {
        program.rows.push(Row { node, range: program.bounds[index] });
        (program.bounds[index], program.start[index]) = (Range::default(), None);
    }
    true
}
