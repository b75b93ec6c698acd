//! Multiplies a row of monomials by its common denominator, where that leaves a quadratic.

use std::collections::BTreeMap;

use crate::ir::{Graph, Id, Node, Note, Program, Range, Row, Term};

/// Exponents by input node.
type Monomial = BTreeMap<Id, i32>;

fn multiply(graph: &Graph, id: Id, exponent: i32, product: &mut Monomial, depth: usize) -> Option<()> {
    let depth = depth.checked_sub(1)?;
    match graph[id] {
        Node::Input(_) => *product.entry(id).or_default() += exponent,
        Node::Powi(base, power) if power.abs() <= 4 => multiply(graph, base, exponent * power, product, depth)?,
        Node::Mul(a, b) | Node::Div(a, b) => {
            multiply(graph, a, exponent, product, depth)?;
            multiply(graph, b, if matches!(graph[id], Node::Mul(..)) { exponent } else { -exponent }, product, depth)?;
        }
        _ => (id == Id::ONE).then_some(())?,
    }
    Some(())
}

fn product(graph: &mut Graph, monomial: Monomial) -> Id {
    monomial.into_iter().fold(Id::ONE, |product, (input, exponent)| {
        let power = graph.powi(input, exponent);
        graph.mul(product, power)
    })
}

/// The bounds make the denominator positive, so the new row holds exactly where the old one does.
fn cleared(program: &mut Program, row: Row) -> Option<Row> {
    let limit = row.range.lower.xor(row.range.upper).or(row.range.lower.filter(|_| row.range.is_equality()))?;
    let mut terms = program.graph.terms(row.node);
    let monomial = |term: &Term| {
        let mut product = Monomial::new();
        multiply(&program.graph, term.node, 1, &mut product, 5).map(|()| product)
    };
    let mut monomials: Vec<Monomial> = terms.iter().map(monomial).collect::<Option<_>>()?;
    // A reciprocal by itself is convex, and is better left as it is.
    monomials.iter().find(|monomial| monomial.len() > 1 && monomial.values().any(|&exponent| exponent < 0))?;
    let mut denominator = Monomial::new();
    for (&input, &exponent) in monomials.iter().flatten().filter(|factor| *factor.1 < 0) {
        let power = denominator.entry(input).or_default();
        *power = (*power).max(-exponent);
    }
    if limit != Id::ZERO {
        terms.push(Term { weight: program.graph.neg(limit), node: Id::ONE });
        monomials.push(Monomial::new());
    }
    for monomial in &mut monomials {
        denominator.iter().for_each(|(&input, power)| *monomial.entry(input).or_default() += power);
    }
    let is_simpler = monomials.iter().all(|monomial| monomial.values().sum::<i32>() <= 2);
    (is_simpler && denominator.keys().all(|&input| program.rough_range(input).lo() > 0.0)).then_some(())?;
    let graph = &mut program.graph;
    for (term, monomial) in terms.iter_mut().zip(monomials) {
        term.node = product(graph, monomial);
    }
    let node = graph.sum(terms);
    graph.note(|graph| Note::Restated {
        new: [node, Id::ZERO],
        factor: product(graph, denominator),
        old: [row.node, limit],
    });
    let range = Range { lower: row.range.lower.and(Some(Id::ZERO)), upper: row.range.upper.and(Some(Id::ZERO)) };
    Some(Row { node, range })
}

pub(super) fn reformulate(program: &mut Program) {
    for index in 0..program.rows.len() {
        let row = program.rows[index];
        program.rows[index] = cleared(program, row).unwrap_or(row);
    }
}
