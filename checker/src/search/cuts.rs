//! Cuts. The certificate gives the factors of a linear form in a node and its operands, and the range is computed here.

use super::region::Region;
use crate::arithmetic::{Function, Interval};
use crate::model::{Node, Operation};

/// The sum of the factors times their places lies in the range. A factor may be 0.
#[derive(Clone, Copy)]
pub struct Cut {
    pub terms: [(usize, f64); 3],
    pub range: Interval,
}

/// What a certificate says of a cut on the node z.
#[derive(Clone, Copy)]
pub enum Shape {
    /// z itself.
    Range,
    /// z - q x - p y for z = x y, from the corner (p, q). A quotient x = z / y is the same product.
    Corner(f64, f64),
    /// `sign z - slope x` for z = g(x), from the tangent at a point or from the ends.
    Line(Line),
    /// The same for an integer x, from the secant through `at` and `at + 1`.
    Secant(Line),
    /// Any form in z = max(a, b), a and b.
    Max([f64; 3]),
    /// z less its branch.
    Branch,
}

#[derive(Clone, Copy)]
pub struct Line {
    pub sign: f64,
    pub slope: f64,
    pub at: f64,
    /// The range of x is widened to this point and to `at`. A chord then rounds as it did when it was made.
    pub reach: f64,
}

/// The function g of a line, with its sign. A real exponent is any one number in its range.
struct Curve<'a> {
    node: &'a Node,
    exponent: Interval,
    line: Line,
}

impl Curve<'_> {
    fn unsigned(&self, x: Interval) -> Interval {
        let value = match self.node.operation {
            Operation::Pow => x.pow(self.exponent),
            _ => self.node.image(|_| x),
        };
        value.unwrap_or(Interval::ENTIRE)
    }

    /// g(x) - slope x at a point. It is the whole line where that has no value.
    fn excess(&self, at: f64) -> Interval {
        let x = Interval::point(at);
        let has_value = at.is_finite() && (at != 0.0 || self.is_finite_at_zero());
        if has_value { self.unsigned(x) * self.line.sign - x * self.line.slope } else { Interval::ENTIRE }
    }

    fn is_finite_at_zero(&self) -> bool {
        !matches!(self.node.operation, Operation::Pow) || self.exponent.lo > 0.0
    }

    fn derivative(&self, at: f64) -> Interval {
        let x = Interval::point(at);
        let unsigned = match self.node.operation {
            Operation::Power(exponent) => x.power(exponent - 1) * f64::from(exponent),
            Operation::Pow if at == 0.0 && self.exponent.lo > 1.0 => Interval::ZERO,
            Operation::Pow if at > 0.0 => self.exponent * self.unsigned(x) / x,
            Operation::Call(function) => function.slope(x, self.unsigned(x)),
            _ => Interval::ENTIRE,
        };
        unsigned * self.line.sign
    }

    /// Encloses g'' as [`Function::bend`] does.
    fn bend(&self, x: Interval) -> Interval {
        let unsigned = match self.node.operation {
            Operation::Power(..0) if x.has_both_signs() => Interval::ENTIRE,
            Operation::Power(exponent) if exponent % 2 == 0 => Interval::NONNEGATIVE,
            Operation::Power(_) => Interval::NONNEGATIVE * x,
            Operation::Pow => Interval::NONNEGATIVE * self.exponent * (self.exponent - 1.0),
            Operation::Call(function) => function.bend(x),
            _ => Interval::ENTIRE,
        };
        unsigned * self.line.sign
    }

    /// **Theorem.** A concave function is least at an end. And by Taylor's theorem, g(x) is at least
    /// g(a) + g'(a) (x - a) + B (x - a)^2 / 2, if g'' is at least B between a and x.
    fn least_excess(&self, x: Interval) -> f64 {
        if self.bend(x).hi <= 0.0 {
            return self.excess(x.lo).lo.min(self.excess(x.hi).lo);
        }
        let Line { slope, at, .. } = self.line;
        let (step, bend) = (x - at, self.bend(x.hull(Interval::point(at))));
        if bend == Interval::ENTIRE {
            return f64::NEG_INFINITY;
        }
        // At a kink any one of the slopes gives a tangent.
        let derivative = self.derivative(at);
        let is_kink = self.node.operation == Operation::Call(Function::Abs) && bend.lo >= 0.0;
        let derivative = if is_kink { Interval::point(derivative.nearest_to(slope)) } else { derivative };
        (self.excess(at) + (derivative - slope) * step + step.square() * bend * 0.5).lo
    }

    /// Many functions turn at 0, and have a shape on each side.
    fn by_tangent(&self, x: Interval) -> f64 {
        let x = x.hull(Interval::point(self.line.at)).hull(Interval::point(self.line.reach));
        if x.has_both_signs() && self.bend(x) == Interval::ENTIRE {
            return x.halves().into_iter().flatten().map(|half| self.least_excess(half)).fold(f64::INFINITY, f64::min);
        }
        self.least_excess(x)
    }

    /// **Theorem.** A convex function is above the line through its values at k and k + 1, everywhere but between them.
    fn by_secant(&self, x: Interval) -> f64 {
        let (k, next) = (self.line.at, Interval::point(self.line.at) + 1.0);
        let is_convex = self.bend(x.hull(next).hull(Interval::point(k))).lo >= 0.0;
        if !(is_convex && k == k.floor() && next.is_point()) {
            return f64::NEG_INFINITY;
        }
        let value = |at: f64| Curve { line: Line { slope: 0.0, ..self.line }, ..*self }.excess(at);
        (self.excess(k) + (value(next.lo) - value(k) - self.line.slope) * (x - k)).lo
    }
}

impl Region<'_> {
    /// A shape that does not fit the node gives the node's own range.
    pub fn cut(&self, z: usize, shape: Shape) -> Cut {
        let node = &self.places[z].node;
        let fitting = match (shape, &node.operation, &node.operands[..]) {
            (Shape::Corner(p, q), Operation::Mul, &[x, y]) => Some(self.corner([z, x, y], p, q)),
            (Shape::Corner(p, q), Operation::Div, &[product, y]) => Some(self.corner([product, z, y], p, q)),
            (
                Shape::Line(line) | Shape::Secant(line),
                Operation::Power(_) | Operation::Pow | Operation::Call(_),
                &[x, ..],
            ) => {
                let exponent = node.operands.get(1).map_or(Interval::ENTIRE, |&exponent| self.ranges[exponent]);
                let curve = Curve { node, exponent, line };
                let is_secant = matches!(shape, Shape::Secant(_)) && self.places[x].is_integer;
                let least = if is_secant { curve.by_secant(self.ranges[x]) } else { curve.by_tangent(self.ranges[x]) };
                Some(Cut { terms: [(z, line.sign), (x, -line.slope), (x, 0.0)], range: Interval::at_least(least) })
            }
            (Shape::Max(factors), Operation::Max, &[a, b]) => self.maximum([z, a, b], factors),
            (Shape::Branch, Operation::Select, _) => (node.branch(|operand| self.ranges[operand]))
                .map(|branch| Cut { terms: [(z, 1.0), (branch, -1.0), (z, 0.0)], range: Interval::ZERO }),
            _ => None,
        };
        fitting.unwrap_or(Cut { terms: [(z, 1.0), (z, 0.0), (z, 0.0)], range: self.ranges[z] })
    }

    /// **Theorem.** x y - q x - p y = (x - p) (y - q) - p q.
    fn corner(&self, [z, x, y]: [usize; 3], p: f64, q: f64) -> Cut {
        let range = (self.ranges[x] - p) * (self.ranges[y] - q) - Interval::point(p) * q;
        Cut { terms: [(z, 1.0), (x, -q), (y, -p)], range }
    }

    /// **Theorem.** Where a is the larger, f max(a, b) + g a + h b = (f + g + h) a - h (a - b). Likewise for b.
    fn maximum(&self, [z, a, b]: [usize; 3], [f, g, h]: [f64; 3]) -> Option<Cut> {
        let total = Interval::point(f) + g + h;
        let case = |larger: usize, smaller: usize, factor: f64| {
            let lead = (self.ranges[larger] - self.ranges[smaller]).meet(Interval::NONNEGATIVE)?;
            Some(total * self.ranges[larger] - lead * factor)
        };
        Some(Cut { terms: [(z, f), (a, g), (b, h)], range: Interval::hull_of([case(a, b, h), case(b, a, g)])? })
    }
}
