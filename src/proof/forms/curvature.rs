//! Convexity by the rules of composition. It needs no bounded box.
//!
//! A node is called convex if the points within the bounds at which it is defined form a convex set, and it is convex
//! there. Its logarithm is given a shape only if the node is never negative.

use crate::interval::{Function, Interval};
use crate::ir::{Graph, Id, Node, Term};
use crate::kernel::Compiled;

/// What is proven. An affine node is both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::proof) struct Shape {
    pub is_convex: bool,
    is_concave: bool,
}

impl Shape {
    const AFFINE: Self = Self { is_convex: true, is_concave: true };
    const UNKNOWN: Self = Self { is_convex: false, is_concave: false };

    fn convex_if(is_convex: bool) -> Self {
        Self { is_convex, is_concave: false }
    }

    fn concave_if(is_concave: bool) -> Self {
        Self { is_convex: false, is_concave }
    }

    fn plus(self, other: Self) -> Self {
        Self { is_convex: self.is_convex && other.is_convex, is_concave: self.is_concave && other.is_concave }
    }

    /// Both are known of one node.
    fn and_also(self, other: Self) -> Self {
        Self { is_convex: self.is_convex || other.is_convex, is_concave: self.is_concave || other.is_concave }
    }

    pub fn times(self, weight: Interval) -> Self {
        let negated = Self { is_convex: self.is_concave, is_concave: self.is_convex };
        match weight {
            _ if weight.lo() >= 0.0 => self,
            _ if weight.hi() <= 0.0 => negated,
            _ => self.plus(negated),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Known {
    range: Interval,
    shape: Shape,
    of_log: Shape,
}

impl Known {
    /// Whether its size is convex.
    fn has_convex_size(self) -> bool {
        self.shape == Shape::AFFINE || self.shape.times(self.range).is_convex
    }
}

struct Rules<'a> {
    graph: &'a Graph,
    known: Vec<Known>,
}

impl Rules<'_> {
    fn of(&self, id: Id) -> Known {
        self.known[id.index()]
    }

    fn sum(&self, terms: &[Term]) -> Known {
        let (mut range, mut shape, mut is_log_convex) = (Interval::zero(), Shape::AFFINE, true);
        for term in terms {
            let (weight, node) = (self.graph.enclosure(term.weight), self.of(term.node));
            range += weight * node.range;
            shape = shape.plus(node.shape.times(weight));
            is_log_convex &= weight.lo() > 0.0 && node.of_log.is_convex;
        }
        let of_log = match terms {
            [term] if self.graph.enclosure(term.weight).lo() > 0.0 => self.of(term.node).of_log,
            _ => Shape::convex_if(is_log_convex),
        };
        Known { range, shape, of_log }
    }

    /// The shape of a power of a node that is not negative, or that is restricted to where it is not.
    fn power(base: Known, exponent: Interval) -> Shape {
        match exponent {
            _ if exponent.lo() >= 1.0 => {
                Shape::convex_if(base.shape == Shape::AFFINE || (base.shape.is_convex && base.range.lo() >= 0.0))
            }
            _ if exponent.lo() > 0.0 && exponent.hi() <= 1.0 => Shape::concave_if(base.shape.is_concave),
            _ => Shape::convex_if(exponent.hi() < 0.0 && base.shape.is_concave),
        }
    }

    /// Whether the node is a sum of squares of convex sizes, whose root is a norm.
    fn is_squared_norm(&self, id: Id) -> bool {
        self.graph.terms(id).iter().all(|term| {
            let is_square = matches!(self.graph[term.node], Node::Powi(base, 2) if self.of(base).has_convex_size());
            self.graph.enclosure(term.weight).lo() > 0.0 && (is_square || term.node == Id::ONE)
        })
    }

    /// Whether the node is a product of two concave nodes that are not negative. Its root is concave.
    fn is_squared_geometric_mean(&self, id: Id) -> bool {
        let Term { weight, node } = self.graph.factored(id);
        let Node::Mul(a, b) = self.graph[node] else { return false };
        let is_fit = |factor: Id| self.of(factor).shape.is_concave && self.of(factor).range.lo() >= 0.0;
        self.graph.enclosure(weight).lo() > 0.0 && is_fit(a) && is_fit(b)
    }

    fn call(&self, function: Function, operand: Id) -> Known {
        let Known { range, shape, of_log } = self.of(operand);
        let (shape, of_log) = match function {
            Function::Exp => (Shape::UNKNOWN, shape),
            Function::Log | Function::Log10 => (of_log.and_also(Shape::concave_if(shape.is_concave)), Shape::UNKNOWN),
            Function::Sqrt => {
                let is_concave = shape.is_concave || self.is_squared_geometric_mean(operand);
                (Shape { is_convex: self.is_squared_norm(operand), is_concave }, of_log)
            }
            Function::Abs | Function::Cosh => (Shape::convex_if(self.of(operand).has_convex_size()), Shape::UNKNOWN),
            Function::XLogX => (Shape::convex_if(shape == Shape::AFFINE), Shape::UNKNOWN),
            _ => (Shape::UNKNOWN, Shape::UNKNOWN),
        };
        Known { range: function.enclose(range), shape, of_log }
    }

    fn node(&self, id: Id, bounds: &[Interval]) -> Known {
        let plain = |range: Interval, shape: Shape| Known { range, shape, of_log: Shape::UNKNOWN };
        match self.graph[id] {
            Node::Input(index) => plain(bounds[index], Shape::AFFINE),
            Node::Const(_) => {
                let range = self.graph.enclosure(id);
                Known {
                    range,
                    shape: Shape::AFFINE,
                    of_log: if range.lo() > 0.0 { Shape::AFFINE } else { Shape::UNKNOWN },
                }
            }
            Node::Sum(ref terms) => self.sum(terms),
            Node::Mul(a, b) => {
                let (a, b) = (self.of(a), self.of(b));
                Known { range: a.range * b.range, shape: Shape::UNKNOWN, of_log: a.of_log.plus(b.of_log) }
            }
            Node::Div(top, bottom) => {
                let (a, b) = (self.of(top), self.of(bottom));
                let is_square_over_linear = self.is_squared_norm(top) && b.shape.is_concave && b.range.lo() >= 0.0;
                let of_log = a.of_log.plus(b.of_log.times(-Interval::one()));
                Known { range: a.range / b.range, shape: Shape::convex_if(is_square_over_linear), of_log }
            }
            Node::Powi(base, exponent) => {
                let (base, real) = (self.of(base), Interval::point(exponent.into()));
                let shape = match exponent {
                    2.. if exponent % 2 == 0 => Shape::convex_if(base.has_convex_size()),
                    _ if base.range.lo() >= 0.0 => Self::power(base, real),
                    _ => Shape::UNKNOWN,
                };
                Known { range: base.range.powi(exponent), shape, of_log: base.of_log.times(real) }
            }
            Node::Pow(base, exponent) if self.graph.enclosure(exponent).mig() > 0.0 => {
                let (base, exponent) = (self.of(base), self.graph.enclosure(exponent));
                Known {
                    range: base.range.pow(exponent),
                    shape: Self::power(base, exponent),
                    of_log: base.of_log.times(exponent),
                }
            }
            Node::Call(function, operand) => self.call(function, operand),
            Node::Max(a, b) => {
                let (a, b) = (self.of(a), self.of(b));
                plain(a.range.max(b.range), Shape::convex_if(a.shape.plus(b.shape).is_convex))
            }
            Node::Pow(..) | Node::Select(..) => plain(Interval::ENTIRE, Shape::UNKNOWN),
        }
    }
}

/// The shapes of the objective and of the rows.
pub(in crate::proof) fn shapes(model: &Compiled) -> Vec<Shape> {
    let (program, bounds) = (&model.program, model.outer_box());
    let mut rules = Rules { graph: &program.graph, known: vec![Known::default(); program.graph.len()] };
    for id in program.graph.reachable(program.functions()) {
        let Known { range, shape, of_log } = rules.node(id, &bounds);
        // The exponential of a convex node is convex, and the logarithm of a concave one is concave.
        rules.known[id.index()] = Known {
            range: range.or_entire(),
            shape: shape.and_also(Shape::convex_if(of_log.is_convex)),
            of_log: of_log.and_also(Shape::concave_if(shape.is_concave && range.lo() >= 0.0)),
        };
    }
    program.functions().map(|function| rules.of(function).shape).collect()
}
