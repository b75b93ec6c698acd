//! Interval arithmetic in vector instructions, without branches.
//!
//! An interval is one `f64x2` of (-lower, upper), so rounding both lanes upward rounds outward.
//! No operand is empty, and so no lane is NaN or negative infinity.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64X2, I8X16, I64X2};
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Type, Value};
use cranelift_frontend::FunctionBuilder;

use crate::kernel::tape::Op;

/// The slots of an instruction that inline arithmetic reads.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    A,
    B,
    Out,
}

pub(super) struct Vectors<'a>(pub FunctionBuilder<'a>);

fn bytes(lanes: [u64; 2]) -> Vec<u8> {
    lanes.iter().flat_map(|lane| lane.to_le_bytes()).collect()
}

impl Vectors<'_> {
    /// The result of an operation, or `None` if it is left to the interpreter.
    pub fn apply(&mut self, op: Op, mut load: impl FnMut(&mut Self, Operand) -> Value) -> Option<Value> {
        let mut binary = |vectors: &mut Self, [a, b]: [Operand; 2], operation: fn(&mut Self, Value, Value) -> Value| {
            let (a, b) = (load(vectors, a), load(vectors, b));
            Some(operation(vectors, a, b))
        };
        let both = [Operand::A, Operand::B];
        match op {
            Op::Add => binary(self, both, |vectors, a, b| vectors.0.ins().fadd(a, b)),
            Op::Sub => binary(self, both, Self::sub),
            Op::Mul => binary(self, both, Self::mul),
            Op::Scale => binary(self, both, Self::scale),
            Op::Div => binary(self, both, Self::div),
            Op::Factor => binary(self, both, Self::factor),
            Op::Max => binary(self, both, Self::max),
            Op::WithAbs => binary(self, [Operand::Out, Operand::A], Self::with_abs),
            Op::Copy | Op::Neg | Op::Abs | Op::Sqrt | Op::Powi(_) => {
                let a = load(self, Operand::A);
                Some(match op {
                    Op::Neg => self.swap(a),
                    Op::Abs => self.abs(a),
                    Op::Sqrt => self.sqrt(a),
                    Op::Powi(exponent) => self.power(a, exponent),
                    _ => a,
                })
            }
            _ => None,
        }
    }

    fn cast(&mut self, to: Type, x: Value) -> Value {
        self.0.ins().bitcast(to, MemFlagsData::new().with_endianness(Endianness::Little), x)
    }

    fn bits(&mut self, lanes: [u64; 2]) -> Value {
        let handle = self.0.func.dfg.constants.insert(bytes(lanes).into());
        self.0.ins().vconst(F64X2, handle)
    }

    /// Only masks, zeros and infinities are made here; none of them is ever rounded.
    fn splat(&mut self, value: f64) -> Value {
        self.bits([value.to_bits(); 2])
    }

    /// Picks two of the four lanes of `x` and `y`.
    fn shuffle(&mut self, x: Value, y: Value, lanes: [u64; 2]) -> Value {
        let picks = bytes(lanes.map(|lane| 0x0706_0504_0302_0100 + lane * 0x0808_0808_0808_0808));
        let picks = self.0.func.dfg.immediates.push(picks.into());
        let (x, y) = (self.cast(I8X16, x), self.cast(I8X16, y));
        let picked = self.0.ins().shuffle(x, y, picks);
        self.cast(F64X2, picked)
    }

    fn lanes(&mut self, x: Value, lanes: [u64; 2]) -> Value {
        self.shuffle(x, x, lanes)
    }

    /// Also the negation of an interval.
    fn swap(&mut self, x: Value) -> Value {
        self.lanes(x, [1, 0])
    }

    fn flip_signs(&mut self, x: Value, lanes: [u64; 2]) -> Value {
        let signs = self.bits(lanes.map(|lane| lane << 63));
        self.0.ins().bxor(x, signs)
    }

    fn magnitude(&mut self, x: Value) -> Value {
        let digits = self.bits([u64::MAX >> 1; 2]);
        self.0.ins().band(x, digits)
    }

    fn compare_to_zero(&mut self, condition: FloatCC, x: Value) -> Value {
        let zero = self.splat(0.0);
        self.0.ins().fcmp(condition, x, zero)
    }

    fn select(&mut self, mask: Value, then: Value, otherwise: Value) -> Value {
        let mask = self.cast(F64X2, mask);
        self.0.ins().bitselect(mask, then, otherwise)
    }

    /// A NaN in `other` is ignored.
    fn larger(&mut self, kept: Value, other: Value) -> Value {
        let mask = self.0.ins().fcmp(FloatCC::LessThan, kept, other);
        self.select(mask, other, kept)
    }

    /// A NaN in `other` is ignored. Also the intersection of two intervals.
    pub fn smaller(&mut self, kept: Value, other: Value) -> Value {
        let mask = self.0.ins().fcmp(FloatCC::LessThan, other, kept);
        self.select(mask, other, kept)
    }

    /// In both lanes. It is negative exactly if the interval is empty.
    pub fn width(&mut self, x: Value) -> Value {
        let swapped = self.swap(x);
        self.0.ins().fadd(x, swapped)
    }

    pub fn is_negative(&mut self, x: Value) -> Value {
        self.compare_to_zero(FloatCC::LessThan, x)
    }

    fn sub(&mut self, a: Value, b: Value) -> Value {
        let negated = self.swap(b);
        self.0.ins().fadd(a, negated)
    }

    /// The largest of the four corner products in each lane. A corner `0 * inf` is NaN and is left
    /// out, since a neighbouring corner gives 0 or more, unless all four are NaN: then it is 0.
    fn mul(&mut self, a: Value, b: Value) -> Value {
        let (minus_b, least) = (self.swap(b), self.splat(f64::NEG_INFINITY));
        let (minus_lower, upper) = (self.lanes(a, [0, 0]), self.lanes(a, [1, 1]));
        let (lower, minus_upper) = (self.flip_signs(minus_lower, [1, 1]), self.flip_signs(upper, [1, 1]));
        let mut product = least;
        for (x, y) in [(minus_lower, minus_b), (upper, b), (lower, b), (minus_upper, minus_b)] {
            let corner = self.0.ins().fmul(x, y);
            product = self.larger(product, corner);
        }
        let is_number = self.0.ins().fcmp(FloatCC::NotEqual, product, least);
        let is_number = self.cast(F64X2, is_number);
        self.0.ins().band(product, is_number)
    }

    /// The product with a positive and bounded `b`.
    fn scale(&mut self, a: Value, b: Value) -> Value {
        let ends = self.flip_signs(b, [1, 0]);
        let other_ends = self.swap(ends);
        let (first, second) = (self.0.ins().fmul(a, ends), self.0.ins().fmul(a, other_ends));
        self.larger(first, second)
    }

    /// Everything, if `b` is 0 or holds 0 inside.
    fn div(&mut self, a: Value, b: Value) -> Value {
        let upper = self.lanes(b, [1, 1]);
        let negates = self.compare_to_zero(FloatCC::LessThanOrEqual, upper);
        let (minus_a, minus_b) = (self.swap(a), self.swap(b));
        let (a, b) = (self.select(negates, minus_a, a), self.select(negates, minus_b, b));
        let (minus_lower, upper) = (self.lanes(b, [0, 0]), self.lanes(b, [1, 1]));
        let (lower, is_positive) = (self.magnitude(minus_lower), self.compare_to_zero(FloatCC::GreaterThan, a));
        let divisor = self.select(is_positive, lower, upper);
        let quotient = self.0.ins().fdiv(a, divisor);
        let has_one_sign = self.compare_to_zero(FloatCC::LessThanOrEqual, minus_lower);
        let is_not_zero = self.compare_to_zero(FloatCC::GreaterThan, upper);
        let (is_valid, entire) = (self.0.ins().band(has_one_sign, is_not_zero), self.splat(f64::INFINITY));
        self.select(is_valid, quotient, entire)
    }

    /// The quotient, or everything if both hold 0.
    fn factor(&mut self, a: Value, b: Value) -> Value {
        let common = self.smaller(a, b);
        let swapped = self.swap(common);
        let least = self.smaller(common, swapped);
        let (excludes_zero, quotient, entire) = (self.is_negative(least), self.div(a, b), self.splat(f64::INFINITY));
        self.select(excludes_zero, quotient, entire)
    }

    fn max(&mut self, a: Value, b: Value) -> Value {
        let (smaller, larger) = (self.smaller(a, b), self.larger(a, b));
        let larger = self.swap(larger);
        self.shuffle(smaller, larger, [0, 2])
    }

    fn abs(&mut self, a: Value) -> Value {
        let (minus_a, zero) = (self.swap(a), self.splat(0.0));
        let (smaller, larger) = (self.smaller(a, minus_a), self.larger(a, minus_a));
        let smaller = self.smaller(smaller, zero);
        self.shuffle(smaller, larger, [0, 2])
    }

    fn power(&mut self, a: Value, exponent: u32) -> Value {
        let base = if exponent.is_multiple_of(2) { self.abs(a) } else { a };
        self.signed_power(base, exponent)
    }

    /// sign(x) |x|^exponent in each lane. Each step increases with its operands, so it stays above.
    fn signed_power(&mut self, x: Value, exponent: u32) -> Value {
        if exponent == 1 {
            return x;
        }
        let is_even = exponent.is_multiple_of(2);
        let part = self.signed_power(x, if is_even { exponent / 2 } else { exponent - 1 });
        let size = self.magnitude(part);
        self.0.ins().fmul(if is_even { part } else { x }, size)
    }

    /// The lower root is rounded up too, and so steps down unless its square is exact.
    fn sqrt(&mut self, a: Value) -> Value {
        let (ends, zero) = (self.flip_signs(a, [1, 0]), self.splat(0.0));
        let ends = self.larger(zero, ends);
        let roots = self.0.ins().sqrt(ends);
        let squares = self.0.ins().fmul(roots, roots);
        let (minus_one_if_above, bits) = (self.0.ins().fcmp(FloatCC::LessThan, ends, squares), self.cast(I64X2, roots));
        let below = self.0.ins().iadd(bits, minus_one_if_above);
        let below = self.cast(F64X2, below);
        let (minus_below, above) = (self.flip_signs(below, [1, 1]), self.swap(roots));
        self.shuffle(minus_below, above, [0, 2])
    }

    /// The hull of the parts of `old` in `size` and in its negative.
    fn with_abs(&mut self, old: Value, size: Value) -> Value {
        let minus_size = self.swap(size);
        let (right, left) = (self.smaller(old, size), self.smaller(old, minus_size));
        let mut result = self.larger(right, left);
        for (part, other) in [(right, left), (left, right)] {
            let width = self.width(part);
            let is_empty = self.is_negative(width);
            result = self.select(is_empty, other, result);
        }
        result
    }
}
