//! Splits logarithms of products, and collects the linear factors of each logarithm.
//!
//! Models of chemical equilibrium write one logarithm many times, with factors that largely cancel.
//! Interval arithmetic cannot see that; after collecting, each appears once, often as `x log x`.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::interval::{Function, Operator, Requirement};
use crate::ir::rewrite::Rewriter;
use crate::ir::{Domain, Graph, Id, Node, Note, Program, Row, Term};

pub(super) fn reformulate(program: &mut Program) {
    let strict = program.domains.iter().filter(|domain| domain.requirement == Requirement::Positive);
    let mut positive: FxHashSet<Id> = strict.map(|domain| domain.node).collect();
    if positive.is_empty() {
        return;
    }
    let is_signed = |&id: &Id| !program.graph.is_constant(id) && program.rough_range(id).lo() >= 0.0;
    let mut signed = vec![false; program.graph.len()];
    program
        .graph
        .reachable(positive.iter().copied())
        .into_iter()
        .filter(is_signed)
        .for_each(|id| signed[id.index()] = true);
    let equations: Vec<Row> = program
        .rows
        .iter()
        .copied()
        .filter(|row| row.range.is_equality() && program.graph.is_linear(row.node))
        .filter(|_| !program.graph.has_journal())
        .take(50)
        .collect();

    let (mut rewriter, mut domains) = (Rewriter::default(), program.domains.clone());
    let splittable: Vec<Id> = program
        .domains
        .iter()
        .map(|domain| domain.node)
        .filter(|&id| matches!(program.graph[program.graph.factored(id).node], Node::Mul(..) | Node::Div(..)))
        .take(2000)
        .filter(|id| positive.contains(id))
        .collect();
    for function in std::iter::once(&mut program.objective).chain(program.rows.iter_mut().map(|row| &mut row.node)) {
        let split = rewriter.rewrite(&mut program.graph, *function, |graph, id| match graph[id] {
            Node::Call(Function::Log, argument) if splittable.contains(&argument) => {
                let known = domains.len();
                let logarithm = split(graph, argument, &signed, &mut domains, 8);
                positive.extend(domains[known..].iter().map(|domain| domain.node));
                logarithm
            }
            Node::Mul(a, b) => [(a, b), (b, a)].into_iter().find_map(|(a, b)| in_base_e(graph, a, b)).unwrap_or(id),
            _ => id,
        });
        let collected = collect(&mut program.graph, split, &equations, &positive);
        *function = program.graph.note_equal(split, collected);
    }
    // A quotient of two positive numbers is positive, so its own domain says nothing more.
    let is_implied = |domain: &Domain| match (domain.requirement, &program.graph[domain.node]) {
        (Requirement::Positive, &(Node::Mul(a, b) | Node::Div(a, b))) if splittable.contains(&domain.node) => {
            positive.contains(&a) && positive.contains(&b)
        }
        _ => false,
    };
    program.domains = domains.iter().copied().filter(|domain| !is_implied(domain)).collect();
}

/// The logarithm of a node that the domains make positive. Factors that the bounds keep from being
/// negative are then positive too, so their new domains exclude no point.
fn split(graph: &mut Graph, argument: Id, signed: &[bool], domains: &mut Vec<Domain>, depth: usize) -> Id {
    let is_signed = |id: Id| signed.get(id.index()) == Some(&true);
    let Term { weight, node } = graph.factored(argument);
    let factors = match graph[node] {
        Node::Mul(a, b) => Some([(a, Id::ONE), (b, Id::ONE)]),
        Node::Div(a, b) => Some([(a, Id::ONE), (b, Id::MINUS_ONE)]),
        _ => None,
    };
    let factors = factors.filter(|factors| depth > 0 && factors.iter().all(|factor| is_signed(factor.0)));
    let Some((factors, constant)) = factors.zip(graph.fold_call(Function::Log, weight)) else {
        return graph.call(Function::Log, argument);
    };
    let [first, second] = factors.map(|(factor, weight)| {
        domains.push(Domain { node: factor, requirement: Requirement::Positive });
        Term { weight, node: split(graph, factor, signed, domains, depth - 1) }
    });
    graph.sum([first, second, Term { weight: constant, node: Id::ONE }])
}

/// The product of a factor and a decimal logarithm with the natural one, which may make it `x log x`.
fn in_base_e(graph: &mut Graph, factor: Id, logarithm: Id) -> Option<Id> {
    let Node::Call(Function::Log10, argument) = graph[logarithm] else { return None };
    let ten = graph.integer(10);
    let [natural, of_base] = [argument, ten].map(|operand| graph.call(Function::Log, operand));
    graph.note(|graph| Note::Equal(logarithm, graph.div(natural, of_base)));
    let product = graph.mul(factor, natural);
    Some(graph.div(product, of_base))
}

fn logarithm_of(graph: &Graph, id: Id) -> Option<Id> {
    if let Node::Call(Function::Log, argument) = graph[id] { Some(argument) } else { None }
}

/// Multiplies out the products of a linear form and a sum with logarithms, and sums the factors of each.
///
/// `u log u` has a value at 0 and `log u` has none, so the former is opened only if u is among the `positive` nodes.
fn collect(graph: &mut Graph, function: Id, equations: &[Row], positive: &FxHashSet<Id>) -> Id {
    let (mut factors, mut others) = (BTreeMap::<Id, Vec<Term>>::new(), Vec::new());
    for term in graph.terms(function) {
        let has_logarithm = |id: Id| graph.terms(id).iter().any(|term| logarithm_of(graph, term.node).is_some());
        let (linear, sum) = match graph[term.node] {
            Node::Mul(a, b) if graph.is_linear(a) && has_logarithm(b) => (a, b),
            Node::Mul(a, b) if graph.is_linear(b) && has_logarithm(a) => (b, a),
            // With an inexact weight, the factor would not cancel again.
            Node::Call(Function::XLogX, argument)
                if positive.contains(&argument) && graph.is_linear(argument) && graph.is_exact(term.weight) =>
            {
                (argument, graph.call(Function::Log, argument))
            }
            _ => {
                others.push(term);
                continue;
            }
        };
        let mut rest = Vec::new();
        for inner in graph.terms(sum) {
            match logarithm_of(graph, inner.node) {
                Some(argument) => factors
                    .entry(argument)
                    .or_default()
                    .push(Term { weight: graph.times(term.weight, inner.weight), node: linear }),
                None if inner.node == Id::ONE => {
                    others.push(Term { weight: graph.times(term.weight, inner.weight), node: linear })
                }
                None => rest.push(inner),
            }
        }
        let rest = graph.sum(rest);
        others.push(Term { weight: term.weight, node: graph.mul(linear, rest) });
    }
    if factors.is_empty() {
        return function;
    }
    for (argument, parts) in factors {
        let (factor, log) = (graph.sum(parts), graph.call(Function::Log, argument));
        let on_equations = equations.iter().find_map(|&row| multiple_on(graph, factor, argument, row));
        let (multiple, rest) = near_multiple(graph, on_equations.unwrap_or(factor), argument);
        let entropy = graph.call(Function::XLogX, argument);
        others.extend([Term { weight: multiple, node: entropy }, Term { weight: Id::ONE, node: graph.mul(rest, log) }]);
    }
    graph.sum(others)
}

/// The multiple of `other` that cancels the term of `factor` in the node `at`, and what is left of `factor`.
fn cancel(graph: &mut Graph, factor: Id, other: Id, at: Id) -> Option<(Id, Id)> {
    let weight_in = |sum: Id| graph.terms(sum).into_iter().find(|term| term.node == at).map(|term| term.weight);
    let (top, bottom) = (weight_in(factor)?, weight_in(other)?);
    let multiple = graph.fold(Operator::Div, top, bottom)?;
    let taken = graph.scale(multiple, other);
    Some((multiple, graph.sub(factor, taken)))
}

/// A multiple of `argument` that equals `factor` wherever the equation holds.
fn multiple_on(graph: &mut Graph, factor: Id, argument: Id, equation: Row) -> Option<Id> {
    let (zero, inside) = (graph.sub(equation.node, equation.range.lower?), graph.terms(argument));
    let foreign = graph.terms(factor).into_iter().find(|term| inside.iter().all(|own| own.node != term.node))?;
    let (_, rest) = cancel(graph, factor, zero, foreign.node)?;
    graph.ratio(rest, argument).map(|_| rest)
}

/// `factor` as a multiple of `argument` plus a rest. Rounded coefficients leave a tiny rest; if it is
/// not tiny, the multiple is 0.
fn near_multiple(graph: &mut Graph, factor: Id, argument: Id) -> (Id, Id) {
    let size = |graph: &Graph, sum: Id| {
        graph.terms(sum).iter().map(|term| graph.enclosure(term.weight).mag()).fold(0.0, f64::max)
    };
    let last = graph.terms(argument).last().map(|term| term.node);
    let split = last.and_then(|last| cancel(graph, factor, argument, last));
    split.filter(|&(_, rest)| size(graph, rest) <= 1e-6 * size(graph, factor)).unwrap_or((Id::ZERO, factor))
}
