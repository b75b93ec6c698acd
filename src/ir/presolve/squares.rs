//! Writes a convex quadratic form as a sum of squares, by an exact L D L' factorization.
//!
//! Term by term, `x^2 + x y + y^2` has no lower bound and no tangents. As squares it has both.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use dashu_base::Signed;
use rustc_hash::FxHashMap;

use crate::interval::{Function, Rational};
use crate::ir::{Graph, Id, Node, Polynomial, Program, Term};

/// The fractions grow with the number of variables.
const MOST_VARIABLES: usize = 12;
/// The products of terms that may go into multiplying out the operand of a root.
const EXPANSION_BUDGET: usize = 200;

pub(super) fn reformulate(program: &mut Program) {
    rewrite_operands(program);
    program.objective = complete(&mut program.graph, program.objective, true);
    for row in &mut program.rows {
        for (_, is_convex) in [(row.range.upper, true), (row.range.lower, false)].iter().filter(|side| side.0.is_some())
        {
            row.node = complete(&mut program.graph, row.node, *is_convex);
        }
    }
}

/// An operand that is a sum of squares, such as a variance under a root, then shows that it is not negative.
fn rewrite_operands(program: &mut Program) {
    let graph = &mut program.graph;
    let mut images = FxHashMap::default();
    for id in graph.reachable(program.rows.iter().map(|row| row.node).chain([program.objective])) {
        let operands: Vec<Id> = graph[id].operands().filter(|_| !matches!(graph[id], Node::Sum(_))).collect();
        for operand in operands {
            if let Entry::Vacant(entry) = images.entry(operand) {
                let is_root = matches!(graph[id], Node::Call(Function::Sqrt, _));
                let expanded = is_root.then(|| multiplied_out(graph, operand)).flatten();
                entry.insert(sum_of_squares(graph, expanded.unwrap_or(operand)));
            }
        }
    }
    if images.values().any(Option::is_some) {
        program.rewrite(|_, id| images.get(&id).copied().flatten().unwrap_or(id));
    }
}

/// A quadratic in the inputs that has a product of sums among its terms, without that.
fn multiplied_out(graph: &mut Graph, id: Id) -> Option<Id> {
    let has_sum = |node: &Node| node.operands().any(|operand| matches!(graph[operand], Node::Sum(_)));
    let is_product_of_sums = |term: &Term| matches!(graph[term.node], Node::Mul(..)) && has_sum(&graph[term.node]);
    graph.terms(id).iter().any(is_product_of_sums).then_some(())?;
    let mut terms = Vec::new();
    for (monomial, coefficient) in Polynomial::of(graph, id, &mut { EXPANSION_BUDGET })?.0 {
        monomial.keys().all(|&atom| matches!(graph[atom], Node::Input(_))).then_some(())?;
        let node = match Vec::from_iter(monomial)[..] {
            [] => Id::ONE,
            [(x, exponent @ 1..=2)] => graph.powi(x, exponent),
            [(x, 1), (y, 1)] => graph.mul(x, y),
            _ => return None,
        };
        terms.push(Term { weight: graph.constant(coefficient.into()), node });
    }
    Some(graph.sum(terms))
}

/// A quadratic polynomial as squares alone, if it is never negative and is not written so already.
fn sum_of_squares(graph: &mut Graph, id: Id) -> Option<Id> {
    let Node::Sum(terms) = &graph[id] else { return None };
    let pairs: Vec<[Id; 2]> = terms.iter().map(|&term| Some(any_factors(graph, term)?.0)).collect::<Option<_>>()?;
    let has_square = pairs.iter().any(|&[a, b]| a == b && a != Id::ONE);
    (has_square && pairs.iter().any(|[a, b]| a != b)).then_some(())?;
    // The constant 1 is the last variable of the form.
    let inputs: Vec<Id> = pairs.into_iter().flatten().collect::<BTreeSet<_>>().into_iter().rev().collect();
    (inputs.len() <= MOST_VARIABLES).then_some(())?;
    let squares = as_squares(graph, &graph.terms(id), &inputs, true)?;
    Some(graph.sum(squares))
}

/// As [`factors`], with the constant 1 for each that a linear or a constant term lacks.
fn any_factors(graph: &Graph, term: Term) -> Option<([Id; 2], &Rational)> {
    let is_linear = term.node == Id::ONE || matches!(graph[term.node], Node::Input(_));
    if is_linear { Some(([term.node, Id::ONE], graph.real(term.weight)?.exact()?)) } else { factors(graph, term) }
}

/// The two inputs of a term that is their product with an exact weight.
fn factors(graph: &Graph, term: Term) -> Option<([Id; 2], &Rational)> {
    let pair = match graph[term.node] {
        Node::Mul(a, b) => [a, b],
        Node::Powi(a, 2) => [a, a],
        _ => return None,
    };
    let is_quadratic = pair.iter().all(|&id| matches!(graph[id], Node::Input(_)));
    Some((pair, graph.real(term.weight)?.exact().filter(|_| is_quadratic)?))
}

/// Rewrites each group of coupled variables whose form is convex, or with `false` concave.
fn complete(graph: &mut Graph, function: Id, is_convex: bool) -> Id {
    let mut terms = graph.terms(function);
    let mut neighbours: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
    for ([a, b], _) in terms.iter().filter_map(|&term| factors(graph, term)).filter(|([a, b], _)| a != b) {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    // Each group takes a pass over the terms.
    if neighbours.is_empty() || neighbours.len() * terms.len() > 1_000_000 {
        return function;
    }
    while let Some(&first) = neighbours.keys().next() {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(input) = pending.pop() {
            if let Some(others) = neighbours.remove(&input) {
                group.push(input);
                pending.extend(others);
            }
        }
        let is_in_group =
            |graph: &Graph, term: Term| factors(graph, term).is_some_and(|(pair, _)| group.contains(&pair[0]));
        if group.len() <= MOST_VARIABLES {
            let (form, others): (Vec<Term>, Vec<Term>) = terms.iter().partition(|&&term| is_in_group(graph, term));
            if let Some(squares) = as_squares(graph, &form, &group, is_convex) {
                terms = others.into_iter().chain(squares).collect();
            }
        }
    }
    let completed = graph.sum(terms);
    graph.note_equal(function, completed)
}

fn as_squares(graph: &mut Graph, form: &[Term], inputs: &[Id], is_convex: bool) -> Option<Vec<Term>> {
    let n = inputs.len();
    let mut matrix = vec![vec![Rational::ZERO; n]; n];
    for &term in form {
        let (pair, weight) = any_factors(graph, term)?;
        let [i, j] = pair.map(|id| inputs.iter().position(|&input| input == id));
        let (i, j, half) = (i?, j?, weight / Rational::from(2));
        matrix[i][j] += &half;
        matrix[j][i] += half;
    }
    let mut rows = Vec::new();
    for k in 0..n {
        let pivot = matrix[k].clone();
        if pivot[k..].iter().all(Rational::is_zero) {
            continue;
        } else if pivot[k].is_zero() || pivot[k].is_positive() != is_convex {
            return None;
        }
        let row: Vec<Rational> = pivot[k..].iter().map(|entry| entry / &pivot[k]).collect();
        for (below, factor) in matrix[k..].iter_mut().zip(&row).skip(1) {
            below[k..].iter_mut().zip(&pivot[k..]).for_each(|(entry, above)| *entry -= factor * above);
        }
        rows.push((pivot[k].clone(), row));
    }
    let square = |(weight, row): (Rational, Vec<Rational>)| {
        let entries = inputs[n - row.len()..].iter().zip(row);
        let terms: Vec<Term> =
            entries.map(|(&node, entry)| Term { weight: graph.constant(entry.into()), node }).collect();
        let base = graph.sum(terms);
        Term { weight: graph.constant(weight.into()), node: graph.powi(base, 2) }
    };
    Some(rows.into_iter().map(square).collect())
}
