//! Remembers recent values of elementary functions. Most sweeps move few ends, so most arguments come again.

use std::cell::Cell;

use super::{Function, Interval};

/// The table has two to this power entries.
const INDEX_BITS: u32 = 14;
/// An odd number with well mixed bits: 2^64 divided by the golden ratio.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Call(Function, f64),
    Pow(f64, f64),
}

type Entry = Cell<Option<(Question, Interval)>>;

thread_local! {
    static TABLE: Vec<Entry> = vec![Cell::new(None); 1 << INDEX_BITS];
}

/// `compute` must depend on nothing but the question, and not on the sign of a 0.
pub fn answer(question: Question, compute: impl FnOnce() -> Interval) -> Interval {
    let (argument, other) = match question {
        Question::Call(function, x) => (x, function as u64),
        Question::Pow(base, exponent) => (base, exponent.to_bits()),
    };
    let hash = (argument.to_bits() ^ other.rotate_left(u64::BITS / 2)).wrapping_mul(MIXER);
    TABLE.with(|table| {
        let entry = &table[(hash >> (u64::BITS - INDEX_BITS)) as usize];
        let value = entry.get().filter(|known| known.0 == question).map_or_else(compute, |known| known.1);
        entry.set(Some((question, value)));
        value
    })
}
