//! The fourth part of a certificate: a feasible point of the model as written.
//!
//! The solver proves its points in presolved programs, which the checker does not know. So this guesses anew which
//! constraints to solve for which variables. The others keep exact values.

use std::cell::LazyCell;
use std::fmt::Write;
use std::sync::Arc;

use dashu_int::IBig;

use super::model::Written;
use crate::interval::{Function, Interval, Rational};
use crate::ir::{Graph, Id, Node, Program, Range, Row};
use crate::kernel::{Compiled, Compiler, Engine, Functions};
use crate::proof::FeasiblePoint;

/// No pivot is smaller than this share of its row before the elimination.
const LEAST_PIVOT: f64 = 1e-10;
/// The elimination is dense.
const MOST_ENTRIES: usize = 10_000_000;

#[derive(Clone, Copy)]
struct Plan {
    /// An inequality is solved as an equation if moving the unknowns by this share may break it.
    reach: f64,
    unknowns: Unknowns,
}

#[derive(Clone, Copy, PartialEq)]
enum Unknowns {
    /// The variables whose values are not known exactly.
    Inexact,
    /// Where those do not suffice, any continuous variable that is on no bound.
    Movable,
}

const PLANS: [Plan; 4] = [
    Plan { reach: 1e-15, unknowns: Unknowns::Inexact },
    Plan { reach: 1e-13, unknowns: Unknowns::Inexact },
    Plan { reach: 1e-14, unknowns: Unknowns::Movable },
    Plan { reach: 1e-10, unknowns: Unknowns::Movable },
];

/// A node that may be held at a limit.
#[derive(Clone, Copy)]
struct Candidate {
    node: Id,
    limit: Id,
    is_equality: bool,
}

/// A solved candidate, with the variable that it is solved for.
type Pivot = (Candidate, usize);

struct Point<'a> {
    sides: &'a [Interval],
    fractions: Vec<Option<Rational>>,
}

/// The nodes that are 0 just if this one is, and that have a slope there: the u in `abs(u)`, or in a sum of squares.
fn with_slopes(graph: &Graph, id: Id) -> Vec<Id> {
    let is_size = |id: Id| matches!(graph[id], Node::Call(Function::Abs, _) | Node::Powi(_, 2));
    let (mut pending, mut found) = (vec![id], Vec::new());
    while let Some(id) = pending.pop() {
        match graph[id] {
            Node::Call(Function::Abs, inner) | Node::Powi(inner, 2..) => pending.push(inner),
            Node::Mul(factor, inner) if graph.is_constant(factor) => pending.push(inner),
            Node::Sum(ref terms) if terms.iter().all(|term| term.weight == Id::ONE && is_size(term.node)) => {
                pending.extend(terms.iter().map(|term| term.node))
            }
            _ => found.push(id),
        }
    }
    found
}

/// The equalities come first.
fn candidates(program: &Program) -> Vec<Candidate> {
    let bounds = program.variables.iter().zip(&program.bounds).map(|(&node, &range)| Row { node, range });
    let mut all = Vec::new();
    for Row { node, range } in bounds.chain(program.rows.iter().copied()) {
        let is_equality = range.is_equality();
        for limit in [range.lower, range.upper.filter(|_| !is_equality)].into_iter().flatten() {
            let nodes = if limit == Id::ZERO { with_slopes(&program.graph, node) } else { vec![node] };
            all.extend(nodes.into_iter().map(|node| Candidate { node, limit, is_equality }));
        }
    }
    all.sort_by_key(|candidate| !candidate.is_equality);
    all
}

/// A program whose rows are the candidates.
fn compile(program: &Program, candidates: &[Candidate]) -> Arc<Compiled> {
    let rows = candidates.iter().map(|candidate| Row { node: candidate.node, range: Range::default() }).collect();
    let program = Program { rows, objective: Id::ZERO, domains: Vec::new(), ..program.clone() };
    Compiled::new(program, &Compiler::new(Engine::Interpreter))
}

impl Point<'_> {
    fn centre(&self, index: usize) -> f64 {
        self.sides[index].mid()
    }

    fn may_solve_for(&self, model: &Compiled, index: usize, unknowns: Unknowns) -> bool {
        let limits = &model.bounds[index];
        let is_movable = unknowns == Unknowns::Movable && limits.is_slack(self.sides[index]);
        !limits.is_integer && (self.fractions[index].is_none() || is_movable)
    }

    /// Goes through the candidates that may be at their limits, and takes each that is independent of those before.
    fn pivots(&self, model: &Arc<Compiled>, candidates: &[Candidate], plan: Plan) -> Option<Vec<Pivot>> {
        let columns: Vec<usize> =
            (0..self.sides.len()).filter(|&index| self.may_solve_for(model, index, plan.unknowns)).collect();
        let mut sides = self.sides.to_vec();
        columns.iter().for_each(|&index| sides[index] = sides[index] * (Interval::new(-plan.reach, plan.reach) + 1.0));
        let mut functions = Functions::new(model);
        functions.evaluate(&sides);
        let functions = functions.differentiate();
        let mut reduced: Vec<(Pivot, usize, Vec<f64>)> = Vec::new();
        for (row, &candidate) in candidates.iter().enumerate() {
            let is_tight = !functions.value(1 + row).meet(model.program.graph.enclosure(candidate.limit)).is_empty();
            if !(candidate.is_equality || is_tight) {
                continue;
            }
            (reduced.len() * columns.len() <= MOST_ENTRIES).then_some(())?;
            let mut entries = vec![0.0; columns.len()];
            for (index, slope) in
                functions.gradient(1 + row).filter(|(_, slope)| slope.is_bounded() && slope.mig() > 0.0)
            {
                columns.binary_search(&index).into_iter().for_each(|column| entries[column] = slope.mid());
            }
            let least = LEAST_PIVOT * entries.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
            for (_, column, earlier) in &reduced {
                let factor = entries[*column] / earlier[*column];
                if factor != 0.0 {
                    entries.iter_mut().zip(earlier).for_each(|(entry, other)| *entry -= factor * other);
                    entries[*column] = 0.0;
                }
            }
            let rank = |column: usize| (self.fractions[columns[column]].is_none(), entries[column].abs());
            let usable = (0..columns.len()).filter(|&column| entries[column].abs() > least);
            if let Some(column) = usable.reduce(|a, b| if rank(b) > rank(a) { b } else { a }) {
                reduced.push(((candidate, columns[column]), column, entries));
            }
        }
        Some(reduced.into_iter().map(|(pivot, ..)| pivot).collect())
    }

    fn line(&self, written: &Written, pivots: &[Pivot]) -> Option<String> {
        let (mut line, mut is_unknown) = ("point".to_owned(), vec![false; self.sides.len()]);
        pivots.iter().for_each(|&(_, index)| is_unknown[index] = true);
        for (index, fraction) in self.fractions.iter().enumerate() {
            match fraction {
                _ if is_unknown[index] => write!(line, " near {:?}", self.centre(index)).ok()?,
                Some(exact) => write!(line, " {exact}").ok()?,
                None => write!(line, " {}", Rational::try_from(self.centre(index)).ok()?).ok()?,
            }
        }
        for (candidate, _) in pivots {
            let [node, limit] = [candidate.node, candidate.limit].map(|id| written.numbering.known(id));
            write!(line, " solve {} {}", node?, limit?).ok()?;
        }
        Some(line + "\n")
    }
}

/// The exact value of each variable that is known to have a short fraction as its value.
fn fractions(proven: &FeasiblePoint) -> Vec<Option<Rational>> {
    let (program, sides) = proven.as_proven();
    let (mut graph, mut variables) = (program.graph.clone(), program.variables.clone());
    let value = |(side, range): (&Interval, &Range)| match Rational::try_from(side.lo()) {
        Ok(exact) if side.is_point() => Some(graph.constant(exact.into())),
        _ => range.lower.filter(|_| range.is_equality()),
    };
    let inputs: Vec<Option<Id>> = sides.iter().zip(&program.bounds).map(value).collect();
    graph.substitute(&mut variables, |index| inputs[index]);
    let exact = |(id, integer): (&Id, &Option<IBig>)| {
        integer.clone().map(Rational::from).or_else(|| graph.real(*id)?.exact().cloned())
    };
    variables.iter().zip(proven.integers()).map(exact).collect()
}

/// Lines `point` for a proven point, the likeliest first.
pub(super) fn guesses<'a>(written: &'a Written, proven: &'a FeasiblePoint) -> impl Iterator<Item = String> + 'a {
    let point = Point { sides: proven.variables(), fractions: fractions(proven) };
    let is_exact = point.fractions.iter().all(Option::is_some);
    let as_it_is = is_exact.then(|| point.line(written, &[])).flatten();
    let system = LazyCell::new(|| {
        let candidates = candidates(&written.program);
        (compile(&written.program, &candidates), candidates)
    });
    let plans = PLANS.into_iter().filter(move |plan| !is_exact || plan.unknowns == Unknowns::Movable);
    as_it_is
        .into_iter()
        .chain(plans.filter_map(move |plan| point.line(written, &point.pivots(&system.0, &system.1, plan)?)))
}
