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
fn trials_cost_only_what_their_parts_do() {
    let model = "var x {1..10000} >= 0, <= 10; minimize f: sum {i in 1..10000} x[i]^2;
        subject to step {i in 2..10000}: x[i] - x[i-1] <= 1; subject to a: x[5000] <= 1; subject to b: x[5002] >= 4;";
    assert_eq!(solved(model, "")["conflict"]["constraints"], json!(["step[5001]", "step[5002]", "a", "b"]));
}

#[test]
fn a_default_bound_does_not_stand_in_for_a_bound_that_is_left_out() {
    let model = "var x >= 0, <= 1000; var y >= 0, <= 1000; subject to a: x*y >= 40000; subject to b: x + y <= 300;";
    let conflict = &solved(model, "--default-bound 100")["conflict"];
    assert_eq!([&conflict["constraints"], &conflict["minimal"]], [&json!(["a", "b"]), &json!(true)]);
    let boxed = &solved("var x >= 0; var y >= 0; subject to a: x >= 200;", "--default-bound 100")["conflict"];
    assert_eq!([&boxed["constraints"], &boxed["bounds"]], [&json!(["a"]), &json!([])]);
}

#[test]
fn a_conflict_has_the_equation_and_the_bounds_of_a_substituted_objective() {
    let conflict = |statements: &str, flags: &str| {
        let model = format!(
            "Variables x, z; Equations far, def, cap; far.. x =L= 9; def.. z =E= sqr(x); {statements}
            Model m /all/; Solve m using NLP minimizing z;"
        );
        let conflict =
            Folder::with(&[("m.gms", &model)]).run(&format!("run m.gms --json {flags}"), 0).json()["conflict"].take();
        assert_eq!(conflict["minimal"], true, "{conflict}");
        json!([conflict["constraints"], conflict["bounds"]])
    };
    assert_eq!(conflict("cap.. z =L= -1;", ""), json!([["def", "cap"], []]));
    assert_eq!(conflict("cap.. x =G= 2; z.up = 1;", ""), json!([["def", "cap"], ["z"]]));
    assert_eq!(conflict("cap.. z =G= 2; z.up = 1;", ""), json!([["cap"], ["z"]]));
    // Neither a tolerance nor a default bound applies to the objective variable or its equation.
    assert_eq!(conflict("cap.. z =L= -0.15;", "--tolerance 0.1"), json!([["def", "cap"], []]));
    assert_eq!(conflict("cap.. z =G= 200;", "--default-bound 10"), json!([["def", "cap"], []]));
}

#[test]
fn a_conflict_has_the_bound_of_an_exponent_that_was_fixed() {
    // v0^v1 >= 10, with v0 in [1, 2] and v1 = 2.
    let header = "g3 1 1 0\n2 1 0 0 0\n1 0\n0 0\n2 0 0\n0 0 0 1\n0 0 0 0 0\n2 0\n0 0\n0 0 0 0 0\n";
    let model = format!("{header}C0\no5\nv0\nv1\nr\n2 10\nb\n0 1 2\n4 2\nk1\n1\nJ0 2\n0 0\n1 0\n");
    let conflict = &Folder::with(&[("m.nl", &model)]).run("run m.nl --json", 0).json()["conflict"];
    assert_eq!([&conflict["bounds"], &conflict["sides"]], [&json!(["v0", "v1"]), &json!(["both", "upper"])]);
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
