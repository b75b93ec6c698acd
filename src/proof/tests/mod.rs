//! Each theorem under hostile guesses: the result may be useless, never wrong.

mod integers;
mod matrices;
mod planted;
mod singular;
mod sparse;

use std::path::PathBuf;

use fastrand::Rng;

use super::{End, NewtonGuess, Region, Split};
use crate::guess::MidpointInverse;
use crate::interval::Interval;
use crate::kernel::Compiled;
use crate::linalg::Dense;
use crate::testing::number;

/// Guesses that are good, nearly good, random, huge, NaN or of the wrong sign. Good ones are needed too, since a
/// theorem that never gets far shows nothing.
struct Hostile {
    random: Rng,
    honest: MidpointInverse,
    matrix: Dense<f64>,
}

impl Hostile {
    fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), honest: MidpointInverse::default(), matrix: Dense::default() }
    }

    fn number(&mut self) -> f64 {
        match self.random.usize(..12) {
            0 => [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][self.random.usize(..3)],
            1..4 => number(&mut self.random),
            4 | 5 => 0.0,
            _ => 6.0 * self.random.f64() - 3.0,
        }
    }

    /// The good guess, or a spoilt one.
    fn spoil(&mut self, good: f64) -> f64 {
        match self.random.usize(..10) {
            0 => self.number(),
            1 => -good,
            2 => good * 4.0 * self.random.f64(),
            _ => good,
        }
    }

    fn spoil_all(&mut self, good: &[f64]) -> Vec<f64> {
        match self.random.usize(..8) {
            0 => (0..self.random.usize(..good.len() + 2)).map(|_| self.number()).collect(),
            1..4 => good.iter().map(|&good| self.spoil(good)).collect(),
            _ => good.to_vec(),
        }
    }
}

impl NewtonGuess for Hostile {
    fn preconditioner(&mut self, middle: &mut Dense<f64>) -> Option<&Dense<f64>> {
        let size = middle.rows + usize::from(self.random.usize(..30) == 0);
        let good = self.honest.preconditioner(middle).filter(|good| good.rows == size).cloned();
        self.matrix.reset(size, size, 0.0);
        for i in 0..size {
            let row = match &good {
                Some(good) => self.spoil_all(good.row(i)),
                None => (0..size).map(|_| self.number()).collect(),
            };
            self.matrix.row_mut(i).iter_mut().zip(row).for_each(|(entry, guess)| *entry = guess);
        }
        Some(&self.matrix)
    }

    fn most_splits(&self) -> usize {
        self.matrix.rows % 4
    }
}

/// The files at or below `path`, without those of tests.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        _ if path.ends_with("tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// A sceptic can skip the rest of the crate only while this holds.
#[test]
fn the_theorems_import_nothing_that_guesses_or_searches() {
    let files = sources(concat!(env!("CARGO_MANIFEST_DIR"), "/src/proof").into());
    assert!(files.len() > 50);
    for path in files {
        let text = std::fs::read_to_string(&path).unwrap();
        let before_tests = text.split("\nmod tests {").next().unwrap();
        for rest in before_tests.split("crate::").skip(1) {
            let trusted = ["interval:", "linalg:", "ir:", "kernel:", "proof:", "proof)"];
            let is_trusted = trusted.iter().any(|module| rest.starts_with(module));
            assert!(is_trusted, "{path:?} uses crate::{}", rest.lines().next().unwrap());
        }
    }
}

fn first_sides_of_parts(model: &Compiled, region: &Region, split: Split) -> Vec<Interval> {
    let side_towards = |end: End| {
        let mut part = Region::of(Vec::new());
        region.part(model, split, end, &mut part).is_ok().then(|| part.sides[0])
    };
    End::BOTH.into_iter().filter_map(side_towards).collect()
}
