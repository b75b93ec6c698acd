use super::{assert_refused, read};
use crate::read::testing::bounds;

/// Whether the first variable is an integer, and its bounds.
fn first(text: &str) -> (bool, [Option<i64>; 2]) {
    let problem = read(text);
    let ends = bounds(&problem, 0).map(|bound| bound.map(|bound| i64::try_from(bound.floor()).unwrap()));
    (problem.variables[0].is_integer, ends)
}

#[test]
fn each_way_to_declare_an_integer() {
    for (text, ends) in [
        ("var n integer;", [None, None]),
        ("var n {1..2} >= 2, integer;", [Some(2), None]),
        ("var n binary;", [Some(0), Some(1)]),
        ("var n binary, >= 1, <= 5;", [Some(1), Some(1)]),
        ("var n in -2..7;", [Some(-2), Some(7)]),
        ("var n in 1..1e12;", [Some(1), Some(1_000_000_000_000)]),
        ("set S := {3, 1, 2}; var n in S;", [Some(1), Some(3)]),
        ("var n integer; fix n := 4;", [Some(4), Some(4)]),
    ] {
        assert_eq!(first(text), (true, ends), "{text}");
    }
}

#[test]
fn integrality_is_relaxed_only_on_request() {
    assert_eq!(first("var n binary; option relax_integrality 1;"), (false, [Some(0), Some(1)]));
    assert!(first("option relax_integrality 1; var n binary; option relax_integrality 0;").0);
    assert_refused("var n binary; option relax_integrality ($other);", "`relax_integrality`");
    read("var x; option relax_integrality ($other); let x.relax := 1;");
}

#[test]
fn what_has_no_clear_meaning_is_an_error() {
    assert_refused("var n integer; fix n := 0.5;", "not fixed at an exact integer");
    assert_refused("var x; var n integer = 2*x;", "a defined variable cannot be an integer");
}
