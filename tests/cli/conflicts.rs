//! Why is it infeasible?

use fastrand::Rng;
use serde_json::json;

use crate::{DISK, Folder, assert_has, seeds, solved};

const CLASH: &str = "var x >= 0, <= 9;
var y >= 1.5, <= 9;
var z;
minimize f: x + z^2;
subject to loose: x + y + z <= 50;
subject to disk: x^2 + y^2 <= 4;
subject to line: x >= y;";

#[test]
fn the_conflict_is_named_with_its_lines() {
    let expected = json!({"constraints": ["disk", "line"], "bounds": ["y"], "sides": ["lower"], "objective": false, "minimal": true});
    assert_eq!(solved(CLASH, "")["conflict"], expected);
    let text = Folder::with(&[("m.mod", CLASH)]).run("run m.mod", 0).out;
    assert_has(&text, &["disk      line 6", "line      line 7", "y >= 1.5  line 2", "Without any one"]);
    assert!(solved(DISK, "")["conflict"].is_null());
}

#[test]
fn domains_integers_and_crossed_bounds_take_part() {
    let conflict = |model: &str| solved(model, "")["conflict"].take();
    let domain = conflict("var x <= -1; var y >= 0; minimize f: log(x) + y;");
    assert_eq!([&domain["objective"], &domain["bounds"]], [&json!(true), &json!(["x"])]);
    let parity = conflict("var n integer >= 0, <= 9; subject to odd: 2 * n = 3; subject to other: n <= 7;");
    assert_eq!([&parity["constraints"], &parity["bounds"]], [&json!(["odd"]), &json!([])]);
    assert_eq!(conflict("var x >= 2, <= 1; var y >= 0; subject to c: x + y <= 9;")["sides"], json!(["both"]));
}

#[test]
fn a_few_constraints_are_found_among_many() {
    let model = "var x {1..300} >= 0, <= 5; subject to step {i in 2..300}: x[i] >= x[i-1] + 0.01;
        subject to back: x[150] >= x[152];";
    let conflict = &solved(model, "")["conflict"];
    assert_eq!(conflict["constraints"], json!(["step[151]", "step[152]", "back"]));
    assert_eq!(conflict["minimal"], true);
}

#[test]
fn a_default_bound_does_not_stand_in_for_a_bound_that_is_left_out() {
    let model = "var x >= 0, <= 1000; var y >= 0, <= 1000; subject to a: x*y >= 40000; subject to b: x + y <= 300;";
    let conflict = &solved(model, "--default-bound 100")["conflict"];
    assert_eq!([&conflict["constraints"], &conflict["minimal"]], [&json!(["a", "b"]), &json!(false)]);
}

#[test]
fn a_set_is_minimal_only_by_proof() {
    // Without `far` the sum only touches its limit, at irrational points, so no point can be proven.
    let model = "var x >= 0, <= 3; subject to touch: sin(x) + cos(x) >= sqrt(2); subject to far: x^2 <= 0.25;";
    let conflict = &solved(model, "")["conflict"];
    assert_eq!([&conflict["constraints"], &conflict["minimal"]], [&json!(["touch", "far"]), &json!(false)]);
}

/// Integer points inside or outside disks near the origin. Any of these sets that has a point has one within 30.
#[test]
fn random_conflicts_agree_with_enumeration() {
    type Part = (String, Box<dyn Fn(i32, i32) -> bool>);
    let is_feasible = |parts: &[&Part]| (-30..=30).any(|x| (-30..=30).any(|y| parts.iter().all(|part| part.1(x, y))));
    let mut minimal = 0;
    for seed in 0..seeds() {
        let random = &mut Rng::with_seed(seed);
        let (least, most) = (random.i32(-5..2), random.i32(-1..6));
        let mut model = format!("var x integer >= {least}; var y integer <= {most};");
        let mut parts: Vec<Part> =
            vec![("x".into(), Box::new(move |x, _| x >= least)), ("y".into(), Box::new(move |_, y| y <= most))];
        for index in 0..6 {
            let (a, b, square, sign) = (random.i32(-4..5), random.i32(-4..5), random.i32(1..40), [1, -1][index % 2]);
            model += &format!("subject to c{index}: {sign} * ((x - {a})^2 + (y - {b})^2 - {square}) <= 0;");
            parts.push((
                format!("c{index}"),
                Box::new(move |x, y| sign * ((x - a).pow(2) + (y - b).pow(2) - square) <= 0),
            ));
        }
        let conflict = &solved(&model, "")["conflict"];
        assert_eq!(conflict.is_null(), is_feasible(&Vec::from_iter(&parts)), "{model}");
        let is_named = |name: &str| {
            ["constraints", "bounds"].iter().flat_map(|list| conflict[list].as_array()).flatten().any(|own| own == name)
        };
        let named: Vec<&Part> = parts.iter().filter(|part| is_named(&part.0)).collect();
        assert!(conflict.is_null() || !is_feasible(&named), "{model}\n{conflict}");
        if conflict["minimal"] == true {
            minimal += 1;
            assert!(
                (0..named.len()).all(|out| is_feasible(&[&named[..out], &named[out + 1..]].concat())),
                "{model}\n{conflict}"
            );
        }
    }
    assert!(minimal > 10);
}
