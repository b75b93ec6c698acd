//! Builds expressions, and composes the functions that have no [`Expr`] of their own.

use dashu_base::BitTest;

use super::constants::Constants;
use super::{Comparison, Expr, ExprId, Exprs, Sign};
use crate::interval::{Function, Operator, Rational, Real};

/// The most memory that the expressions of a model may take, roughly.
const MOST_BYTES: usize = 768 << 20;

/// Exact arithmetic is slow on fractions of more bits than this, which no binary64 number has.
const LONG: usize = 1200;
/// The most bits of such fractions that the operations on constants may take and give together.
const MOST_LONG_BITS: usize = 100_000_000;

/// The rest of a sentence about a power. Its domain would depend on the answer.
pub(crate) const DOUBTFUL_EXPONENT: &str = "has an exponent that cannot be told from an integer: write its exact value";

/// A list of expressions that knows the values of its constants.
#[derive(Debug, Default)]
pub(crate) struct Builder {
    exprs: Exprs,
    constants: Constants,
    bytes: usize,
    long_bits: usize,
}

fn bits(value: &Real) -> usize {
    value.exact().map_or(0, |value| value.numerator().bit_len() + value.denominator().bit_len())
}

impl Builder {
    pub fn exprs(&self) -> &Exprs {
        &self.exprs
    }

    pub fn constants(&self) -> &Constants {
        &self.constants
    }

    pub fn finish(self) -> Exprs {
        self.exprs
    }

    pub fn push(&mut self, expr: Expr) -> ExprId {
        self.account(&expr);
        self.exprs.push(expr)
    }

    pub fn push_spelled(&mut self, expr: Expr, spelling: &str) -> ExprId {
        self.account(&expr);
        self.exprs.push_spelled(expr, spelling)
    }

    fn account(&mut self, expr: &Expr) {
        let value = self.constants.push(expr).map(bits);
        self.bytes += 2 * (size_of::<Expr>() + value.unwrap_or(0) / 8) + 16 * expr.operands().count();
        if value.is_some() {
            let operands = expr.operands().filter_map(|id| self.constants.real(id)).map(bits);
            self.long_bits += operands.chain(value).filter(|&bits| bits > LONG).sum::<usize>();
        }
    }

    /// Readers ask this after each step of bounded size.
    pub fn check_size(&self) -> Result<(), String> {
        if self.bytes > MOST_BYTES {
            Err(format!("the model is too large: its expressions take more than {} MiB", MOST_BYTES >> 20))
        } else if self.long_bits > MOST_LONG_BITS {
            Err("the model is too large: it computes with too many very long numbers".to_owned())
        } else {
            Ok(())
        }
    }

    pub fn integer(&mut self, value: i64) -> ExprId {
        self.push(Expr::Number(value.into()))
    }

    pub fn is_literal_zero(&self, id: ExprId) -> bool {
        matches!(&self.exprs[id], Expr::Number(number) if number.is_zero())
    }

    pub fn sum(&mut self, terms: Vec<(Sign, ExprId)>) -> ExprId {
        match terms[..] {
            [] => self.integer(0),
            [(Sign::Plus, only)] => only,
            _ => self.push(Expr::Sum(terms)),
        }
    }

    pub fn add(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.sum(vec![(Sign::Plus, a), (Sign::Plus, b)])
    }

    pub fn subtract(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.sum(vec![(Sign::Plus, a), (Sign::Minus, b)])
    }

    pub fn negate(&mut self, a: ExprId) -> ExprId {
        self.sum(vec![(Sign::Minus, a)])
    }

    pub fn binary(&mut self, operator: Operator, a: ExprId, b: ExprId) -> ExprId {
        self.push(Expr::Binary(operator, a, b))
    }

    /// Applies `operator` from left to right.
    pub fn fold(&mut self, operator: Operator, first: ExprId, others: &[ExprId]) -> ExprId {
        others.iter().fold(first, |result, &next| self.binary(operator, result, next))
    }

    pub fn call(&mut self, function: Function, a: ExprId) -> ExprId {
        self.push(Expr::Call(function, a))
    }

    /// The function or operator of this name, or `neg`. `None` if none takes so many operands.
    pub fn named(&mut self, name: &str, operands: &[ExprId]) -> Option<ExprId> {
        Some(match *operands {
            [a] if name == "neg" => self.negate(a),
            [a] => self.call(Function::NAMED.into_iter().find(|function| function.name() == name)?, a),
            [a, b] => self.binary(Operator::named(name)?, a, b),
            _ => return None,
        })
    }

    pub fn integer_power(&mut self, base: ExprId, exponent: i64) -> ExprId {
        let exponent = self.integer(exponent);
        self.binary(Operator::Pow, base, exponent)
    }

    pub fn compare(&mut self, comparison: Comparison, a: ExprId, b: ExprId) -> ExprId {
        self.push(Expr::Compare(comparison, a, b))
    }

    pub fn compare_with_zero(&mut self, comparison: Comparison, a: ExprId) -> ExprId {
        let zero = self.integer(0);
        self.compare(comparison, a, zero)
    }

    /// A constant condition leaves only its branch.
    pub fn choose(&mut self, condition: ExprId, then: ExprId, otherwise: ExprId) -> ExprId {
        match self.constants.sign(condition) {
            Some(sign) if sign.is_eq() => otherwise,
            Some(_) => then,
            None => self.push(Expr::If(condition, then, otherwise)),
        }
    }

    /// 1 where `a` is not 0, else 0.
    pub fn truth(&mut self, a: ExprId) -> ExprId {
        match self.exprs[a] {
            Expr::Compare(..) => a,
            _ => self.compare_with_zero(Comparison::NotEqual, a),
        }
    }

    pub fn not(&mut self, a: ExprId) -> ExprId {
        self.compare_with_zero(Comparison::Equal, a)
    }

    /// Rounds towards 0.
    pub fn truncate(&mut self, x: ExprId) -> ExprId {
        self.mirrored(x, x, x)
    }

    /// Rounds to the nearest integer, and a half away from 0.
    pub fn round(&mut self, x: ExprId) -> ExprId {
        let half = self.push(Expr::Number(Rational::from_parts(1.into(), 2u8.into())));
        let (below, above) = (self.subtract(x, half), self.add(x, half));
        self.mirrored(x, below, above)
    }

    /// The ceiling of `below` where `x` is negative, else the floor of `above`.
    fn mirrored(&mut self, x: ExprId, below: ExprId, above: ExprId) -> ExprId {
        let is_negative = self.compare_with_zero(Comparison::Less, x);
        let (ceiling, floor) = (self.call(Function::Ceil, below), self.call(Function::Floor, above));
        self.choose(is_negative, ceiling, floor)
    }

    /// Applies `rounding` at a decimal place. `None` unless `places` is a constant integer.
    pub fn at_places(
        &mut self,
        rounding: fn(&mut Self, ExprId) -> ExprId,
        x: ExprId,
        places: ExprId,
    ) -> Option<ExprId> {
        if self.constants.real(places)?.integer()?.is_zero() {
            return Some(rounding(self, x));
        }
        let ten = self.integer(10);
        let scale = self.binary(Operator::Pow, ten, places);
        let scaled = self.binary(Operator::Mul, x, scale);
        let rounded = rounding(self, scaled);
        Some(self.binary(Operator::Div, rounded, scale))
    }

    /// The remainder of `x / y`, with the sign of `x`.
    pub fn remainder(&mut self, x: ExprId, y: ExprId) -> ExprId {
        let ratio = self.binary(Operator::Div, x, y);
        let quotient = self.truncate(ratio);
        let multiple = self.binary(Operator::Mul, y, quotient);
        self.subtract(x, multiple)
    }

    pub fn positive_part(&mut self, x: ExprId) -> ExprId {
        let zero = self.integer(0);
        self.binary(Operator::Max, x, zero)
    }

    /// `sign(x) |x|^exponent`, in a form without a jump. `None` unless `exponent` is a positive constant.
    pub fn signed_power(&mut self, x: ExprId, exponent: ExprId) -> Option<ExprId> {
        self.constants.sign(exponent).filter(|sign| sign.is_gt())?;
        let [above, below] = [x, self.negate(x)].map(|side| {
            let part = self.positive_part(side);
            self.binary(Operator::RealPow, part, exponent)
        });
        Some(self.subtract(above, below))
    }

    /// `1 / (1 + exp(-x))`.
    pub fn logistic(&mut self, x: ExprId) -> ExprId {
        let (one, negated) = (self.integer(1), self.negate(x));
        let decay = self.call(Function::Exp, negated);
        let denominator = self.add(one, decay);
        self.binary(Operator::Div, one, denominator)
    }
}
