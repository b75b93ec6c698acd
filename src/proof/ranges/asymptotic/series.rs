//! Sums of coefficients times orders of growth, and their arithmetic.
//!
//! A series *holds* a quantity on a set of points, each with its t, if at each point the quantity equals the sum for
//! some choice of the coefficients. Each operation takes series that hold its operands to one that holds its result,
//! wherever that is defined. Nothing is dropped as small, so this is so for every range of t.

use rustc_hash::FxHashMap;

use super::coefficient::Coefficient;
use super::order::Order;
use crate::interval::Interval;
use crate::linalg::add_like_terms;

/// The work of one term of a result, and of the range of one order.
const TERM_WORK: u64 = 120;
const ORDER_WORK: u64 = 300;

pub(in crate::proof) type Term = (Order, Coefficient);

/// Its orders fall from term to term. It is 0 if it has none.
#[derive(Clone, Debug, Default)]
pub(in crate::proof) struct Series(pub Vec<Term>);

impl Series {
    pub fn term(order: Order, coefficient: impl Into<Coefficient>) -> Self {
        let coefficient = coefficient.into();
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(order, coefficient)] })
    }

    pub fn constant(value: impl Into<Coefficient>) -> Self {
        Self::term(Order::ONE, value)
    }

    pub fn leading_order(&self) -> &Order {
        self.0.first().map_or(const { &Order::ONE }, |(order, _)| order)
    }

    pub fn scaled(&self, factor: &Coefficient) -> Self {
        let terms = self.0.iter().map(|(order, coefficient)| (order.clone(), coefficient * factor));
        Self(terms.filter(|(_, coefficient)| !coefficient.is_zero()).collect())
    }

    pub fn negated(&self) -> Self {
        self.scaled(&(-1).into())
    }
}

/// The arithmetic for one range of t.
pub(in crate::proof) struct Algebra {
    t: Interval,
    /// The length of a series, and the degree of a Taylor form.
    pub most_terms: usize,
    /// The largest relative width of the centre of a Taylor form.
    pub thin: f64,
    ranges: FxHashMap<Order, Interval>,
    pub work: u64,
}

impl Algebra {
    /// `t` holds a positive number, and no negative one.
    pub fn new(t: Interval, most_terms: usize, thin: f64) -> Self {
        Self { t, most_terms: most_terms.max(1), thin, ranges: FxHashMap::default(), work: 0 }
    }

    /// Whether `log t` is positive, as an order must be.
    pub fn has_logarithm(&self) -> bool {
        self.t.lo() > 1.0
    }

    pub fn range_of(&mut self, order: &Order) -> Interval {
        self.work += TERM_WORK / 2;
        if let Some(&range) = self.ranges.get(order) {
            return range;
        }
        self.work += ORDER_WORK;
        *self.ranges.entry(order.clone()).or_insert(order.range(self.t))
    }

    /// Terms beyond the last one that is kept go into its coefficient.
    pub fn collect(&mut self, terms: impl IntoIterator<Item = Term>) -> Series {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        self.work += TERM_WORK * (1 + terms.len() as u64);
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        add_like_terms(&mut terms, |a, b| a + b);
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        if terms.len() > self.most_terms {
            let tail = Series(terms.split_off(self.most_terms - 1));
            let order = tail.leading_order();
            terms.push((order.clone(), self.cofactor(&tail, order).into()));
        }
        Series(terms)
    }

    pub fn add(&mut self, a: &Series, b: &Series) -> Series {
        self.collect(a.0.iter().chain(&b.0).cloned())
    }

    pub fn add_constant(&mut self, a: &Series, value: impl Into<Coefficient>) -> Series {
        self.add(a, &Series::constant(value))
    }

    pub fn mul(&mut self, a: &Series, b: &Series) -> Series {
        self.collect(a.0.iter().flat_map(|(m, c)| b.0.iter().map(move |(n, d)| (m * n, c * d))))
    }

    /// Encloses the series divided by `unit`. Each tail of it is also enclosed by Horner's rule, which lets its leading
    /// term decide its sign.
    pub fn cofactor(&mut self, series: &Series, unit: &Order) -> Interval {
        let (mut sum, mut nested, mut below) = (Interval::zero(), Interval::zero(), None);
        for (order, coefficient) in series.0.iter().rev() {
            let coefficient = coefficient.range();
            nested = below.map_or(coefficient, |below: &Order| coefficient + nested * self.range_of(&(below / order)));
            let size = self.range_of(&(order / unit));
            sum = (sum + coefficient * size).meet(nested * size);
            below = Some(order);
        }
        sum
    }

    pub fn range(&mut self, series: &Series) -> Interval {
        self.cofactor(series, &Order::ONE)
    }

    /// The greatest of its orders whose cofactor leaves out 0, with that cofactor. The quantity then has a strict sign.
    pub fn signed_form(&mut self, series: &Series) -> Option<(Order, Interval)> {
        series.0.iter().find_map(|(order, _)| {
            let cofactor = self.cofactor(series, order);
            (!cofactor.contains(0.0)).then(|| (order.clone(), cofactor))
        })
    }

    /// The series as one order times a range.
    pub fn collapsed(&mut self, series: &Series) -> (Order, Interval) {
        let leading = series.leading_order();
        self.signed_form(series).unwrap_or_else(|| (leading.clone(), self.cofactor(series, leading)))
    }
}
