//! Objectives far below 1, where the gap of `eps` alone says nothing about the point.

use fjopt::{Options, Solution, Status};

use crate::known::solve;

#[track_caller]
fn assert_four_digits(solution: &Solution, name: &str, expected: f64) {
    let value = solution.value(name).unwrap().mid();
    assert!((value - expected).abs() < 2e-5 * expected.abs(), "{name} should be {expected}: {solution}");
}

#[test]
fn a_likelihood_is_maximized_at_its_peak() {
    for (heads, tails) in [(30, 70), (300, 700)] {
        let solution = solve(&format!("var p >= 0, <= 1; maximize l: p^{heads}*(1 - p)^{tails};"), Options::new());
        assert_eq!(solution.status(), Status::Optimal);
        assert_four_digits(&solution, "p", 0.3);
        assert!(solution.upper() - solution.lower() <= 1e-6 * solution.lower(), "{solution}");
    }
}

#[test]
fn a_fit_keeps_its_rate_in_any_unit_of_its_data() {
    for exponent in [0, -5, -10, -19] {
        let text = format!(
            "param t {{1..7}}; param y {{1..7}}; var a; var k;
             minimize error: sum {{i in 1..7}} (a*exp(-k*t[i]) - 1e{exponent}*y[i])^2;
             data; param: t y := 1 0 10.1  2 1 6.0  3 2 3.8  4 3 2.1  5 4 1.4  6 6 0.52  7 8 0.17;"
        );
        assert_four_digits(&solve(&text, Options::new()), "k", 0.504_317);
    }
}

#[test]
fn a_power_of_ten_on_the_objective_leaves_the_minimizer_alone() {
    let cases = [
        // The other local minimum is near the start, and is only a little higher.
        ("var x >= -2, <= 3 := 1;", "1 + (x^2 - 1)^2 + (x + 1)^2/1000", "", -1.0),
        ("var x >= -2, <= 3 := 1;", "(x^2 - 1)^2 + (x + 1)^2/1000", "", -1.0),
        ("var x; var y;", "x + 2*y", "s.t. ring: x^2 + y^2 = 5;", -1.0),
        ("var x >= 0.1, <= 9; var y >= 0.1, <= 9;", "-x^2*y", "s.t. card: x^2 + 4*x*y <= 12;", 2.0),
    ];
    for (variables, objective, constraints, expected) in cases {
        for exponent in [-300, -120, -30, -17, -9, -6, -2, 0, 3] {
            let text = format!("{variables} minimize f: 1e{exponent}*({objective}); {constraints}");
            let solution = solve(&text, Options::new());
            assert_eq!(solution.status(), Status::Optimal, "{text}");
            assert_four_digits(&solution, "x", expected);
        }
    }
}

#[test]
fn a_huge_factor_does_not_make_a_model_unbounded() {
    let solution = solve("var x; minimize f: 1e200*(x^2 - 4*x);", Options::new());
    assert!(solution.status() == Status::Optimal && solution.lower() <= -4e200, "{solution}");
    assert_four_digits(&solution, "x", 2.0);
}

#[test]
fn a_relative_gap_is_closed_beside_eps() {
    let wave = |size: &str| format!("var x >= 0, <= 9; minimize f: {size}*(2 + sin(3*x) + cos(7*x)/2);");
    let tiny = solve(&wave("1e-20"), Options::new().eps(0.5).relative_eps(1e-11));
    assert!(tiny.status() == Status::Optimal && tiny.upper() - tiny.lower() <= 1e-11 * tiny.lower(), "{tiny}");
    let large = solve(&wave("1000"), Options::new().relative_eps(0.5));
    assert!(large.status() == Status::Optimal && large.upper() - large.lower() <= 1e-6 * large.lower(), "{large}");
}

/// No time limit is set, so these searches have to end by themselves.
#[test]
fn an_optimum_of_zero_ends_the_search() {
    for objective in ["(x - 0.1)^2", "exp(x) - 1 - x", "x^2 - 0.2*x + 0.01", "abs(x)", "1e-40*(1 - cos(x - 0.1))", "0"]
    {
        let text = format!("var x >= -1, <= 2; minimize f: {objective};");
        let [plain, relative] =
            [Options::new(), Options::new().relative_eps(1e-6)].map(|options| solve(&text, options));
        // Around 0, only an enclosure without width closes a relative gap.
        let of_relative = if relative.lower() == relative.upper() { Status::Optimal } else { Status::Imprecise };
        for (solution, status) in [(plain, Status::Optimal), (relative, of_relative)] {
            let holds_zero = solution.lower() <= 0.0 && 0.0 <= solution.upper();
            assert!(solution.status() == status && holds_zero, "{objective}: {solution}");
        }
    }
}
