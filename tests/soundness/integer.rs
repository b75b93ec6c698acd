//! Models with integer variables whose answers are known exactly.

use fjopt::{Language, Model, ModelBuilder, Options, Solution, Status};

use crate::METHODS;
use crate::known::solve;

#[track_caller]
fn assert_optimum(solution: &Solution, optimum: f64) {
    let is_enclosed = solution.lower() <= optimum && optimum <= solution.upper();
    assert!(solution.status() == Status::Optimal && is_enclosed, "it should be {optimum}: {solution}");
}

#[track_caller]
fn assert_by_every_method(text: &str, optimum: f64) {
    METHODS.into_iter().for_each(|method| assert_optimum(&solve(text, Options::new().method(method)), optimum));
}

#[test]
fn no_derivative_vanishes_at_an_integer_minimizer() {
    assert_by_every_method("var n integer, >= -9, <= 9; minimize f: (n - 2.25)^2;", 0.0625);
    assert_by_every_method("var n integer, >= -9, <= 9; minimize f: n; s.t. c: n^3 >= 2;", 2.0);
    assert_by_every_method("var n integer, >= -9, <= 9; minimize f: -n^2; s.t. c: n^2 <= 20;", -16.0);
    let mixed = "var x >= -3, <= 3; var n integer, >= -3, <= 3; minimize f: x + n; s.t. c: x^2 + n^2 <= 3.25;";
    assert_optimum(&solve(mixed, Options::new()), -2.5);
}

#[test]
fn presolve_moves_no_integer_by_a_fraction() {
    for (text, optimum) in [
        // A definition, a row that binds, a variable that makes up for another, a period, and a quotient.
        ("var n integer; var x >= 0.25; minimize f: x; s.t. c: n = 2*x;", 0.5),
        ("var n integer; var x >= 0.25, <= 0.75; minimize f: n - x; s.t. c: n >= x;", 0.25),
        ("var n integer; var x >= 0, <= 0.75; minimize f: (n + x - 0.5)^2;", 0.0),
        ("var n integer, >= 0, <= 30; maximize f: floor(100*cos(n)) + min(n, 1);", 100.0),
        ("var n integer, >= 0; var x >= 1, <= 1.5; minimize f: x; s.t. c: n*x = 2.5;", 1.25),
        ("var n integer, >= 0.5; var x; minimize f: x^2;", 0.0),
    ] {
        let solution = solve(text, Options::new());
        assert_optimum(&solution, optimum);
        let n = solution.value("n").unwrap();
        assert!(n.lo() == n.hi() && n.lo() == n.lo().floor(), "{solution}");
    }
}

#[test]
fn an_integer_point_is_decided_exactly() {
    let (pair, options) = ("var a integer, >= 1, <= 9; var b integer, >= 1, <= 9;", Options::new());
    for (rest, optimum) in [
        ("maximize f: a + b; s.t. c: 0.1*a + 0.2*b <= 0.3;", 2.0),
        ("minimize f: a + b; s.t. c: 1/a + 1/b <= 2/3;", 6.0),
        ("minimize f: a + b; s.t. c: 2^a >= 8; s.t. d: 10^b = 1000;", 6.0),
        ("minimize f: b + (if 0.1*a < 0.3 then 5 - a else 10 + a);", 4.0),
        ("minimize f: a + b; s.t. c: 1/a + 1/b <= 2/3 - 1e-30;", 7.0),
    ] {
        assert_optimum(&solve(&format!("{pair} {rest}"), options.clone()), optimum);
    }
}

#[test]
fn an_integer_exponent_allows_any_base() {
    for (text, optimum) in [
        ("var n integer, >= 0, <= 5; minimize f: (-1)^n*n;", -5.0),
        ("var n integer, >= 0, <= 5; minimize f: (-2)^(2*n - 3) - n;", -133.0),
        ("var n integer, >= 1, <= 3; var x >= -2, <= 1; minimize f: x^n;", -8.0),
        ("var n integer, >= 1, <= 3; var x >= -2, <= 1; maximize f: x^n;", 4.0),
        ("var x integer, >= 0, <= 3; var n integer, >= 0, <= 3; minimize f: x^n + x + 5*n;", 1.0),
        ("var n integer, >= -2, <= 3; minimize f: 0^n + 5*n;", 1.0),
        ("var n integer, >= -2, <= 3; minimize f: if n < 0 then 3 else 0^n + n^2;", 1.0),
        // This exponent is not written as an integer.
        ("var n integer, >= 1, <= 3; var x >= -2, <= 1; minimize f: x^(n/1);", 0.0),
    ] {
        assert_optimum(&solve(text, Options::new()), optimum);
    }
}

#[test]
fn a_relaxation_with_points_can_have_no_integer_one() {
    for text in [
        "var n integer, >= 0.2, <= 0.8;",
        "var a integer; var b integer; s.t. c: 4*a - 6*b = 1;",
        "var a integer; var b integer; s.t. c: a^2 + b^2 = 21;",
        "var a integer; var b integer; var c integer; s.t. even: a = 2*b; s.t. odd: a = 2*c + 1;",
    ] {
        let solution = solve(text, Options::new());
        assert!(solution.status() == Status::Infeasible && !solution.to_string().contains("FRAGILE"), "{solution}");
    }
}

#[test]
fn rounded_data_are_noticed_behind_a_switch() {
    let text = "var on binary; var feed >= 0, <= 100; var part {1..3} >= 0; minimize f: 7*on + (feed - 50)^2;
                s.t. share {i in 1..3}: part[i] = 0.3333333333*feed; s.t. total: sum {i in 1..3} part[i] = feed;
                s.t. gate: feed <= 100*on; s.t. need: feed >= 10;";
    let solution = solve(text, Options::new());
    assert!(solution.status() == Status::Infeasible && solution.to_string().contains("FRAGILE"), "{solution}");
    assert_optimum(&solve(text, Options::new().tolerance(1e-7)), 7.0);
}

#[test]
fn integers_beyond_binary64_are_reported_exactly() {
    let text = "var n integer; var k integer, >= 1, <= 5; minimize f: k; s.t. c: n = 1e30*k + 1;";
    let (solution, n) = (solve(text, Options::new()), format!("1{}1", "0".repeat(29)));
    assert!(solution.to_string().contains(&format!("n  {n}\n")), "{solution}");
    assert!(solution.to_json().contains(&format!(r#""point":{{"n":[{n},{n}],"k":[1,1]}}"#)), "{}", solution.to_json());
    // No binary64 number is this integer, and its neighbours miss the row.
    let between = solve("var n integer; minimize f: 1; s.t. c: (n - 2^53 - 1)^2 <= 0.5;", Options::new());
    assert_ne!(between.status(), Status::Infeasible);
}

#[test]
fn an_integral_objective_closes_the_gap_entirely() {
    let text = "var n {1..3} integer, >= 0, <= 9; minimize f: 0.5*n[1] + n[2] + 1.5*n[3] + 0.25;
                s.t. c: sqrt(n[1]) + sqrt(2*n[2]) + sqrt(3*n[3] + 1) >= 5.5;";
    let solution = solve(text, Options::new());
    assert!(solution.status() == Status::Optimal && solution.lower() == solution.upper(), "{solution}");
    let cancelling = "var n integer, >= 1e7, <= 1e7 + 1; minimize f: 1000000005*(n - 1e7) - 5;";
    assert_optimum(&solve(cancelling, Options::new()), -5.0);
}

#[test]
fn all_integer_minimizers_are_listed() {
    let text = "var n integer; var x; minimize f: (n - 0.5)^2 + (x - n)^2;";
    let solution = solve(text, Options::new().all_minimizers(true));
    let integers: Vec<_> = solution.minimizers().unwrap().map(|sides| [sides[0].lo(), sides[0].hi()]).collect();
    assert_eq!(integers, [[0.0; 2], [1.0; 2]]);
}

#[test]
fn the_builder_has_integers() {
    let builder = ModelBuilder::new();
    let (n, on) = (builder.integer("n", 0.0, f64::INFINITY), builder.binary("on"));
    builder.subject_to("gate", (n - 1e9 * on).at_most(0.0));
    builder.subject_to("need", n.pow(2.0).at_least(2.0));
    assert_optimum(&builder.minimize(n + 10.0 * on).unwrap().solve(&Options::new()), 12.0);
}

#[test]
fn the_examples_and_the_traps_are_solved() {
    let optimum = |text: &str| Model::parse(text, Language::Ampl).unwrap().solve(&Options::new().threads(1));
    assert_optimum(&optimum(include_str!("../../models/examples/gearbox.mod")), 10741.25);
    let plants = optimum(include_str!("../../models/examples/plants.mod"));
    assert!(plants.status() == Status::Optimal && (plants.lower() - 234.2257).abs() < 1e-3, "{plants}");
    // By the recursion of Wagner and Whitin.
    assert_optimum(&optimum(include_str!("../../models/examples/lot_sizes.mod")), 4017.4);
    assert_optimum(&optimum(include_str!("../traps/trickle_through_big_m.mod")), 43.0);
    assert_optimum(&optimum(include_str!("../traps/integer_equations_without_bounds.mod")), 277.0);
    assert_eq!(optimum(include_str!("../traps/unbounded_along_integers.mod")).status(), Status::Unbounded);
}
