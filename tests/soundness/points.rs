//! The point that a run reports: that there is one, and that its box is of rounding size.

use std::time::Duration;

use fjopt::{Options, Solution, Status};

use crate::known::solve;

fn width(solution: &Solution) -> f64 {
    solution.point().unwrap().iter().map(|side| (side.hi() - side.lo()) / side.hi().abs().max(1.0)).fold(0.0, f64::max)
}

/// The second differences have a condition number of about 1e5.
#[test]
fn an_ill_conditioned_system_gets_a_box_of_rounding_size() {
    for source in ["u[i]^3", "exp(u[i])", "sin(u[i]) + log(3 + u[i])"] {
        let text = format!(
            "var u {{0..400}} >= -2, <= 2; subject to left: u[0] = 0; subject to right: u[400] = 0.7;
             subject to bend {{i in 1..399}}: u[i-1] - 2*u[i] + u[i+1] = ({source})/160000;"
        );
        let solution = solve(&text, Options::new());
        assert!(width(&solution) < 1e-14, "{source}: {}", width(&solution));
    }
}

#[test]
fn a_simple_root_far_below_the_width_of_the_box_is_proven() {
    for (exponent, root) in [(120, 4.796_138_469_765_65e-23), (300, 3.929_961_8e-62)] {
        let text = format!("var x >= -1, <= 2; maximize f: x; subject to c: x^2/(1 - x) = 3e7*exp(-{exponent});");
        let solution = solve(&text, Options::new());
        assert!(solution.status() == Status::Optimal && (solution.lower() / root - 1.0).abs() < 1e-4, "{solution}");
    }
}

#[test]
fn one_equation_is_not_called_redundant() {
    let solution = solve("var x >= 0, <= 3; minimize f: x; subject to c: sin(x) + cos(x) = sqrt(2);", Options::new());
    assert!(solution.point().is_none() && !solution.to_string().contains("redundant"), "{solution}");
}

#[test]
fn a_large_knapsack_gets_a_good_point_from_its_first_box() {
    let text = "var x {1..3000} binary; maximize f: sum {i in 1..3000} (10 + (i*7919) mod 991)*x[i];
        subject to cap: sum {i in 1..3000} (10 + (i*104729) mod 983)*x[i] <= 600001;";
    let solution = solve(text, Options::new().eps(1e-2).time_limit(Duration::from_secs(600)));
    let report: serde_json::Value = serde_json::from_str(&solution.to_json()).unwrap();
    assert!(solution.status() == Status::Optimal && report["stats"]["iterations"] == 1, "{solution}");
}
