//! Remembers which inexact constants are exact multiples of others, such as `2*pi/24` of pi.

use super::graph::Multiple;
use super::{Graph, Id, Origin};
use crate::interval::{Function, Interval, Operator, Rational, Real};

impl Graph {
    pub fn is_exact(&self, constant: Id) -> bool {
        self.real(constant).is_some_and(|value| value.exact().is_some())
    }

    /// A constant as a fraction times a unit. The unit of an exact constant is 1.
    pub(super) fn as_multiple(&self, constant: Id) -> Multiple {
        match self.real(constant).and_then(|value| value.exact()) {
            Some(exact) => (exact.clone(), Id::ONE),
            None => self.multiples.get(&constant).cloned().unwrap_or((Rational::ONE, constant)),
        }
    }

    /// Whether two constants are proven to have the sum 0.
    pub fn are_opposite(&self, a: Id, b: Id) -> bool {
        let ((a, a_unit), (b, b_unit)) = (self.as_multiple(a), self.as_multiple(b));
        a_unit == b_unit && a == -b
    }

    /// The product of two constants divided by pi, if that is known to be a fraction.
    pub(super) fn product_in_half_turns(&self, a: Id, b: Id) -> Option<Rational> {
        let ((a, a_unit), (b, b_unit)) = (self.as_multiple(a), self.as_multiple(b));
        let product = a * b;
        (product.is_zero() || [a_unit.min(b_unit), a_unit.max(b_unit)] == [Id::ONE, self.pi?]).then_some(product)
    }

    /// `exp(k log c)` as `c^k`, for an integer k. So `2^n` is exact once n is fixed.
    pub(super) fn as_whole_power(&mut self, exponent: Id) -> Option<Id> {
        let (multiple, unit) = self.as_multiple(exponent);
        let &Origin::Call(Function::Log, base) = self.origins.get(&unit)? else { return None };
        let degree = multiple.is_int().then(|| self.constant(multiple.into()))?;
        self.fold(Operator::Pow, base, degree).filter(|&power| self.is_exact(power))
    }

    /// Notes what is known of the new constant `result`, which is `a operator b`.
    pub(super) fn note_operation(&mut self, result: Id, operator: Operator, a: Id, b: Id) {
        // A fraction that was too long to keep is no multiple that is worth noting.
        if self.is_exact(result) || (self.is_exact(a) && self.is_exact(b)) {
            return;
        }
        let ((a, a_unit), (b, b_unit)) = (self.as_multiple(a), self.as_multiple(b));
        let multiple = match operator {
            Operator::Add if a_unit == b_unit => (a + b, a_unit),
            Operator::Sub if a_unit == b_unit => (a - b, a_unit),
            Operator::Mul if a_unit == Id::ONE => (a * b, b_unit),
            Operator::Mul if b_unit == Id::ONE => (a * b, a_unit),
            Operator::Div if b_unit == Id::ONE && !b.is_zero() => (a / b, a_unit),
            _ => return,
        };
        if Real::from(multiple.0.clone()).exact().is_some() {
            self.multiples.insert(result, multiple);
        }
    }

    /// Notes if the new constant `result`, which is `function(a)`, is one of the usual spellings of a part of pi.
    pub(super) fn note_call(&mut self, result: Id, function: Function, a: Id) {
        let divisor = match (function, a) {
            (Function::Acos, Id::MINUS_ONE) => 1,
            (Function::Acos, Id::ZERO) | (Function::Asin, Id::ONE) => 2,
            (Function::Atan, Id::ONE) => 4,
            _ => return,
        };
        let pi = self.pi.unwrap_or_else(|| self.constant(Real::Enclosed(Interval::PI)));
        self.pi = Some(pi);
        self.multiples.insert(result, (Rational::ONE / Rational::from(divisor), pi));
    }
}
