//! Removes moves of the variables that change neither the objective nor any row or domain.
//!
//! Each step keeps some minimizer of the program that the steps before it left, with the bounds that they set. So
//! together they keep one too.

use std::collections::BTreeMap;

use super::echelon::{Echelon, Vector};
use crate::interval::{Function, Interval, Rational, Real};
use crate::ir::lattice::common_measure;
use crate::ir::{Graph, Id, Node, Program, Range};

/// A range is cut down if it is this many periods wide. It keeps a little over one, so that a minimizer at its end has
/// a copy inside.
const LEAST_PERIODS: f64 = 1.5;
const KEPT_PERIODS: f64 = 1.001;
/// The range is centred on the start value, up to this many periods from 0. Further out, angles lose digits.
const FARTHEST_START: f64 = 100.0;

/// How a node is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// With this weight, in this sum.
    Term(Id, Id),
    Angle,
    Other,
}

/// For each node, all its uses in the program.
fn uses(program: &Program) -> Vec<Vec<Use>> {
    let graph = &program.graph;
    let mut uses = vec![Vec::new(); graph.len()];
    program.roots().for_each(|root| uses[root.index()].push(Use::Other));
    for id in graph.reachable(program.roots()) {
        match graph[id] {
            Node::Sum(ref terms) => {
                terms.iter().for_each(|term| uses[term.node.index()].push(Use::Term(term.weight, id)))
            }
            Node::Call(Function::Sin | Function::Cos | Function::Tan, angle) => uses[angle.index()].push(Use::Angle),
            ref node => node.operands().for_each(|operand| uses[operand.index()].push(Use::Other)),
        }
    }
    uses
}

fn uses_of_input<'a>(graph: &Graph, uses: &'a [Vec<Use>], index: usize) -> Option<&'a [Use]> {
    Some(&uses[graph.find(&Node::Input(index))?.index()][..]).filter(|uses| !uses.is_empty())
}

/// **Theorem.** Let some variables occur only as terms of sums, and let the weights of one be a combination of those of
/// others that are free and continuous. Then those others can make up for any change of it, so it may take any value
/// that it is allowed.
///
/// Gives each such variable the value nearest to 0.
pub(super) fn redundant_inputs(program: &Program) -> Vec<Option<Id>> {
    let (graph, mut values) = (&program.graph, vec![None; program.bounds.len()]);
    let can_make_up = |index: usize| program.bounds[index].is_free() && !program.is_integer[index];
    let (free, bounded): (Vec<usize>, Vec<usize>) = (0..values.len()).partition(|&index| can_make_up(index));
    if free.is_empty() {
        return values;
    }
    let (uses, mut echelon) = (uses(program), Echelon::new());
    let column = |index: usize| -> Option<Vector<Id>> {
        let entry = |&usage: &Use| match usage {
            Use::Term(weight, sum) => Some((sum, graph.real(weight)?.exact()?.clone())),
            Use::Angle | Use::Other => None,
        };
        uses_of_input(graph, &uses, index)?.iter().map(entry).collect::<Option<BTreeMap<_, _>>>()
    };
    for index in free.into_iter().chain(bounded) {
        let (Some(column), range) = (column(index), program.bounds[index]) else { continue };
        let rest = echelon.reduce(column);
        if rest.is_empty() {
            let mut choices = [Some(Id::ZERO), range.lower, range.upper].into_iter().flatten().collect::<Vec<_>>();
            choices.sort_by(|&a, &b| graph.enclosure(a).mag().total_cmp(&graph.enclosure(b).mag()));
            values[index] = choices.into_iter().find(|&value| program.allows(index, value));
        } else if can_make_up(index) {
            echelon.insert(rest);
        }
    }
    values
}

/// A period of the program in one variable, if that occurs only in angles, with weights in exact ratios.
fn period(graph: &Graph, uses: &[Vec<Use>], index: usize) -> Option<Interval> {
    let weight = |&usage: &Use| match usage {
        Use::Angle => Some(Id::ONE),
        Use::Term(weight, sum) => uses[sum.index()].iter().all(|&usage| usage == Use::Angle).then_some(weight),
        Use::Other => None,
    };
    let weights: Vec<Id> = uses_of_input(graph, uses, index)?.iter().map(weight).collect::<Option<_>>()?;
    let (unit, mut measure) = (graph.as_multiple(weights[0]).1, Rational::ZERO);
    for (multiple, own_unit) in weights.into_iter().map(|weight| graph.as_multiple(weight)) {
        (own_unit == unit && !multiple.is_zero()).then_some(())?;
        measure = common_measure(&measure, &multiple);
    }
    Some(Interval::PI * 2.0 / (Interval::around(&measure) * graph.enclosure(unit)).abs())
}

/// **Theorem.** If the program has a period in a continuous variable, each point has a copy in every range of that
/// length.
pub(super) fn keep_one_period(program: &mut Program) {
    let uses = uses(program);
    for index in (0..program.bounds.len()).filter(|&index| !program.is_integer[index]) {
        let Some(period) = period(&program.graph, &uses, index).filter(|period| period.is_bounded()) else { continue };
        let (allowed, radius) = (program.bounds[index].limits(&program.graph).inner, 0.5 * KEPT_PERIODS * period.hi());
        let start = program.start[index].filter(|start| start.abs() <= FARTHEST_START * period.hi());
        let centre = start.unwrap_or(0.0).max(allowed.lo() + radius).min(allowed.hi() - radius);
        let kept = Interval::new(centre - radius, centre + radius).meet(allowed);
        let is_long_enough = kept.is_bounded() && (Interval::point(kept.hi()) - kept.lo()).lo() >= period.hi();
        if is_long_enough && allowed.width() >= LEAST_PERIODS * period.hi() {
            let [lower, upper] =
                [kept.lo(), kept.hi()].map(|end| Some(program.graph.constant(Real::within(Interval::point(end)))));
            program.bounds[index] = Range { lower, upper };
        }
    }
}
