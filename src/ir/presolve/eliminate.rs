//! Chooses variables that can be replaced by expressions in the others.
//!
//! An integer is replaced only by an integer constant, or by a sum that is always an integer.

use rustc_hash::FxHashSet;

use super::Purpose;
use crate::interval::Requirement;
use crate::ir::{Domain, Graph, Id, Integrality, Node, Note, Program, Range, Term};

/// A substitution may add at most this many terms to the rows, unless it is for a proof.
const MOST_FILL: usize = 2000;
/// A program with more variables is solved by sparse methods. There a substitution may add no terms, and one that nests
/// expressions may have only the next number of variables.
const MOST_FOR_FILL: usize = 64;
const MOST_NESTED: usize = 4;

/// The inputs that the nodes depend on.
fn support(graph: &Graph, nodes: impl Iterator<Item = Id>) -> FxHashSet<usize> {
    let (mut pending, mut seen, mut inputs) = (nodes.collect::<Vec<_>>(), FxHashSet::default(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        if let Node::Input(index) = graph[id] {
            inputs.insert(index);
        }
        pending.extend(graph[id].operands().filter(|&operand| seen.insert(operand)));
    }
    inputs
}

fn input_of(graph: &Graph, term: Term) -> Option<usize> {
    if let Node::Input(index) = graph[term.node] { Some(index) } else { None }
}

/// How the variables are used.
struct Uses {
    is_nonlinear: Vec<bool>,
    /// The rows that have a term in the variable alone.
    rows: Vec<usize>,
    cost: Vec<Id>,
}

impl Uses {
    fn of(program: &Program) -> Self {
        let (graph, n) = (&program.graph, program.bounds.len());
        let mut uses = Self { is_nonlinear: program.nonlinear_inputs(), rows: vec![0; n], cost: vec![Id::ZERO; n] };
        for (index, function) in program.functions().enumerate() {
            for term in graph.terms(function) {
                match input_of(graph, term) {
                    Some(input) if index == 0 => uses.cost[input] = term.weight,
                    Some(input) => uses.rows[input] += 1,
                    // A sum inside a sum is too long to flatten, and hides its terms from these counts.
                    None if matches!(graph[term.node], Node::Sum(_)) => {
                        support(graph, std::iter::once(term.node))
                            .into_iter()
                            .for_each(|input| uses.is_nonlinear[input] = true);
                    }
                    None => {}
                }
            }
        }
        uses
    }

    /// The limit of a row that holds with equality at every minimizer, because a continuous variable that is in
    /// no other row lowers the objective, without a bound, until the row stops it.
    fn binding_limit(&self, program: &Program, terms: &[Term], range: Range) -> Option<Id> {
        terms.iter().find_map(|&term| {
            let can_slide =
                |&input: &usize| !self.is_nonlinear[input] && self.rows[input] == 1 && !program.is_integer[input];
            let input = input_of(&program.graph, term).filter(can_slide)?;
            let sign = |constant: Id| program.graph.compare(constant, Id::ZERO).filter(|sign| sign.is_ne());
            let (falls, bounds) = (sign(self.cost[input])?.is_gt(), program.bounds[input]);
            let limit = if falls == sign(term.weight)?.is_gt() { range.lower } else { range.upper };
            let is_ordered = limit.is_some_and(|limit| range.admits(&program.graph, limit) == Some(true));
            limit.filter(|_| is_ordered && (if falls { bounds.lower } else { bounds.upper }).is_none())
        })
    }
}

/// The quotient that an `equation`, which is a row and its value, gives for an input.
fn solution(graph: &mut Graph, input: usize, [rest, divisor]: [Id; 2], equation: [Id; 2]) -> Id {
    let quotient = graph.div(rest, divisor);
    graph.note(|graph| Note::Restated {
        new: [graph.input(input), quotient],
        factor: graph.powi(divisor, -1),
        old: equation,
    });
    quotient
}

/// Solves `weight x g + others = value` for a continuous x that lacks a bound and is not in `g` or `others`.
/// The bounds must keep `g` from 0, so its new domain excludes no point.
fn as_quotient(program: &mut Program, [row, value]: [Id; 2], is_needed: &[bool]) -> Option<(usize, Id)> {
    let (graph, terms) = (&program.graph, program.graph.terms(row));
    let products = terms.iter().filter(|_| terms.len() <= 20).filter_map(|&term| {
        if let Node::Mul(a, b) = graph[term.node] { Some([(term, a, b), (term, b, a)]) } else { None }
    });
    let (term, input, divisor) = products.flatten().find_map(|(term, node, divisor)| {
        let input = input_of(graph, Term { node, ..term })
            .filter(|&input| !is_needed[input] && !program.bounds[input].is_bounded() && !program.is_integer[input])?;
        let rest = terms.iter().map(|other| if *other == term { divisor } else { other.node });
        let is_usable = graph.enclosure(term.weight).mig() > 0.0 && program.rough_range(divisor).mig() > 0.0;
        (is_usable && !support(graph, rest).contains(&input)).then_some((term, input, divisor))
    })?;
    program.domains.push(Domain { node: divisor, requirement: Requirement::NonZero });
    let graph = &mut program.graph;
    let others = graph.sum(terms.iter().copied().filter(|&other| other != term));
    let (rest, divisor) = (graph.sub(value, others), graph.scale(term.weight, divisor));
    Some((input, solution(graph, input, [rest, divisor], [row, value])))
}

/// A replacement for some inputs, in terms of inputs that have none. The rows that they come from are dropped.
pub(super) fn choose(program: &mut Program, purpose: Purpose) -> Vec<Option<Id>> {
    let uses = Uses::of(program);
    let mut replacements: Vec<Option<Id>> = vec![None; program.bounds.len()];
    for (input, replacement) in replacements.iter_mut().enumerate() {
        let range = program.bounds[input];
        let is_unused = !uses.is_nonlinear[input] && uses.rows[input] == 0 && uses.cost[input] == Id::ZERO;
        if range.is_equality() || (is_unused && purpose != Purpose::AllMinimizers) {
            let value = range.lower.or(range.upper).unwrap_or(Id::ZERO);
            *replacement = program.fits_kind(input, value).then_some(value);
            if replacement.is_some() {
                program.graph.note(|graph| Note::Equal(graph.input(input), value));
            }
        }
    }
    if replacements.iter().any(Option::is_some) {
        return replacements;
    }
    let (mut is_needed, is_sparse) = (vec![false; replacements.len()], replacements.len() > MOST_FOR_FILL);
    let integrality = Integrality::of(program);
    for index in 0..program.rows.len() {
        let (row, terms) = (program.rows[index], program.graph.terms(program.rows[index].node));
        let may_bind = purpose != Purpose::FeasiblePoint && !program.graph.has_journal();
        let binding = || uses.binding_limit(program, &terms, row.range).filter(|_| may_bind);
        let Some(value) = row.range.lower.filter(|_| row.range.is_equality()).or_else(binding) else { continue };
        let graph = &program.graph;
        let inner = support(graph, terms.iter().filter(|&&term| input_of(graph, term).is_none()).map(|term| term.node));
        let all = || terms.iter().filter_map(|&term| input_of(graph, term)).chain(inner.iter().copied());
        if all().any(|input| replacements[input].is_some()) {
            continue;
        }
        let is_pair = inner.is_empty() && terms.len() <= 2;
        let largest = terms.iter().map(|term| graph.enclosure(term.weight).mag()).fold(0.0, f64::max);
        let rank = |term: Term| {
            let input = input_of(graph, term).filter(|input| !is_needed[*input] && !inner.contains(input))?;
            if program.is_integer[input] {
                let is_unit = term.weight == Id::ONE || term.weight == Id::MINUS_ONE;
                let stays_integer = is_unit && integrality.holds(row.node) && graph.is_integer_constant(value);
                // One with bounds is worth keeping as something to branch on.
                (stays_integer && inner.is_empty() && (is_pair || !program.bounds[input].is_bounded())).then_some(())?;
            }
            let (is_free, is_linear) = (program.bounds[input].is_free(), !uses.is_nonlinear[input]);
            let is_cheap = if is_sparse {
                // Its bounds become a row.
                let copies = uses.rows[input] - 1 + usize::from(!is_free);
                copies * terms.len().saturating_sub(2) <= terms.len() && (is_linear || all().count() <= 1 + MOST_NESTED)
            } else {
                (uses.rows[input] - 1) * terms.len() <= MOST_FILL
            };
            // A variable under a nonlinear operation is worth keeping as something to branch on.
            let is_wanted =
                is_pair || (is_cheap && (is_linear || (is_free && !inner.is_empty()) || program.is_integer[input]));
            let weight = graph.enclosure(term.weight).mig();
            let is_stable = weight > 1e-9 * largest || (is_free && weight > 1e-100);
            (is_stable && (is_wanted || (purpose == Purpose::FeasiblePoint && (is_cheap || !is_sparse)))).then_some((
                (is_linear, is_free, usize::MAX - uses.rows[input]),
                input,
                term.weight,
            ))
        };
        let Some((_, input, weight)) = terms.iter().filter_map(|&term| rank(term)).max_by_key(|choice| choice.0) else {
            if let Some((input, quotient)) =
                row.range.is_equality().then(|| as_quotient(program, [row.node, value], &is_needed)).flatten()
            {
                support(&program.graph, std::iter::once(quotient))
                    .into_iter()
                    .for_each(|other| is_needed[other] = true);
                (replacements[input], program.rows[index].range) = (Some(quotient), Range::default());
            }
            continue;
        };
        all().for_each(|other| is_needed[other] = true);
        let others: Vec<Term> = terms.iter().copied().filter(|&term| input_of(graph, term) != Some(input)).collect();
        let others = program.graph.sum(others);
        let rest = program.graph.sub(value, others);
        replacements[input] = Some(solution(&mut program.graph, input, [rest, weight], [row.node, value]));
        program.rows[index].range = Range::default();
    }
    replacements
}
