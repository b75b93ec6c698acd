//! Outer approximation of functions that are [convex by composition](crate::proof::forms::curvature).
//!
//! The cuts of single nodes already do that for a sum of convex curves. They cannot for a norm, a geometric mean or
//! `x^2 / y`, whose parts are not convex.
//!
//! **Theorem.** A convex function lies above its tangent plane at any point within the bounds where it is smooth. A
//! concave one lies below it.

use super::Linearized;
use super::cut::{Cut, Terms};
use super::lines::slope_within;
use crate::interval::Interval;
use crate::ir::{Graph, Id, Node};
use crate::proof::forms::Evaluator;
use crate::proof::forms::curvature::shapes;
use crate::proof::ranges::Propagation;
use crate::proof::tree::End;

/// Some of the objective and the rows, each of which a plane bounds at the end that matters.
#[derive(Clone)]
pub(crate) struct ConvexFunctions(Vec<Bounded>);

#[derive(Clone, Copy)]
struct Bounded {
    function: usize,
    place: usize,
    end: End,
}

fn is_sum_of_curves(graph: &Graph, id: Id) -> bool {
    graph.terms(id).iter().all(|term| match graph[term.node] {
        Node::Mul(..) | Node::Div(..) => false,
        ref node => node.operands().all(|operand| graph.is_linear(operand)),
    })
}

impl ConvexFunctions {
    /// `None` if there is none that needs planes.
    pub fn of(propagation: &Propagation) -> Option<Self> {
        let (model, mut all) = (&propagation.model, Vec::new());
        let limits = std::iter::once(Interval::at_most(0.0)).chain(model.rows.iter().map(|limits| limits.outer));
        for (function, ((node, shape), limits)) in model.program.functions().zip(shapes(model)).zip(limits).enumerate()
        {
            for (end, limit) in [(End::Lower, limits.hi()), (End::Upper, limits.lo())] {
                let is_convex = shape.times(Interval::point(end.inward())).is_convex;
                if is_convex && limit.is_finite() && !is_sum_of_curves(&model.program.graph, node) {
                    all.push(Bounded { function, place: propagation.kernel.place(node), end });
                }
            }
        }
        (!all.is_empty()).then_some(Self(all))
    }
}

impl Linearized<'_> {
    /// Adds planes at the point of the region nearest to `near` to the lasting cuts. `is_wanted` gets the place of a
    /// function, the end that its plane bounds, and its value there.
    pub fn add_planes(
        &mut self,
        functions: &ConvexFunctions,
        evaluator: &mut Evaluator,
        near: &[f64],
        is_wanted: impl Fn(usize, End, Interval) -> bool,
    ) {
        let Some(at_point) = evaluator.smooth_point(self.propagated.region, near) else { return };
        for &Bounded { function, place, end } in &functions.0 {
            if !is_wanted(place, end, at_point.value(function)) {
                continue;
            }
            self.keep_widely(|ranges| {
                let (mut terms, mut rest) = (vec![(place, end.inward())], at_point.value(function) * end.inward());
                for (index, derivative) in at_point.gradient(function) {
                    let (derivative, at) = (derivative * end.inward(), at_point.sides()[index]);
                    let slope = slope_within(derivative, ranges[index]);
                    slope.is_finite().then(|| terms.push((index, -slope)))?;
                    rest += (derivative - slope) * (ranges[index] - at) - at * slope;
                }
                rest.lo()
                    .is_finite()
                    .then(|| Cut { terms: Terms::Many(terms.into()), range: Interval::at_least(rest.lo()) })
            });
        }
    }
}
