//! An optimization problem over a graph: what every later stage works on.

use std::cmp::Ordering;

use super::{Graph, Id, Node};
use crate::interval::{Function, Interval, Rational, Real, Requirement};

/// Weights of an objective from the inverse of this up to this are moderate.
const MODERATE_WEIGHT: f64 = 1e18;
/// The binary exponent up to which a scale and its inverse are normal numbers.
const LARGEST_SCALING: f64 = 1000.0;

/// Constant limits on a value. A missing one is infinite, and an equality has one id twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range {
    pub lower: Option<Id>,
    pub upper: Option<Id>,
}

/// A constraint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub node: Id,
    pub range: Range,
}

/// A condition under which some operation of the model as written is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Domain {
    pub node: Id,
    pub requirement: Requirement,
}

/// Minimize `objective` where the bounds, the rows and the domains all hold, and the integer inputs are integers.
/// Every node is defined at every point where the domains hold.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub graph: Graph,
    /// One for each input.
    pub bounds: Vec<Range>,
    pub is_integer: Vec<bool>,
    pub start: Vec<Option<f64>>,
    pub objective: Id,
    pub rows: Vec<Row>,
    pub domains: Vec<Domain>,
    /// The value of each variable of the model as written.
    pub variables: Vec<Id>,
    /// Those of them that presolve has fixed because others can make up for them. For advice.
    pub redundant: Vec<usize>,
}

/// A [`Range`] in binary64 terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub lower: Option<Interval>,
    pub upper: Option<Interval>,
    /// Holds every number that meets the limits.
    pub outer: Interval,
    /// Holds only numbers that meet the limits.
    pub inner: Interval,
    pub is_equality: bool,
    /// Whether each limit is proven to meet the other. For an integer variable, the lower one is an integer too.
    pub is_attainable: bool,
    /// Whether they are the bounds of an integer variable. `outer` and `inner` then speak only of integers.
    pub is_integer: bool,
}

impl Range {
    pub fn is_equality(self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }

    pub fn is_free(self) -> bool {
        self == Self::default()
    }

    pub fn is_bounded(self) -> bool {
        self.lower.is_some() && self.upper.is_some()
    }

    pub fn limits(self, graph: &Graph) -> Limits {
        let (lower, upper) = (self.lower.map(|id| graph.enclosure(id)), self.upper.map(|id| graph.enclosure(id)));
        let between = |low: fn(Interval) -> f64, high: fn(Interval) -> f64| {
            Interval::new(lower.map_or(f64::NEG_INFINITY, low), upper.map_or(f64::INFINITY, high))
        };
        let crossed = self.lower.zip(self.upper).and_then(|(a, b)| graph.compare(a, b)) == Some(Ordering::Greater);
        // A limit beyond the binary64 range leaves no binary64 number on its inner side.
        let overflows =
            lower.is_some_and(|x| x.hi() == f64::INFINITY) || upper.is_some_and(|x| x.lo() == f64::NEG_INFINITY);
        Limits {
            lower,
            upper,
            outer: if crossed { Interval::EMPTY } else { between(Interval::lo, Interval::hi) },
            inner: if overflows { Interval::EMPTY } else { between(Interval::hi, Interval::lo) },
            is_equality: self.is_equality(),
            is_attainable: self
                .lower
                .zip(self.upper)
                .is_none_or(|(a, b)| graph.compare(a, b).is_some_and(Ordering::is_le)),
            is_integer: false,
        }
    }

    /// Whether a constant is within the range, if that can be decided.
    pub fn admits(self, graph: &Graph, value: Id) -> Option<bool> {
        let ordered = |a: Id, b: Id| graph.compare(a, b).map(Ordering::is_le);
        match (
            self.lower.map_or(Some(true), |lower| ordered(lower, value)),
            self.upper.map_or(Some(true), |upper| ordered(value, upper)),
        ) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (above, below) => above.and(below),
        }
    }
}

impl Row {
    /// The value that an equation asks for, if it is a fraction.
    pub fn exact_right_side(self, graph: &Graph) -> Option<&Rational> {
        graph.real(self.range.lower.filter(|_| self.range.is_equality())?)?.exact()
    }
}

impl Limits {
    /// Whether every number in `value` is strictly within the limits.
    pub fn is_slack(&self, value: Interval) -> bool {
        !self.reaches_lower(value) && !self.reaches_upper(value)
    }

    pub fn reaches_lower(&self, value: Interval) -> bool {
        self.lower.is_some_and(|lower| value.lo() <= lower.hi())
    }

    pub fn reaches_upper(&self, value: Interval) -> bool {
        self.upper.is_some_and(|upper| value.hi() >= upper.lo())
    }
}

impl Domain {
    /// Whether the node is a constant that is proven to meet the requirement.
    pub fn is_met(self, graph: &Graph) -> bool {
        graph.compare(self.node, Id::ZERO).is_some_and(|sign| match self.requirement {
            Requirement::Positive => sign.is_gt(),
            Requirement::NonNegative => sign.is_ge(),
            Requirement::NonZero => sign.is_ne(),
        })
    }
}

impl Graph {
    /// The order of two constants, if it can be proven.
    pub fn compare(&self, a: Id, b: Id) -> Option<Ordering> {
        let (first, second) = (self.real(a)?, self.real(b)?);
        if a == b { Some(Ordering::Equal) } else { first.compare(second).or_else(|| self.compare_precisely(a, b)) }
    }
}

impl Program {
    pub fn has_integers(&self) -> bool {
        self.is_integer.contains(&true)
    }

    /// The bounds of an input in binary64 terms.
    pub fn limits_of_input(&self, index: usize) -> Limits {
        let (range, graph) = (self.bounds[index], &self.graph);
        let limits = range.limits(graph);
        if !self.is_integer[index] {
            return limits;
        }
        Limits {
            outer: limits.outer.integers(),
            inner: limits.inner.integers(),
            is_attainable: limits.is_attainable && range.lower.is_some_and(|lower| graph.is_integer_constant(lower)),
            is_integer: true,
            ..limits
        }
    }

    /// The objective, then the rows.
    pub fn functions(&self) -> impl Iterator<Item = Id> + '_ {
        std::iter::once(self.objective).chain(self.rows.iter().map(|row| row.node))
    }

    /// The functions and the nodes that domains speak of.
    pub fn roots(&self) -> impl Iterator<Item = Id> + '_ {
        self.functions().chain(self.domains.iter().map(|domain| domain.node))
    }

    /// Whether some operation is not continuous on its domain. Each condition is made of steps, and the domain of a
    /// power leaves out 0^0.
    pub fn has_jumps(&self) -> bool {
        let is_jump = |id: Id| {
            matches!(
                self.graph[id],
                Node::Call(Function::Floor | Function::Ceil | Function::Step, _) | Node::Select(..)
            )
        };
        self.graph.reachable(self.roots()).into_iter().any(is_jump)
    }

    /// Multiplies the objective by a power of two that brings an extreme largest weight near 1, and returns that
    /// factor. Floating-point guesses square such weights, and would overflow or underflow.
    pub fn moderate_objective(&mut self) -> f64 {
        let weights = self.graph.terms(self.objective).into_iter().map(|term| self.graph.enclosure(term.weight).mag());
        let largest = weights.fold(0.0, f64::max);
        if largest == 0.0 || (MODERATE_WEIGHT.recip()..MODERATE_WEIGHT).contains(&largest) {
            return 1.0;
        }
        let scale = (-largest.log2().round()).clamp(-LARGEST_SCALING, LARGEST_SCALING).exp2();
        let factor = self.graph.constant(Real::within(Interval::point(scale)));
        self.objective = self.graph.scale(factor, self.objective);
        scale
    }

    /// Gives each missing bound the size `bound`, and returns the variables that got one.
    pub fn apply_default_bound(&mut self, bound: f64) -> Vec<usize> {
        let upper = self.graph.constant(Real::within(Interval::point(bound)));
        let lower = self.graph.neg(upper);
        let open = |range: &Range| range.lower.is_none() || range.upper.is_none();
        let changed = (0..self.bounds.len()).filter(|&index| open(&self.bounds[index])).collect();
        for range in &mut self.bounds {
            *range = Range { lower: range.lower.or(Some(lower)), upper: range.upper.or(Some(upper)) };
        }
        changed
    }
}
