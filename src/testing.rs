//! What the tests of the solver's parts share: awkward numbers, random models and the exact evaluator.

#[path = "../tests/soundness/random/mod.rs"]
pub(crate) mod random;

use std::sync::Arc;

use fastrand::Rng;

use crate::interval::Interval;
use crate::ir::{Program, lower};
use crate::kernel::{Compiled, Compiler, Engine};
use crate::read::{Language, load_bytes};
use random::exact::{Rational, Span, exactly, is_above, is_below, nearest};

/// A finite number, often one at which arithmetic or some function has a special case.
pub(crate) fn number(random: &mut Rng) -> f64 {
    const SPECIAL: [f64; 12] =
        [0.0, 0.0, 1.0, 1.0, 0.5, 5e-324, f64::MIN_POSITIVE, f64::MAX, 1e-270, 1.34e154, 709.782_712_893_384, 745.2];
    let size = match random.usize(..10) {
        0..3 => SPECIAL[random.usize(..SPECIAL.len())],
        3 => f64::from_bits(random.u64(..f64::INFINITY.to_bits())),
        4 => f64::from(random.u8(..12)) * std::f64::consts::FRAC_PI_2,
        5 => f64::from(random.u8(..12)),
        6 => 10.0_f64.powf(40.0 * random.f64() - 20.0),
        _ => 3.0 * random.f64(),
    };
    let size = [size, size, size, size.next_down(), size.next_up().min(f64::MAX)][random.usize(..5)];
    if random.bool() { size } else { -size }
}

/// A point, or a narrow, wide or unbounded interval.
pub(crate) fn interval(random: &mut Rng) -> Interval {
    let start = number(random);
    match random.usize(..12) {
        0 | 1 => Interval::point(start),
        2 => Interval::at_least(start),
        3 => Interval::at_most(start),
        4 if random.bool() => Interval::ENTIRE,
        4..8 => Interval::new(start, start + 7.0 * random.f64().powi(4)),
        _ => Interval::point(start).hull(Interval::point(number(random))),
    }
}

/// A finite member, often an end.
pub(crate) fn member(random: &mut Rng, x: Interval) -> f64 {
    let guess = [x.lo(), x.hi(), number(random), x.lo() + random.f64() * x.width()][random.usize(..4)];
    if guess.is_finite() { x.clamp(guess) } else { x.mid() }
}

pub(crate) fn span(x: f64) -> Span {
    Span::point(exactly(x))
}

pub(crate) fn holds(x: Interval, value: &Rational) -> bool {
    is_below(x.lo(), value) && is_above(x.hi(), value)
}

/// The tightest interval around a span.
pub(crate) fn around(value: &Span) -> Interval {
    let [lo, hi] = [&value.lo, &value.hi].map(|end| nearest(end).clamp(f64::MIN, f64::MAX));
    Interval::new(
        if is_below(lo, &value.lo) { lo } else { lo.next_down() },
        if is_above(hi, &value.hi) { hi } else { hi.next_up() },
    )
}

/// A box around a point. It may have the point on a face, and may be unbounded.
pub(crate) fn box_around(random: &mut Rng, point: &[Rational]) -> Vec<Interval> {
    let huge = 10.0_f64.powi(random.i32(3..308));
    let scale = [huge, 3.0, 0.3, 0.03, 1e-3, 1e-6, 1e-13][random.usize(..7)];
    let mut reach = || match random.usize(..40) {
        0 => f64::INFINITY,
        1..7 => 0.0,
        _ => scale * random.f64(),
    };
    point.iter().map(|x| around(&Span::point(x.clone())) + Interval::new(-reach(), reach())).collect()
}

/// `None` if the reader refuses the `.mod` text.
pub(crate) fn program(text: &str) -> Option<Program> {
    Some(lower(&load_bytes("test", text.as_bytes(), Language::Ampl).ok()?.problem).program)
}

pub(crate) fn interpreted(program: Program) -> Arc<Compiled> {
    Compiled::new(program, &Compiler::new(Engine::Interpreter))
}

/// A random model whose planted point is a global minimizer.
pub(crate) struct Planted {
    pub text: String,
    pub program: Program,
    pub point: Vec<Rational>,
    pub optimum: Interval,
}

pub(crate) fn planted_minimizers(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Planted> {
    planted(seeds.map(random::generate::model))
}

pub(crate) fn planted(models: impl Iterator<Item = random::Model>) -> impl Iterator<Item = Planted> {
    models.filter(|model| model.promise == random::Promise::Optimal).filter_map(|model| {
        let (text, optimum) = (model.ampl(), around(&model.planted_value()?));
        Some(Planted { program: program(&text)?, text, point: model.planted, optimum })
    })
}

/// Small multiples of 1/4, whose sums and products are exact.
pub(crate) fn quarters(random: &mut Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| f64::from(random.i8(-12..=12)) / 4.0).collect()
}
