//! Models whose answers are known exactly.

use std::time::Duration;

use fjopt::{Engine, Language, Method, Model, ModelBuilder, Options, Solution, Status};

use crate::METHODS;
use crate::judge::Answer;
use crate::random::exact::{Rational, Span, power};

pub fn solve(text: &str, options: Options) -> Solution {
    Model::parse(text, Language::Ampl).unwrap().solve(&options.threads(1))
}

/// The numbers that a decimal can stand for. One that ends in `...` is rounded.
fn decimal(text: &str) -> Span {
    let digits = text.trim_end_matches("...");
    let unit = power(10, -(digits.split_once('.').map_or(0, |(_, places)| places.len()) as isize));
    let value = Rational::from(digits.replace('.', "").parse::<i128>().unwrap()) * &unit;
    if digits == text { Span::point(value) } else { Span { lo: &value - &unit, hi: value + unit } }
}

/// Each file in `tests/traps` states its answer in a comment.
#[test]
fn every_method_and_engine_encloses_the_answer_of_every_trap() {
    let mut count = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/traps")).unwrap() {
        let path = entry.unwrap().path();
        let (model, text) = (Model::load(&path).unwrap(), std::fs::read_to_string(&path).unwrap());
        let expected = text.lines().find_map(|line| line.split_once("Answer: ")).unwrap().1;
        for (method, engine) in
            METHODS.into_iter().flat_map(|method| [(method, Engine::Interpreter), (method, Engine::Jit)])
        {
            let limit = Duration::from_millis(if method == Method::Auto { 500 } else { 100 });
            let answer =
                Answer::of(&model.solve(&Options::new().method(method).engine(engine).threads(1).time_limit(limit)));
            let is_right = match expected {
                "infeasible" => answer.point.is_none() && answer.upper == f64::INFINITY,
                "unbounded below" => answer.lower == f64::NEG_INFINITY,
                _ => decimal(expected).meets(answer.lower, answer.upper),
            };
            assert!(
                is_right && answer.is_consistent(),
                "{path:?} by {method:?} and {engine:?} is {expected}: {answer:?}"
            );
        }
        count += 1;
    }
    assert!(count >= 45);
}

#[track_caller]
fn assert_unique_minimizers(text: &str, expected: &[[f64; 2]]) {
    let solution = solve(text, Options::new().all_minimizers(true));
    assert_eq!(solution.status(), Status::Optimal);
    let boxes: Vec<_> = solution.minimizers().unwrap().collect();
    assert_eq!(boxes.len(), expected.len());
    for point in expected {
        let is_around = |sides: &&[fjopt::Interval]| {
            sides
                .iter()
                .zip(point)
                .all(|(side, &x)| side.lo() <= x + 1e-14 && x - 1e-14 <= side.hi() && side.hi() - side.lo() < 1e-3)
        };
        assert!(boxes.iter().any(is_around), "{point:?} is in none of {boxes:?}");
    }
    assert_eq!(unique_marks(&solution), vec![true; expected.len()]);
}

fn unique_marks(solution: &Solution) -> Vec<bool> {
    let report: serde_json::Value = serde_json::from_str(&solution.to_json()).unwrap();
    report["unique"].as_array().unwrap().iter().map(|mark| mark.as_bool().unwrap()).collect()
}

const HIMMELBLAU: &str = "var x >= -5, <= 5; var y >= -5, <= 5; minimize f: (x^2 + y - 11)^2 + (x + y^2 - 7)^2;";

#[test]
fn himmelblau_has_four_unique_minimizers() {
    let others = [
        [-2.805_118_086_952_745, 3.131_312_518_250_573],
        [-3.779_310_253_377_747, -3.283_185_991_286_169],
        [3.584_428_340_330_492, -1.848_126_526_964_404],
    ];
    assert_unique_minimizers(HIMMELBLAU, &[[3.0, 2.0], others[0], others[1], others[2]]);
}

#[test]
fn simionescu_has_two_unique_minimizers() {
    let x = 1.2 / 2.0_f64.sqrt();
    assert_unique_minimizers(include_str!("../../models/paper/simionescu.mod"), &[[x, -x], [-x, x]]);
}

#[test]
fn a_box_with_two_minimizers_is_not_marked_unique() {
    let solution = solve("var x >= -1, <= 1; minimize f: 1e20*(x^2 - 1e-14)^2;", Options::new().all_minimizers(true));
    let holds_both = |sides: &[fjopt::Interval]| sides[0].contains(-1e-7) && sides[0].contains(1e-7);
    assert_eq!(solution.minimizers().unwrap().map(holds_both).collect::<Vec<_>>(), [true]);
    assert_eq!(unique_marks(&solution), [false]);
}

#[test]
fn a_box_is_unique_as_printed() {
    // The minimizers are 1 + 2e-10 and 1 + 9e-10. Only the first is global, and ten digits cannot part them.
    let text = "var x >= 1, <= 2; var u = 1e10*(x - 1); minimize f: ((u - 2)*(u - 9))^2 + (u - 2)^2;";
    let solution = solve(text, Options::new().all_minimizers(true));
    assert!(solution.to_string().contains("box 1\n  x  [1, 1.000000001]"), "{solution}");
    assert_eq!(unique_marks(&solution), [false]);
}

#[test]
fn the_lower_bound_is_the_proven_one_and_not_the_cutoff() {
    for (text, optimum) in [
        ("var x >= 0; var y >= 0; minimize f: 3*x + 2*y; s.t. a: x + y >= 4; s.t. b: x - y >= 1;", 10.5),
        ("var x >= -5, <= 5; var y >= -5, <= 5; minimize f: x^2 + x*y + y^2 - 3*x + exp(y + 1) - y;", -1.0),
    ] {
        let solution = solve(text, Options::new().eps(1e-2));
        assert!(optimum - 1e-6 < solution.lower() && solution.lower() <= optimum, "{solution}");
    }
}

#[test]
fn a_cutoff_below_the_optimum_excludes_boxes_that_have_no_good_bound() {
    for (text, optimum) in [
        ("var x >= 0, <= 1; var y >= 0, <= 1; minimize f: (2*x + y)/(x + y);", 1.0),
        ("var x >= -1, <= 1; var y >= -1, <= 1; minimize f: atan2(y, x);", -std::f64::consts::PI),
    ] {
        let solution = solve(text, Options::new());
        assert!(solution.status() == Status::Optimal && solution.lower() <= optimum, "{solution}");
    }
}

#[test]
fn a_memory_limit_ends_the_search_with_a_valid_enclosure() {
    let sphere = "var x {1..4} >= -2, <= 2; minimize f: 1 + (sum {i in 1..4} x[i]^2 - 1)^2;";
    for method in [Method::Auto, Method::LagNfj] {
        let solution = solve(sphere, Options::new().method(method).all_minimizers(true).memory_limit(100_000));
        assert_eq!(solution.status(), Status::Limit);
        assert!(solution.reason().unwrap().contains("memory"), "{solution}");
        assert!(solution.lower() <= 1.0 && 1.0 <= solution.upper() && solution.lower() > 0.0, "{solution}");
    }
}

#[test]
fn one_thread_repeats_exactly_with_any_engine() {
    for (text, method) in [
        (include_str!("../../models/paper/ex7_2_4.mod"), Method::Auto),
        (include_str!("../../models/paper/ex3_1_4.mod"), Method::TayNfj),
        (HIMMELBLAU, Method::LagNfj),
    ] {
        let [first, second, third] = [Engine::Interpreter, Engine::Auto, Engine::Jit].map(|engine| {
            let solution = solve(text, Options::new().method(method).engine(engine));
            let report: serde_json::Value = serde_json::from_str(&solution.to_json()).unwrap();
            format!("{:?} after {} boxes", Answer::of(&solution), report["stats"]["iterations"].as_u64().unwrap())
        });
        assert_eq!([&first, &first], [&second, &third]);
    }
}

#[test]
fn a_box_that_the_width_rule_sets_aside_keeps_the_gap_open() {
    let solution = solve("var x >= -1, <= 1; minimize f: 1e9*abs(x - 0.3);", Options::new().method(Method::Ibbwo));
    assert_eq!((solution.status(), solution.lower()), (Status::Imprecise, 0.0));
}

#[test]
fn a_default_bound_is_reported() {
    let text = "var x; minimize f: (x - 100)^2;";
    let (free, boxed) = (solve(text, Options::new()), solve(text, Options::new().default_bound(10.0)));
    assert!(free.lower() <= 0.0 && free.upper() < 1e-5 && !free.to_string().contains("default"), "{free}");
    assert!(boxed.lower() <= 8100.0 && 8100.0 <= boxed.upper() && boxed.to_string().contains("default"), "{boxed}");
}

#[test]
fn an_exponent_with_a_variable_needs_a_positive_base_even_if_the_variable_cancels() {
    for exponent in ["y - y + 3", "3*y/y", "0*y + 3", "if y > 1.5 then 3 else 3"] {
        let text = format!("var x >= -2, <= 1; var y >= 1, <= 2; minimize f: x^({exponent});");
        let solution = solve(&text, Options::new());
        assert!(solution.lower() <= 0.0 && 0.0 <= solution.upper(), "{exponent}: {solution}");
    }
}

#[test]
fn the_builder_refuses_an_exponent_that_may_be_an_integer() {
    let builder = ModelBuilder::new();
    let (x, root) = (builder.variable("x", -2.0, 1.0), builder.constant(2.0).sqrt());
    assert!(builder.maximize(x.pow(root)).is_ok());
    assert!(builder.maximize(x.pow(root * root)).unwrap_err().to_string().contains("exponent"));
}

#[test]
fn an_exponent_that_cannot_be_decided_is_refused_only_where_the_base_may_be_negative() {
    // x to the power of 3 if log(exp(1)) <= 1, and else of 5.
    let file = |lower: i32| {
        let header = "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
        format!("{header}O0 0\no5\nv0\no35\no23\no43\no44\nn1\nn1\nn3\nn5\nb\n0 {lower} 2\n")
    };
    assert!(Model::parse(file(-2), Language::Nl).unwrap_err().to_string().contains("cannot be decided"));
    assert!(Model::parse(file(1), Language::Nl).unwrap().warnings().is_empty());
}

#[test]
fn a_variable_exponent_that_cuts_off_negative_bases_gets_a_warning() {
    let model = Model::parse("var x >= -2, <= 1; var n >= 3, <= 3; minimize f: x^n;", Language::Ampl).unwrap();
    assert!(model.warnings().to_string().contains("base is negative"));
}

#[test]
fn a_relative_gap_that_was_asked_for_is_reached_or_the_status_says_so() {
    let remainder = "var x in [-0.1, 0.1];
        maximize f: exp(x) - (1 + x + x^2/2 + x^3/6 + x^4/24 + x^5/120 + x^6/720 + x^7/5040);";
    let solution = solve(remainder, Options::new().relative_eps(1e-2));
    let (lower, upper) = (solution.lower(), solution.upper());
    assert!(solution.status() == Status::Optimal && upper - lower <= 1e-2 * lower, "{solution}");
    assert!(lower <= 2.507_994_149e-13 && 2.507_994_149e-13 <= upper, "{solution}");

    let at_zero = solve("var x in [1, 2]; minimize f: (x^2 - 2)^2;", Options::new().relative_eps(1e-2));
    assert!(at_zero.status() == Status::Imprecise && at_zero.reason().unwrap().contains("holds 0"), "{at_zero}");
}
