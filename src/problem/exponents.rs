//! The domain of a power depends on whether its exponent is a constant integer. This makes sure that is known.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::builder::DOUBTFUL_EXPONENT;
use super::{Constants, Expr, ExprId, Problem};
use crate::interval::{Interval, Operator, Real, Undefined};
use crate::syntax::{Diagnostic, quoted};

/// A power whose base may be negative, and whose exponent is not known to be a constant integer or none.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Doubt {
    /// The exponent is a constant, so the power has one of two domains.
    Undecided,
    /// The exponent holds a variable. The domain is clear, but it leaves out points such as `(-3)^2`.
    Varying,
}

impl Problem {
    /// The base and the exponent of each `^` whose exponent is no plain number.
    fn computed_powers(&self) -> impl Iterator<Item = (ExprId, [ExprId; 2])> + '_ {
        self.exprs.iter().filter_map(|(id, expr)| match *expr {
            Expr::Binary(Operator::Pow, base, exponent) if !matches!(self.exprs[exponent], Expr::Number(_)) => {
                Some((id, [base, exponent]))
            }
            _ => None,
        })
    }

    /// For each expression, whether it is written as an integer: a sum or a product of integer variables and integer
    /// constants, with at least one variable. As an exponent, that allows any base.
    pub fn integer_expressions(&self) -> Vec<bool> {
        let mut is_integer = vec![false; self.exprs.len()];
        if !self.variables.iter().any(|variable| variable.is_integer) {
            return is_integer;
        }
        let constants = Constants::of(&self.exprs);
        for (id, expr) in self.exprs.iter() {
            let is_whole = |id: ExprId| is_integer[id.index()] || constants.real(id).and_then(Real::integer).is_some();
            is_integer[id.index()] = match *expr {
                Expr::Variable(index) => self.variables[index].is_integer,
                Expr::Sum(_) | Expr::Binary(Operator::Add | Operator::Sub | Operator::Mul, ..) => {
                    constants.get(id).is_none() && expr.operands().all(is_whole)
                }
                _ => false,
            };
        }
        is_integer
    }

    /// The powers with such an exponent whose base the bounds do not keep positive.
    pub fn signed_integer_powers(&self) -> FxHashSet<ExprId> {
        let is_integer = self.integer_expressions();
        let ranges = LazyCell::new(|| Constants::of(&self.exprs).within_bounds(self));
        let is_positive = |base: ExprId| ranges.real(base).is_some_and(|range| range.enclosure().lo() > 0.0);
        let signed =
            self.computed_powers().filter(|&(_, [base, exponent])| is_integer[exponent.index()] && !is_positive(base));
        signed.map(|(id, _)| id).collect()
    }

    /// Replaces each variable in an exponent by its value, if its bounds are one number.
    pub(crate) fn substitute_fixed_exponents(&mut self) {
        let is_in_exponent = self.exprs.used_by(self.computed_powers().map(|(_, [_, exponent])| exponent));
        let fixed_value = |index: usize| {
            let variable = &self.variables[index];
            match (&self.exprs[variable.lower?], &self.exprs[variable.upper?]) {
                (Expr::Number(lower), Expr::Number(upper)) if lower == upper => Some(lower.clone()),
                _ => None,
            }
        };
        let fixed = self.exprs.iter().filter_map(|(id, expr)| match *expr {
            Expr::Variable(index) if is_in_exponent[id.index()] => Some((id, index, fixed_value(index)?)),
            _ => None,
        });
        for (id, index, value) in fixed.collect::<Vec<_>>() {
            self.exprs.replace(id, Expr::Number(value));
            self.substitutions.fixed_exponents.push((id, index));
        }
    }

    /// An error if the domain of a power cannot be decided, and a warning if a variable exponent cuts off bases.
    pub fn check_exponents(&self) -> Vec<Diagnostic> {
        let constants = LazyCell::new(|| Constants::of(&self.exprs));
        let ranges = LazyCell::new(|| constants.within_bounds(self));
        let is_integer = self.integer_expressions();
        let range = |id: ExprId| ranges.real(id).map(Real::enclosure);
        let doubt = |[base, exponent]: [ExprId; 2]| match constants.get(exponent) {
            None if is_integer[exponent.index()] => None,
            None => {
                let has_integer = range(exponent).is_some_and(|range| Real::Enclosed(range).may_be_integer());
                (has_integer && range(base)?.lo() < 0.0).then_some(Doubt::Varying)
            }
            Some(Err(Undefined::Certainly)) => None,
            Some(Ok(value)) if !value.may_be_integer() => None,
            Some(_) => {
                let [base, exponent] = [base, exponent].map(|id| range(id).unwrap_or(Interval::ENTIRE));
                let powers_agree = base.lo() > 0.0 || (base.lo() == 0.0 && !exponent.contains(0.0));
                (!powers_agree).then_some(Doubt::Undecided)
            }
        };
        let doubts: Vec<_> = self.computed_powers().filter_map(|(id, parts)| Some((id, doubt(parts)?))).collect();
        let first_user =
            |kind: Doubt| self.first_user(doubts.iter().filter(|doubt| doubt.1 == kind).map(|doubt| doubt.0));
        let error = first_user(Doubt::Undecided).map(|name| {
            Diagnostic::error(format!("a power in {name} {DOUBTFUL_EXPONENT}"))
                .note("it cannot be decided whether a negative base is allowed")
        });
        let warning = first_user(Doubt::Varying).map(|name| {
            Diagnostic::warning(format!("a power in {name} leaves out every point where its base is negative"))
                .note("only an exponent that is written as an integer allows a negative base")
        });
        error.into_iter().chain(warning).collect()
    }

    /// The quoted name of the first part of the model that holds one of the expressions.
    fn first_user(&self, wanted: impl Iterator<Item = ExprId>) -> Option<String> {
        let mut wanted = wanted.peekable();
        wanted.peek()?;
        let mut holds_one = vec![false; self.exprs.len()];
        wanted.for_each(|id| holds_one[id.index()] = true);
        for (id, expr) in self.exprs.iter() {
            holds_one[id.index()] |= expr.operands().any(|operand| holds_one[operand.index()]);
        }
        let objective = self.objective.iter().map(|objective| (&objective.name, objective.expr));
        let constraints = self.constraints.iter().flat_map(|row| row.parts().map(move |part| (&row.name, part)));
        let bounds = self.variables.iter().flat_map(|variable| {
            [variable.lower, variable.upper].into_iter().flatten().map(move |bound| (&variable.name, bound))
        });
        let defined = self.defined.iter().map(|defined| (&defined.name, defined.value));
        let mut parts = objective.chain(constraints).chain(bounds).chain(defined);
        parts.find(|(_, id)| holds_one[id.index()]).map(|(name, _)| quoted(name))
    }
}
