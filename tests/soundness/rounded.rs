//! Models whose data are consistent only up to rounding.

use fjopt::{Language, Model, Options, Solution, Status};
use serde_json::{Value, json};

use crate::known::solve;

fn report(solution: &Solution) -> Value {
    serde_json::from_str(&solution.to_json()).unwrap()
}

fn split(share: &str) -> String {
    format!(
        "var feed >= 0, <= 100; var part {{1..3}} >= 0; minimize f: (feed - 50)^2;
         s.t. share {{i in 1..3}}: part[i] = {share}*feed;
         s.t. total: sum {{i in 1..3}} part[i] = feed;
         s.t. pipe: part[1] <= 90;"
    )
}

fn transport(second_supply: &str, [supply, demand]: [&str; 2]) -> String {
    format!(
        "var x {{1..2, 1..2}} >= 0; minimize f: x[1,1] + 2*x[1,2] + 3*x[2,1] + x[2,2];
         s.t. first: x[1,1] + x[1,2] {supply} 0.1; s.t. second: x[2,1] + x[2,2] {supply} {second_supply};
         s.t. need {{j in 1..2}}: x[1,j] + x[2,j] {demand} 0.15;"
    )
}

/// The warning has to name these constraints, and the tolerance that it suggests has to give the meant optimum.
#[track_caller]
fn assert_fragile(text: &str, exact: Status, names: &[&str], meant: f64) {
    let solution = solve(text, Options::new());
    let fragile = &report(&solution)["fragile"];
    assert_eq!((solution.status(), &fragile["constraints"]), (exact, &json!(names)), "{solution}");
    assert!((fragile["objective"].as_f64().unwrap() - meant).abs() < 1e-5, "{solution}");

    let words = solution.to_string();
    let suggested = words.split_once("--tolerance ").unwrap().1.lines().next().unwrap().parse().unwrap();
    let loosened = solve(text, Options::new().tolerance(suggested));
    assert!(loosened.status() == Status::Optimal && (loosened.upper() - meant).abs() < 1e-5, "{loosened}");
    assert!(loosened.to_string().contains("may be missed by the tolerance"), "{loosened}");
    assert_eq!((&report(&loosened)["tolerance"], &report(&loosened)["fragile"]), (&json!(suggested), &Value::Null));
}

#[test]
fn typed_thirds_are_fragile() {
    for third in ["0.3333333333", "0.333333333333", "0.3333333333333333", "0.33333333333333337"] {
        assert_fragile(&split(third), Status::Optimal, &["share[1]", "share[2]", "share[3]", "total"], 0.0);
        let merged = format!("var x >= 0, <= 100; minimize f: (x - 50)^2; s.t. all: 3*{third}*x = x;");
        assert_fragile(&merged, Status::Optimal, &["all"], 0.0);
    }
}

#[test]
fn a_balance_that_is_off_by_rounding_is_fragile() {
    for (supply, signs) in [("0.19999999999999998", ["=", "="]), ("0.1999999999999", ["<=", ">="])] {
        let names = ["first", "second", "need[1]", "need[2]"];
        assert_fragile(&transport(supply, signs), Status::Infeasible, &names, 0.4);
    }
}

#[test]
fn fragility_is_found_far_from_the_start_and_beside_a_tiny_equation() {
    let far = "var f >= 0, <= 1e4; var a >= 0; var b >= 0; maximize gain: f^2/1000 - f;
               s.t. one: a = 0.3333333333333333*f; s.t. two: b = 0.6666666666666666*f; s.t. all: a + b = f;";
    assert!(report(&solve(far, Options::new()))["fragile"]["objective"].as_f64().unwrap() > 89_999.0);
    let tiny = "var a; var h >= 0, <= 1; var oh >= 0, <= 1; minimize f: 1e7*(h + oh);
                s.t. third: a = 0.3333333333333333; s.t. whole: 3*a = 1; s.t. water: h*oh = 1e-14;";
    assert_eq!(report(&solve(tiny, Options::new()))["fragile"]["constraints"], json!(["third", "whole"]));
}

#[test]
fn sturdy_models_get_no_warning() {
    for (text, status) in [
        (split("(1/3)"), Status::Optimal),
        (split("0.333"), Status::Optimal),
        (transport("0.2", ["=", "="]), Status::Optimal),
        (transport("0.199999", ["=", "="]), Status::Infeasible),
        (transport("0.199999", ["<=", ">="]), Status::Infeasible),
        ("var x >= 0, <= 1e6; s.t. a: x >= 1000.000001; s.t. b: x <= 1000;".to_owned(), Status::Infeasible),
        ("var x; s.t. a: x >= 2e-20; s.t. b: x <= 1e-20;".to_owned(), Status::Infeasible),
        ("var x; var y; minimize f: y; s.t. a: x^2 + y^2 <= 1; s.t. b: x >= 1;".to_owned(), Status::Optimal),
        ("var x >= -5, <= 5; minimize f: x; s.t. a: exp(-50*x^2) <= 0;".to_owned(), Status::Infeasible),
        ("var x >= 0, <= 3.4; minimize f: x; s.t. a: tanh(5*x) >= 1;".to_owned(), Status::Infeasible),
        (include_str!("../traps/barely_infeasible.mod").to_owned(), Status::Infeasible),
    ] {
        let solution = solve(&text, Options::new());
        assert_eq!((solution.status(), &report(&solution)["fragile"]), (status, &Value::Null), "{text}\n{solution}");
        assert!(!solution.to_string().contains("tolerance"), "{solution}");
    }
}

/// Each of eight stages may have up to six units, and gains by each. `largest` stands for the logarithm of 6.
fn stages(largest: &str) -> String {
    format!(
        "param logarithm {{1..6}}; var pick {{1..8, 1..6}} binary; var size {{1..8}} >= 0, <= {largest};
         minimize f: sum {{j in 1..8}} (10 + j)*exp(-size[j]);
         s.t. one {{j in 1..8}}: sum {{k in 1..6}} pick[j,k] = 1;
         s.t. units {{j in 1..8}}: size[j] = sum {{k in 1..6}} logarithm[k]*pick[j,k];
         data; param logarithm := 1 0 2 0.693147180559945 3 1.09861228866811 4 1.38629436111989 5 1.6094379124341
             6 1.79175946922806;"
    )
}

#[test]
fn the_search_notices_an_integer_that_rounding_shuts_out() {
    let solution = solve(&stages("1.791759469228055"), Options::new());
    let fragile = &report(&solution)["fragile"];
    assert!(solution.status() == Status::Optimal && solution.lower() > 23.19, "{solution}");
    assert!((fragile["objective"].as_f64().unwrap() - 116.0 / 6.0).abs() < 1e-4, "{solution}");
    let loosened =
        solve(&stages("1.791759469228055"), Options::new().tolerance(fragile["tolerance"].as_f64().unwrap()));
    assert!((loosened.upper() - 116.0 / 6.0).abs() < 1e-4, "{loosened}");
}

#[test]
fn a_narrow_discard_that_costs_nothing_gets_no_warning() {
    let useless = stages("1.791759469228055").replace("exp(-size[j])", "(size[j] - 1)^2");
    for text in [useless, stages("1.7917594692281"), stages("1.7917")] {
        let solution = solve(&text, Options::new());
        assert!(solution.status() == Status::Optimal && !solution.to_string().contains("FRAGILE"), "{solution}");
    }
}

/// Thirds that are typed to ten or more digits have to make up a whole. Enumeration gives the optimum that is meant.
#[test]
fn an_integer_model_without_a_warning_has_the_optimum_that_is_meant() {
    let mut warned = 0;
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let items: Vec<[i32; 2]> = (0..7).map(|_| [random.i32(1..7), random.i32(1..30)]).collect();
        let (whole, digits, is_equation) = (random.i32(2..5), random.usize(10..16), random.bool());
        let sum =
            |choice: u32, part: usize| (0..7).filter(|i| choice >> i & 1 == 1).map(|i| items[i][part]).sum::<i32>();
        let fits = |&choice: &u32| sum(choice, 0) == 3 * whole || (!is_equation && sum(choice, 0) < 3 * whole);
        let Some(meant) = (0..128).filter(fits).map(|choice| sum(choice, 1)).max() else { continue };
        let form = |weight: &dyn Fn(&[i32; 2]) -> String| {
            Vec::from_iter(items.iter().enumerate().map(|(i, item)| format!("{}*x[{i}]", weight(item)))).join(" + ")
        };
        let text = format!(
            "var x {{0..6}} binary; var rest >= 0, <= {}; maximize f: {}; s.t. c: {} + rest^2 + rest = {whole};",
            if is_equation { 0 } else { 9 },
            form(&|item| item[1].to_string()),
            form(&|item| format!("{:.digits$}", f64::from(item[0]) / 3.0)),
        );
        let solution = solve(&text, Options::new());
        let warning = report(&solution)["fragile"]["objective"].as_f64();
        assert!(
            (warning.unwrap_or(solution.lower()) - f64::from(meant)).abs() < 1e-3,
            "{meant} for {text}\n{solution}"
        );
        warned += usize::from(warning.is_some());
    }
    assert!(warned > 20, "{warned}");
}

#[test]
fn a_tolerance_leaves_the_bounds_of_an_objective_variable() {
    let text =
        "Variable x; Positive Variable z; Equation def; def.. z =E= x; Model m /all/; Solve m using NLP minimizing z;";
    let solution = Model::parse(text, Language::Gams).unwrap().solve(&Options::new().tolerance(0.01));
    assert_eq!((solution.status(), solution.lower()), (Status::Optimal, 0.0), "{solution}");
}

#[test]
fn a_tolerance_is_an_exact_decimal_on_constraints_alone() {
    let optimum = |text: &str| solve(text, Options::new().tolerance(0.1));
    let loosened = optimum("var x >= 1; var y; minimize f: x + y; s.t. c: y = 2;");
    assert!(loosened.lower() <= 2.9 && 2.9 <= loosened.upper() && loosened.upper() < 2.900_01, "{loosened}");
    // The binary64 number 0.1 is above a tenth, and would make the second one feasible.
    assert_eq!(optimum("var x <= 0; s.t. c: x >= 0.1;").status(), Status::Optimal);
    assert_eq!(optimum("var x <= 0; s.t. c: x >= 0.100000000000000001;").status(), Status::Infeasible);
    assert_eq!(report(&solve("var x;", Options::new().tolerance(0.0)))["tolerance"], Value::Null);
}
