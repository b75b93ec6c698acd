//! What are all the solutions of my equations?

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{Folder, assert_has, seeds, solved};

const FOUR: &str = "var x; var y; subject to circle: x^2 + y^2 = 5; subject to hyperbola: x * y = 1;";

/// How many of the boxes hold this value of `x`, up to its rounding.
fn holding(report: &Value, x: f64) -> usize {
    let holds = |side: &Value| side[0].as_f64().unwrap() - 1e-14 <= x && x <= side[1].as_f64().unwrap() + 1e-14;
    report["minimizers"].as_array().unwrap().iter().filter(|own| holds(&own["x"])).count()
}

#[test]
fn each_regular_root_is_listed_once_and_proven() {
    for flag in ["--all-solutions", "--all-minimizers"] {
        let report = solved(FOUR, flag);
        assert_eq!([&report["exists"], &report["unique"]], [&json!([true, true, true, true]); 2]);
        for (sum, difference) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            assert_eq!(holding(&report, (sum * 7f64.sqrt() + difference * 3f64.sqrt()) / 2.0), 1, "{report}");
        }
    }
    let text = Folder::with(&[("m.mod", FOUR)]).run("run m.mod --all-solutions", 0).out;
    assert_has(&text, &["exactly 4 solutions", "solution 4", "2.188901059"]);
    assert!(!text.contains("minimizer"), "{text}");
}

#[test]
fn roots_on_a_split_on_a_bound_and_in_integers_count_once() {
    for (model, roots) in [
        ("var x >= -2, <= 2; subject to c: x^3 = x;", &[-1.0, 0.0, 1.0][..]),
        ("var x >= 0, <= 1; subject to c: x^3 = x;", &[0.0, 1.0]),
        ("var x; subject to c: x^3 = x; subject to d: x^3 <= 0.5;", &[-1.0, 0.0]),
        ("var x >= 0; var n integer >= 1, <= 3; subject to c: x^2 = n;", &[1.0, 2f64.sqrt(), 3f64.sqrt()]),
    ] {
        let report = solved(model, "--all-solutions");
        assert_eq!(report["unique"], json!(vec![true; roots.len()]), "{model}: {report}");
        assert!(roots.iter().all(|&root| holding(&report, root) == 1), "{model}: {report}");
    }
}

#[test]
fn close_roots_and_a_range_of_them_are_not_called_one() {
    for (model, roots) in [
        ("var x >= 0, <= 2; subject to c: (x - 1) * (x - 1.000000001) * exp(x) = 0;", [1.0, 1.000000001]),
        ("var x >= 0, <= 1; subject to c: x^2 <= 1e-8;", [0.0, 1e-4]),
        ("var x >= 0, <= 1e-4; var y; subject to c: x = y; subject to d: 2 * x = 2 * y;", [0.0, 1e-4]),
    ] {
        let report = Folder::with(&[("m.mod", model)]).run("run m.mod --json --all-solutions", 3).json();
        assert!(roots.iter().all(|&root| holding(&report, root) == 1), "{model}: {report}");
        assert!(report["unique"] != json!([true]) && report["status"] == "imprecise", "{model}: {report}");
        assert_has(report["reason"].as_str().unwrap(), &["their number is open"]);
    }
}

#[test]
fn thousands_of_roots_are_counted() {
    let model = "var x {1..11} >= -2, <= 2; subject to c {i in 1..11}: x[i]^2 + 0.01*x[i mod 11 + 1] = 1;";
    assert_eq!(solved(model, "--all-solutions")["unique"], json!(vec![true; 2048]));
}

#[test]
fn a_box_has_every_digit_of_its_integers() {
    let model = "var a integer; var b integer; var x; minimize f: ((a - b - 5)*(a - b - 7))^2 + (x - 1)^2;
        subject to c: 2*a - 3*b = -1234567890123;";
    let text = Folder::with(&[("m.mod", model)]).run("run m.mod --all-minimizers", 0).out;
    let unique = "proven to hold exactly one local minimizer\n  a  ";
    assert_has(&text, &[&format!("{unique}1234567890138\n"), &format!("{unique}1234567890144\n")]);
    // Binary64 has no box around one of these integers alone.
    let beyond = solved(&model.replace("1234567890123", "1234567890123456789012"), "--all-minimizers");
    assert_eq!(beyond["unique"], json!([false, false]));
}

/// Products of linear factors in `u = x + y` and `v = x - y`, whose roots are exact in binary64. Some are double or close.
#[test]
fn random_systems_lose_no_root_and_claim_none_falsely() {
    let mut proven = 0;
    for seed in 0..seeds() {
        let random = &mut Rng::with_seed(seed);
        let [us, vs]: [Vec<f64>; 2] = [(); 2].map(|()| {
            let count = random.usize(1..4);
            let nudge = |random: &mut Rng| if random.usize(..4) == 0 { 0.5f64.powi(random.i32(8..36)) } else { 0.0 };
            (0..count).map(|_| f64::from(random.i32(-4..5)) / 2.0 + nudge(random)).collect()
        });
        let product = |form: &str, roots: &[f64]| {
            Vec::from_iter(roots.iter().map(|root| format!("({form} - {root:.40})"))).join(" * ")
        };
        let (least, radius) = (f64::from(random.i32(-4..1)) / 2.0, f64::from(random.i32(1..9)));
        let model = format!(
            "var x >= {least}; var y; subject to u: {} * (2 + sin(y)) = 0; subject to v: {} = 0; subject to c: x^2 + y^2 <= {radius};",
            product("x + y", &us),
            product("x - y", &vs)
        );
        let mut roots: Vec<[f64; 2]> =
            us.iter().flat_map(|u| vs.iter().map(move |v| [(u + v) / 2.0, (u - v) / 2.0])).collect();
        roots.retain(|&[x, y]| x >= least && x * x + y * y <= radius);
        roots.sort_by(|a, b| a.partial_cmp(b).unwrap());
        roots.dedup();
        let output =
            Folder::with(&[("m.mod", &model)]).command("run m.mod --all-solutions --json --time-limit 0.1").output();
        let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        let boxes = report["minimizers"].as_array().cloned().unwrap_or_default();
        let has = |side: &Value, at: f64| {
            side[0].as_f64().is_none_or(|end| end <= at) && side[1].as_f64().is_none_or(|end| at <= end)
        };
        let holds = |own: &Value, &[x, y]: &[f64; 2]| has(&own["x"], x) && has(&own["y"], y);
        let is_complete = roots.iter().all(|root| boxes.iter().any(|own| holds(own, root)));
        assert!(is_complete || (report["status"] == "limit" && boxes.is_empty()), "{model}\n{report}");
        for (index, own) in boxes.iter().enumerate() {
            let count = roots.iter().filter(|root| holds(own, root)).count();
            assert!(count >= 1 || report["exists"][index] == false, "{model}\n{report}");
            assert!(count == 1 || report["unique"][index] == false, "{model}\n{report}");
            proven += usize::from(report["unique"][index] == true);
        }
    }
    assert!(proven > 0);
}
