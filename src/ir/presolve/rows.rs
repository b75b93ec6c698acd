//! Brings rows to one form, so that repeated ones merge and those on one variable become bounds.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::interval::{Function, Real};
use crate::ir::{Graph, Id, Integrality, Node, Note, Program, Range, Row, Term};

/// Sums of integers with weights up to this are exact in binary64, as long as their variables are of moderate size.
const LARGEST_INTEGER_WEIGHT: f64 = 1e12;

/// The divisor that makes all weights of a sum of integers coprime integers, and the first positive.
fn integer_divisor(graph: &mut Graph, integrality: &Integrality, row: Row, terms: &[Term]) -> Option<Id> {
    let step = integrality.lattice(graph, row.node)?.step;
    let size = graph.constant(step.into());
    let is_moderate =
        |term: &Term| (graph.enclosure(term.weight) / graph.enclosure(size)).mag() <= LARGEST_INTEGER_WEIGHT;
    terms.iter().all(is_moderate).then_some(())?;
    Some(if graph.compare(terms[0].weight, Id::ZERO)?.is_lt() { graph.neg(size) } else { size })
}

/// The same integers, within limits that are integers where that can be decided.
fn rounded_inward(graph: &mut Graph, range: Range) -> Range {
    let mut round = |limit: Id, function: Function| {
        let rounded = graph.fold_call(function, limit).filter(|&rounded| graph.is_integer_constant(rounded));
        if let Some(rounded) = rounded.filter(|&rounded| rounded != limit) {
            graph.note_lost_integer(limit, rounded);
        }
        rounded.unwrap_or(limit)
    };
    Range {
        lower: range.lower.map(|lower| round(lower, Function::Ceil)),
        upper: range.upper.map(|upper| round(upper, Function::Floor)),
    }
}

/// Moves the constant term to the range, and makes the first weight 1 where its sign is known. A sum of integers gets
/// integer weights and limits instead.
fn normal_form(graph: &mut Graph, integrality: &Integrality, row: Row) -> Row {
    let (constants, terms): (Vec<Term>, Vec<Term>) =
        graph.terms(row.node).into_iter().partition(|term| term.node == Id::ONE);
    let Some(first) = terms.first() else { return row };
    let offset = constants.first().map_or(Id::ZERO, |term| term.weight);
    let is_exact = graph.real(first.weight).and_then(Real::exact).is_some();
    let is_usable = (is_exact || terms.len() == 1) && (1e-30..1e30).contains(&graph.enclosure(first.weight).mig());
    let for_integers = integer_divisor(graph, integrality, row, &terms).filter(|_| is_usable);
    let divisor = for_integers.unwrap_or(if is_usable { first.weight } else { Id::ONE });
    let factor = graph.powi(divisor, -1);
    let [lower, upper] = [row.range.lower, row.range.upper].map(|limit| {
        let shifted = graph.sub(limit?, offset);
        Some(graph.scale(factor, shifted))
    });
    let node = match terms[..] {
        [only] if is_usable => only.node,
        _ => {
            let scaled: Vec<Term> =
                terms.iter().map(|term| Term { weight: graph.times(factor, term.weight), ..*term }).collect();
            graph.sum(scaled)
        }
    };
    let limits = [row.range.lower.zip(lower), row.range.upper.zip(upper).filter(|_| !row.range.is_equality())];
    for (old, new) in limits.into_iter().flatten().filter(|_| node != row.node) {
        graph.note(|_| Note::Restated { new: [node, new], factor, old: [row.node, old] });
    }
    let range =
        if graph.enclosure(divisor).hi() < 0.0 { Range { lower: upper, upper: lower } } else { Range { lower, upper } };
    let is_integer_term = |term: &Term| graph.is_integer_constant(term.weight) && integrality.holds(term.node);
    let is_integer = integrality.holds(first.node) && graph.terms(node).iter().all(is_integer_term);
    Row { node, range: if is_integer { rounded_inward(graph, range) } else { range } }
}

/// The numbers in both ranges, if the order of their limits can be decided.
fn intersection(graph: &Graph, a: Range, b: Range) -> Option<Range> {
    let tighter = |a: Option<Id>, b: Option<Id>, wins: Ordering| match a.zip(b) {
        Some((a, b)) => graph.compare(a, b).map(|order| Some(if order == wins { a } else { b })),
        None => Some(a.or(b)),
    };
    Some(Range {
        lower: tighter(a.lower, b.lower, Ordering::Greater)?,
        upper: tighter(a.upper, b.upper, Ordering::Less)?,
    })
}

/// `None` means that the program is proven infeasible.
pub(super) fn tidy(program: &mut Program) -> Option<()> {
    let integrality = Integrality::of(program);
    let graph = &mut program.graph;
    for (range, _) in program.bounds.iter_mut().zip(&program.is_integer).filter(|(_, is_integer)| **is_integer) {
        *range = rounded_inward(graph, *range);
    }
    let (mut kept, mut places) = (Vec::<Row>::new(), FxHashMap::default());
    for row in program.rows.drain(..).filter(|row| !row.range.is_free()) {
        let row = normal_form(graph, &integrality, row);
        let twin = match graph[row.node] {
            Node::Const(_) => match row.range.admits(graph, row.node) {
                Some(false) => return None,
                Some(true) => continue,
                None => None,
            },
            Node::Input(index) => Some(&mut program.bounds[index]),
            _ => places.get(&row.node).map(|&place: &usize| &mut kept[place].range),
        };
        if let Some(twin) = twin
            && let Some(both) = intersection(graph, *twin, row.range)
        {
            *twin = both;
        } else {
            places.insert(row.node, kept.len());
            kept.push(row);
        }
    }
    program.rows = kept;
    let mut seen = FxHashSet::default();
    program.domains.retain(|domain| !domain.is_met(graph) && seen.insert(*domain));
    let mut ranges = program.bounds.iter().chain(program.rows.iter().map(|row| &row.range));
    let is_possible = ranges.all(|range| !range.limits(graph).outer.is_empty())
        && program.domains.iter().all(|domain| !domain.requirement.fails(graph.enclosure(domain.node)));
    is_possible.then_some(())
}
