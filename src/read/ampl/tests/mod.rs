//! Tests of the reader as a whole, from text to problem.

mod commands;
mod data;
mod errors;
mod expressions;
mod files;
mod infinity;
mod integers;
mod limits;
mod options;
mod problems;
mod unicode;

use crate::problem::Problem;
use crate::read::testing;
use crate::read::{Language, load_bytes};

fn read(text: &str) -> Problem {
    testing::read(Language::Ampl, text)
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    testing::assert_refused(Language::Ampl, text, expected);
}

/// The warnings about a model, or its errors.
fn messages(text: &str) -> String {
    load_bytes("test", text.as_bytes(), Language::Ampl)
        .map_or_else(|errors| errors, |loaded| loaded.warnings)
        .to_string()
}

fn objective_at(problem: &Problem, point: &[f64]) -> Option<f64> {
    testing::value(problem, problem.objective.as_ref().expect("it has an objective").expr, point)
}

/// Asserts the value of each constant expression after the statements in `setup`.
#[track_caller]
fn assert_values(setup: &str, cases: &[(&str, f64)]) {
    for &(expr, expected) in cases {
        let problem = read(&format!("{setup}\nmodel;\nminimize result: {expr};"));
        assert_eq!(objective_at(&problem, &[]), Some(expected), "{expr}");
    }
}
