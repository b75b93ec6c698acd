//! Models of many variables that must be settled, and not only enclosed.

use std::time::Duration;

use fjopt::{Options, Solution, Status};

use crate::judge::{Answer, judge};
use crate::known::solve;
use crate::random::generate;

/// Only a guard against a search that does not end.
const LIMIT: Duration = Duration::from_secs(120);

/// Also gives the number of boxes.
#[track_caller]
fn settle(text: &str) -> (Solution, u64) {
    let solution = solve(text, Options::new().threads(1).time_limit(LIMIT));
    assert_eq!(solution.status(), Status::Optimal, "{text}");
    let report: serde_json::Value = serde_json::from_str(&solution.to_json()).unwrap();
    let boxes = report["stats"]["iterations"].as_u64().unwrap();
    (solution, boxes)
}

#[track_caller]
fn assert_holds(solution: &Solution, answer: f64) {
    let rounding = 1e-10 * answer.abs();
    assert!(solution.lower() - rounding <= answer && answer <= solution.upper() + rounding, "{answer}: {solution}");
}

#[test]
fn a_regulator_of_thousands_of_steps_takes_one_box() {
    // The Riccati recursion gives the cost of the first state.
    let steps = 1500;
    let (drift, gain) = (1.0 - 1.2 / f64::from(steps), 4.0 / f64::from(steps));
    let weight = (0..steps).fold(0.0, |later, _| drift * drift * (1.0 + later) / (1.0 + gain * gain * (1.0 + later)));
    for bounds in [">= -10, <= 10", ""] {
        let (solution, boxes) = settle(&format!(
            "param n := {steps}; var x {{0..n}} {bounds}; var u {{1..n}} >= -5, <= 5;
             minimize effort: sum {{i in 1..n}} (x[i]^2 + u[i]^2) / n;
             s.t. start: x[0] = 2; s.t. step {{i in 1..n}}: x[i] = x[i-1] + (u[i] - 0.3*x[i-1]) * 4/n;"
        ));
        assert_holds(&solution, 4.0 * weight / f64::from(steps));
        assert_eq!(boxes, 1);
    }
}

#[test]
fn a_sparse_quadratic_is_seen_to_be_convex() {
    // The minimizer is x_i = i (n + 1 - i) / 2, and the optimum is half the negative of its sum.
    let (solution, boxes) = settle(
        "param n := 1300; var x {1..n};
         minimize f: sum {i in 1..n} (x[i]^2 - x[i]) - sum {i in 2..n} x[i]*x[i-1];",
    );
    assert_holds(&solution, -1300.0 * 1301.0 * 1302.0 / 24.0);
    assert_eq!(boxes, 1);
}

#[test]
fn a_long_chain_of_nonlinear_equations_gets_its_solution() {
    let (solution, _) = settle(
        "param n := 1300; var x {0..n} >= 0, <= 5 := 1; maximize last: x[n];
         s.t. start: x[0] = 3; s.t. step {i in 1..n}: x[i] + 0.001*x[i]^3 = x[i-1];",
    );
    let step = |before: f64| (0..60).fold(before, |x, _| before - 0.001 * x * x * x);
    assert_holds(&solution, (0..1300).fold(3.0, |x, _| step(x)));
}

#[test]
fn a_largest_cut_of_a_complete_graph_needs_few_boxes() {
    // Its sides have 10 and 11 nodes.
    let (solution, boxes) = settle(
        "var x {1..21} >= 0, <= 1;
         maximize cut: sum {i in 1..21, j in 1..i-1} (x[i] + x[j] - 2*x[i]*x[j]) - sum {i in 1..21} x[i]*(1 - x[i])/2;",
    );
    assert_holds(&solution, 110.0);
    assert!(boxes < 5000, "{boxes} boxes");
}

#[test]
fn planted_chains_and_quadratics_are_settled() {
    let chains = (0..10).map(generate::chain_model);
    let linear = chains.filter(|model| model.bounds[2] == [None, None]);
    for model in linear.chain((0..20).map(generate::quadratic_model)) {
        assert_eq!(judge(&model, &Answer::of(&settle(&model.ampl()).0), &[]), Ok(()));
    }
}

#[test]
fn rows_that_force_their_variables_leave_a_point_on_an_edge() {
    let (solution, _) = settle(
        "var x >= 0.1; var y >= 0.2; var z <= 0.3; var w;
         minimize f: w; s.t. tight: x + 2*y - z <= 0.2; s.t. edge: w^3 + w = 2 + sqrt(x - 0.1) + sqrt(0.3 - z);",
    );
    assert_holds(&solution, 1.0);
}

#[test]
fn a_norm_that_is_multiplied_out_is_still_convex() {
    let (solution, boxes) = settle(
        "var x {0..40}; minimize length: sum {i in 1..40}
            sqrt(1 + (x[i] - x[i-1])*(x[i] - 2*x[i-1]) + (x[i] - x[i-1])*x[i-1]);
         s.t. first: x[0] = 0; s.t. last: x[40] = 30;",
    );
    assert_holds(&solution, 50.0);
    assert_eq!(boxes, 1);
}
