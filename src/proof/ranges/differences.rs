//! Ranges of quotients that are 0/0 along a whole curve, such as the logarithmic mean of two variables.
//!
//! **Premise.** Each node has a range, from [propagation](super::propagation).
//!
//! **Theorem** (mean value). g(a) - g(b) is g'(x) (a - b) for some x between a and b, and so is log(a / b) for g = log.
//! Write a factor and a divisor of a product in that way. If the two differences are polynomials whose quotient is a
//! monomial, they cancel, and the slopes and that monomial are left.

use super::{Propagated, Propagation};
use crate::interval::{Function, Interval};
use crate::ir::{Graph, Id, Node, Polynomial, Program};
use crate::proof::tree::Verdict;

/// How hard to look. Any choice is sound.
#[derive(Clone, Copy)]
pub(crate) struct DifferenceEffort {
    /// The depth to which a product is taken apart.
    pub depth: usize,
    /// The products of terms that may go into multiplying out all differences.
    pub expansions: usize,
}

#[derive(Clone, Copy)]
enum Outer {
    Identity,
    Exp,
    Log,
    Power(Interval),
}

/// A node as `weight (g(a) - g(b))`.
#[derive(Clone, Copy)]
struct Difference {
    weight: Interval,
    outer: Outer,
    arguments: [Id; 2],
}

impl Difference {
    fn of(graph: &Graph, id: Id) -> Option<Self> {
        let applied = |id: Id| match graph[id] {
            Node::Call(Function::Exp, a) => Some((Outer::Exp, None, a)),
            Node::Call(Function::Log, a) => Some((Outer::Log, None, a)),
            Node::Pow(a, exponent) if graph.is_constant(exponent) => {
                Some((Outer::Power(graph.enclosure(exponent)), Some(exponent), a))
            }
            Node::Call(Function::Sqrt, a) => Some((Outer::Power(Interval::point(0.5)), None, a)),
            _ => None,
        };
        match graph[id] {
            Node::Call(Function::Log, quotient) => match graph[quotient] {
                Node::Div(a, b) => Some(Self { weight: Interval::one(), outer: Outer::Log, arguments: [a, b] }),
                _ => None,
            },
            Node::Sum(ref terms) => {
                if let [first, second] = terms[..]
                    && let Some(((outer, exponent, a), (other, other_exponent, b))) =
                        applied(first.node).zip(applied(second.node))
                    && std::mem::discriminant(&outer) == std::mem::discriminant(&other)
                    && exponent == other_exponent
                    && graph.are_opposite(first.weight, second.weight)
                {
                    return Some(Self { weight: graph.enclosure(first.weight), outer, arguments: [a, b] });
                }
                Some(Self { weight: Interval::one(), outer: Outer::Identity, arguments: [id, Id::ZERO] })
            }
            _ => None,
        }
    }

    fn inner(self, graph: &Graph, budget: &mut usize) -> Option<Polynomial> {
        let [a, b] = self.arguments.map(|argument| Polynomial::of(graph, argument, budget));
        let mut difference = a?;
        b?.0.into_iter().for_each(|(monomial, coefficient)| difference.add_term(monomial, -coefficient));
        Some(difference)
    }

    /// Encloses the node divided by a - b. Where the node is defined, a and b have no 0 between them if g needs that.
    fn slope(self, propagation: &Propagation) -> Interval {
        let between = || propagation.enclosure(self.arguments[0]).hull(propagation.enclosure(self.arguments[1]));
        self.weight
            * match self.outer {
                Outer::Identity => Interval::one(),
                Outer::Exp => between().exp(),
                Outer::Log => between().recip(),
                Outer::Power(exponent) => exponent * between().pow(exponent - 1.0),
            }
            .or_entire()
    }
}

/// A node as the slope of `top`, divided by that of `bottom`, times a constant and powers of other nodes.
#[derive(Clone)]
struct Cancelled {
    node: Id,
    top: Difference,
    bottom: Difference,
    constant: Interval,
    others: Vec<(Id, i32)>,
}

/// The quotients of a program that the theorem applies to.
#[derive(Clone)]
pub(crate) struct Differences(Vec<Cancelled>);

fn collect_factors(graph: &Graph, id: Id, exponent: i32, depth: usize, factors: &mut Vec<(Id, i32)>) {
    let parts = match graph[id] {
        Node::Mul(a, b) if depth > 0 => vec![(a, 1), (b, 1)],
        Node::Div(a, b) if depth > 0 => vec![(a, 1), (b, -1)],
        Node::Powi(a, -1) if depth > 0 => vec![(a, -1)],
        _ => return factors.push((id, exponent)),
    };
    parts.into_iter().for_each(|(part, sign)| collect_factors(graph, part, sign * exponent, depth - 1, factors));
}

impl Cancelled {
    fn of(graph: &Graph, node: Id, effort: &mut DifferenceEffort) -> Option<Self> {
        let mut factors = Vec::new();
        collect_factors(graph, node, 1, effort.depth, &mut factors);
        let differences = |sign: i32| {
            let with_sign = factors.iter().enumerate().filter(move |(_, factor)| factor.1 == sign);
            with_sign.filter_map(|(position, factor)| Some((position, Difference::of(graph, factor.0)?)))
        };
        let mut pairs = differences(-1).flat_map(|bottom| differences(1).map(move |top| (top, bottom)));
        pairs.find_map(|((above, top), (below, bottom))| {
            (!matches!((top.outer, bottom.outer), (Outer::Identity, Outer::Identity))).then_some(())?;
            let (of_top, of_bottom) =
                (top.inner(graph, &mut effort.expansions)?, bottom.inner(graph, &mut effort.expansions)?);
            let (monomial, constant) = of_top.monomial_quotient(&of_bottom)?;
            let rest = (0..factors.len()).filter(|position| ![above, below].contains(position));
            let others = rest.map(|position| factors[position]).chain(monomial).collect();
            Some(Self { node, top, bottom, constant: Interval::around(&constant), others })
        })
    }
}

impl Differences {
    /// `None` if there is none.
    pub fn of(program: &Program, mut effort: DifferenceEffort) -> Option<Self> {
        let graph = &program.graph;
        let products = graph
            .reachable(program.roots())
            .into_iter()
            .filter(|&id| matches!(graph[id], Node::Mul(..) | Node::Div(..)));
        let found: Vec<Cancelled> = products.filter_map(|id| Cancelled::of(graph, id, &mut effort)).collect();
        (!found.is_empty()).then_some(Self(found))
    }

    pub fn narrow(&self, mut propagated: Propagated) -> Verdict {
        let (propagation, mut has_narrowed) = (&mut *propagated.propagation, false);
        for Cancelled { node, top, bottom, constant, others } in &self.0 {
            let slopes = *constant * top.slope(propagation) / bottom.slope(propagation);
            let power = |&(id, exponent): &(Id, i32)| propagation.enclosure(id).powi(exponent);
            let range = others.iter().map(power).fold(slopes, |product, factor| product * factor).or_entire();
            has_narrowed |= !propagation.range(*node).is_subset(range);
            propagation.narrow(*node, range)?;
        }
        propagation.other_work += 200 * self.0.len() as u64;
        if has_narrowed { propagated.sweep() } else { Ok(()) }
    }
}
