//! Which nodes take only integer values, and which sums only evenly spaced ones.

use dashu_base::Gcd;
use dashu_int::IBig;

use super::{Graph, Id, Node, Program};
use crate::interval::{Function, Interval, Rational, Real, bits};

/// A finer step is of no use, and the fractions on the way to it grow.
const MOST_STEP_BITS: usize = 256;

/// The largest fraction of which both are whole multiples.
pub(super) fn common_measure(a: &Rational, b: &Rational) -> Rational {
    let (top, bottom) = (a.numerator() * b.denominator(), b.numerator() * a.denominator());
    Rational::from_parts(top.gcd(bottom).into(), a.denominator() * b.denominator())
}

/// For each node, whether it is proven to be an integer at every feasible point. It knows nothing of a program without
/// integer variables, nor of later nodes.
pub(crate) struct Integrality(Vec<bool>);

/// The numbers `offset + k step`, for all integers k. The step is positive.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    offset: Rational,
    pub step: Rational,
}

impl Graph {
    pub fn is_integer_constant(&self, id: Id) -> bool {
        self.real(id).and_then(Real::integer).is_some()
    }

    /// The value of a constant or of a sum of inputs, if all its numbers are integers.
    pub fn integer_value(&self, id: Id, input: impl Fn(usize) -> Option<IBig>) -> Option<IBig> {
        let mut sum = IBig::ZERO;
        for term in self.terms(id) {
            let value = match self[term.node] {
                Node::Input(index) => input(index)?,
                _ => self.real(term.node)?.integer()?.clone(),
            };
            sum += self.real(term.weight)?.integer()? * value;
        }
        Some(sum)
    }
}

impl Integrality {
    pub fn of(program: &Program) -> Self {
        let (graph, mut known) = (&program.graph, Self(Vec::new()));
        if !program.has_integers() {
            return known;
        }
        for id in graph.ids() {
            let is_integer = match graph[id] {
                Node::Input(index) => program.is_integer.get(index) == Some(&true),
                Node::Const(_) => graph.is_integer_constant(id),
                Node::Sum(ref terms) => terms.iter().all(|term| known.holds(term.weight) && known.holds(term.node)),
                Node::Mul(a, b) | Node::Max(a, b) | Node::Select(_, a, b) => known.holds(a) && known.holds(b),
                Node::Powi(a, 0..) | Node::Call(Function::Abs, a) => known.holds(a),
                Node::Call(Function::Floor | Function::Ceil | Function::Step, _) => true,
                Node::Div(..) | Node::Powi(..) | Node::Pow(..) | Node::Call(..) => false,
            };
            known.0.push(is_integer);
        }
        known
    }

    pub fn holds(&self, id: Id) -> bool {
        self.0.get(id.index()) == Some(&true)
    }

    /// For a sum of integer nodes with exact weights, that is no constant.
    pub fn lattice(&self, graph: &Graph, id: Id) -> Option<Lattice> {
        if self.0.is_empty() {
            return None;
        }
        let (mut offset, mut step) = (Rational::ZERO, Rational::ZERO);
        for term in graph.terms(id) {
            let weight = graph.real(term.weight)?.exact().filter(|_| self.holds(term.node))?;
            if term.node == Id::ONE {
                offset += weight;
            } else {
                step = Some(common_measure(&step, weight)).filter(|step| bits(step) <= MOST_STEP_BITS)?;
            }
        }
        (!step.is_zero()).then_some(Lattice { offset, step })
    }
}

/// **Theorem.** A bound on a number of the lattice may be rounded inward to the lattice.
impl Lattice {
    fn round(&self, bound: f64, direction: fn(&Rational) -> IBig) -> Option<Interval> {
        let steps = direction(&((Rational::try_from(bound).ok()? - &self.offset) / &self.step));
        Some(Interval::around(&(&self.offset + &self.step * Rational::from(steps))))
    }

    pub fn round_up(&self, lower: f64) -> f64 {
        self.round(lower, Rational::ceil).map_or(lower, Interval::lo)
    }

    pub fn round_down(&self, upper: f64) -> f64 {
        self.round(upper, Rational::floor).map_or(upper, Interval::hi)
    }
}
