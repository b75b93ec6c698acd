//! Mixed-integer rounding of one equation, as a guess for [`crate::proof::Disjunction`].
//!
//! Write the equation as `sum of a_j t_j = b`, where each t_j >= 0 is the distance of a column from a bound, or the
//! slack of a row. Round each a_j of an integer to p_j, down if its fraction is at most the fraction f of b. Then the
//! sum z of p_j t_j is at most floor(b) or above it. In either case, `sum of g_j t_j >= 1` for g_j the larger of (a_j -
//! p_j) / f and (p_j - a_j) / (1 - f).
//!
//! What the equation is divided by decides how deep the cut is, and so does the bound from which an integer is
//! measured. Measuring the members of a cover from above, and dividing by the largest, gives a lifted cover cut.

use crate::interval::Interval;
use crate::linalg::dot;
use crate::proof::{Case, CutId, Disjunction, End};

/// A sum that is this share of its terms is 0.
pub(super) const CANCELLED: f64 = 1e-11;
/// With a fraction nearer to 0 or 1, or a larger right side, the factors of the cut get large.
const LEAST_FRACTION: f64 = 0.01;
const LARGEST_RIGHT_SIDE: f64 = 1e6;
/// The coefficients of so many integers are tried as divisors, and the best one also divided by these.
const MOST_DIVISORS: usize = 8;
const FINER: [f64; 3] = [2.0, 4.0, 8.0];
/// An integer is inside its range if it is this far from its bound.
const INSIDE: f64 = 1e-6;
/// A term of a cut with less than this share of the largest is left to the right side.
const LEAST_TERM: f64 = 1e-6;
/// A column without one bound gets this share of the largest term more, so that rounding errors point to the other.
const SAFE_SIDE: f64 = 1e-9;
/// A cut must be this far from the vertex, in the scaled columns.
const LEAST_DEPTH: f64 = 1e-3;
/// It may have so many terms, and one more for each so many columns.
const MOST_TERMS: (usize, usize) = (30, 5);

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Columns.
    Integer(usize),
    Continuous(usize),
    /// Rows. The slack of an equation is always 0.
    Slack(usize),
    Equation(usize),
}

/// One t_j.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub kind: Kind,
    /// The bound from which it is measured.
    pub end: End,
    pub coefficient: f64,
    /// Its value at the vertex, and its largest value.
    pub distance: f64,
    pub width: f64,
}

/// Its right side is its value at the vertex.
#[derive(Clone)]
pub(super) struct Equation {
    pub items: Vec<Item>,
}

/// An equation with its divisor, and its right side after the division.
pub(super) struct Rounded {
    equation: Equation,
    divisor: f64,
}

pub(super) struct Proposal {
    pub guess: Disjunction,
    pub depth: f64,
    /// Of length 1, in the scaled columns.
    normal: Vec<f64>,
}

impl Proposal {
    pub fn cosine(&self, other: &Self) -> f64 {
        dot(&self.normal, &other.normal)
    }
}

fn fraction(value: f64) -> f64 {
    value - value.floor()
}

impl Item {
    fn is_inner_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer(_)) && self.distance > INSIDE
    }

    /// Measures it from its other bound.
    fn complement(&mut self) {
        self.end = if self.end == End::Lower { End::Upper } else { End::Lower };
        (self.coefficient, self.distance) = (-self.coefficient, self.width - self.distance);
    }

    /// p_j and g_j.
    fn round(&self, divisor: f64, f: f64) -> (f64, f64) {
        let a = self.coefficient / divisor;
        let p = match self.kind {
            Kind::Integer(_) if fraction(a) <= f => a.floor(),
            Kind::Integer(_) => a.ceil(),
            Kind::Continuous(_) | Kind::Slack(_) => 0.0,
            Kind::Equation(_) => return (0.0, 0.0),
        };
        (p, ((a - p) / f).max((p - a) / (1.0 - f)))
    }
}

impl Equation {
    fn right_side(&self) -> f64 {
        self.items.iter().map(|item| item.coefficient * item.distance).sum()
    }

    /// By how much the vertex misses the cut, as a share of its right side.
    fn violation(&self, divisor: f64) -> f64 {
        let b = self.right_side() / divisor;
        if !(b.abs() < LARGEST_RIGHT_SIDE && (LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction(b))) {
            return 0.0;
        }
        let (mut at_vertex, mut square) = (0.0, 0.0);
        for item in &self.items {
            let (_, g) = item.round(divisor, fraction(b));
            at_vertex += g * item.distance;
            square += g * g;
        }
        (1.0 - at_vertex) / square.sqrt().max(CANCELLED)
    }

    /// The divisor among `divisors` that gives the deepest cut, with that depth.
    fn deepest(&self, divisors: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
        divisors.map(|divisor| (divisor, self.violation(divisor))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Searches for the deepest cut, over divisors and then over bounds.
    fn search(mut self) -> Option<(Rounded, f64)> {
        let inner = self.items.iter().filter(|item| item.is_inner_integer());
        let (divisor, _) = self.deepest(inner.map(|item| item.coefficient.abs()).take(MOST_DIVISORS))?;
        let (divisor, mut depth) = self.deepest(FINER.map(|part| divisor / part).into_iter().chain([divisor]))?;
        let can_turn = |&index: &usize| self.items[index].is_inner_integer() && self.items[index].width.is_finite();
        for index in (0..self.items.len()).filter(can_turn).take(MOST_DIVISORS).collect::<Vec<_>>() {
            self.items[index].complement();
            match self.violation(divisor) {
                deeper if deeper > depth => depth = deeper,
                _ => self.items[index].complement(),
            }
        }
        Some((Rounded { equation: self, divisor }, depth))
    }

    /// For one row `sum of a_j t_j <= b`. Its integers join the cover, fullest first, until they would exceed b.
    fn cover(mut self) -> Option<(Rounded, f64)> {
        let mut slacks = self.items.iter().filter(|item| matches!(item.kind, Kind::Slack(_)));
        let sign = slacks.next().filter(|_| slacks.next().is_none())?.coefficient.signum();
        let is_member = |item: &Item| matches!(item.kind, Kind::Integer(_)) && item.width.is_finite();
        self.items
            .iter_mut()
            .filter(|item| is_member(item) && sign * item.coefficient < 0.0)
            .for_each(Item::complement);
        self.items.sort_by(|a, b| (b.distance / b.width).total_cmp(&(a.distance / a.width)));
        let (mut room, mut divisor) = (sign * self.right_side(), 0.0_f64);
        for item in self.items.iter_mut().filter(|item| is_member(item)) {
            if room >= 0.0 {
                room -= item.coefficient.abs() * item.width;
                divisor = divisor.max(item.coefficient.abs());
                item.complement();
            }
        }
        let depth = (room < 0.0).then(|| self.violation(divisor))?;
        Some((Rounded { equation: self, divisor }, depth))
    }

    pub fn best_rounding(self) -> Option<Rounded> {
        let is_usable = self.items.iter().any(Item::is_inner_integer) && self.right_side().is_finite();
        let both = is_usable.then(|| self.clone().cover().into_iter().chain(self.search()))?;
        both.filter(|&(_, depth)| depth > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(rounded, _)| rounded)
    }
}

impl Rounded {
    fn right_side(&self) -> f64 {
        self.equation.right_side() / self.divisor
    }

    /// Each item with its factor in the cut, signed for its column or its row.
    pub fn factors(&self) -> impl Iterator<Item = (&Item, f64)> {
        let f = fraction(self.right_side());
        self.equation.items.iter().map(move |item| (item, item.round(self.divisor, f).1 * item.end.inward()))
    }

    /// `normal` has the factors of the cut by column. `None` if it is too shallow or too dense.
    pub fn propose(
        &self,
        mut normal: Vec<f64>,
        scales: &[f64],
        place: impl Fn(usize) -> usize,
        range: impl Fn(usize) -> Interval,
        cut: impl Fn(usize) -> CutId,
    ) -> Option<Proposal> {
        normal.iter_mut().zip(scales).for_each(|(factor, scale)| *factor *= scale);
        let (length, largest) =
            (dot(&normal, &normal).sqrt(), normal.iter().fold(0.0_f64, |most, factor| most.max(factor.abs())));
        let at_vertex: f64 = self.factors().map(|(item, factor)| factor.abs() * item.distance).sum();
        let depth = Some((1.0 - at_vertex) / length).filter(|&depth| depth > LEAST_DEPTH && depth.is_finite())?;
        let mut guess = self.disjunction(&place, &range, cut);
        for (column, &factor) in normal.iter().enumerate().filter(|&(column, _)| scales[column] > 0.0) {
            let open_side = f64::from(range(column).lo().is_finite()) - f64::from(range(column).hi().is_finite());
            if factor.abs() > LEAST_TERM * largest || (open_side != 0.0 && factor != 0.0) {
                guess.target.push((place(column), (factor + open_side * SAFE_SIDE * largest) / scales[column]));
            }
        }
        normal.iter_mut().for_each(|factor| *factor /= length);
        (guess.target.len() <= MOST_TERMS.0 + scales.len() / MOST_TERMS.1).then_some(Proposal { guess, depth, normal })
    }

    /// All but the target.
    fn disjunction(
        &self,
        place: impl Fn(usize) -> usize,
        range: impl Fn(usize) -> Interval,
        cut: impl Fn(usize) -> CutId,
    ) -> Disjunction {
        let (b, f) = (self.right_side(), fraction(self.right_side()));
        // The multiples of the equation in the two cases.
        let multiples = [f.recip(), -(1.0 - f).recip()];
        let cases = multiples.map(|multiple| Case { of_split: -multiple, of_cuts: Vec::new() });
        let mut guess = Disjunction { below: b.floor(), cases, ..Disjunction::default() };
        for item in &self.equation.items {
            let ((p, g), sign) = (item.round(self.divisor, f), item.end.inward());
            match item.kind {
                Kind::Integer(column) if p != 0.0 => {
                    guess.split.push((place(column), sign * p));
                    guess.below += sign * p * item.end.of(range(column));
                }
                Kind::Integer(_) | Kind::Continuous(_) => {}
                Kind::Slack(row) | Kind::Equation(row) => {
                    for (case, multiple) in guess.cases.iter_mut().zip(multiples) {
                        let multiplier = g - multiple * item.coefficient / self.divisor;
                        let is_noise = multiplier.abs() <= CANCELLED * g;
                        case.of_cuts.extend((!is_noise).then(|| (cut(row), sign * multiplier)));
                    }
                }
            }
        }
        guess
    }
}
