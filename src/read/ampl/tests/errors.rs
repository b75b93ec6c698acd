use super::{assert_refused, messages};

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let cases = [
        ("var d in {1, 3};", "discrete values"),
        ("var d in 1..5 by 2;", "discrete values"),
        ("var d in {0.5, 1.5};", "discrete values"),
        ("var n integer; let n.relax := 1;", "the suffix `relax`"),
        ("var d in (1, 2);", "open intervals"),
        ("var d > 0;", "strict bounds"),
        ("function gamma;", "imported functions"),
        ("param r := Uniform(0, 1);", "random data"),
        ("s.t. c: x >= 0 complements x <= 1;", "complementarity"),
        ("s.t. c: x >= 1 or x <= 0;", "logical constraints"),
        ("s.t. c: x >= 1 ==> x <= 2;", "logical constraints"),
        ("s.t. c: x < 1;", "strict inequalities"),
        ("minimize f: <<0; -1, 1>> x;", "piecewise-linear"),
        ("node n;", "`node` and `arc`"),
        ("minimize f: x; var y obj f 1;", "columnwise"),
        ("read x < file;", "`read`"),
        ("problem p: x;", "named problems"),
        ("suffix sosno; let x.sosno := 1;", "the suffix `sosno`"),
    ];
    for (statement, expected) in cases {
        let shown = messages(&format!("var x;\n{statement}"));
        assert!(shown.contains(expected) && shown.contains("not supported"), "{shown}");
    }
}

#[test]
fn slips_are_explained() {
    let cases = [
        ("minimize f: lenght;", "did you mean `length`"),
        ("minimize f: sqr(x[1]) + Exp(1);", "did you mean `exp`"),
        ("minimise f: length;", "did you mean `minimize`"),
        ("minimize f: 2 length;", "a product needs a `*`"),
        ("minimize f: x(1);", "`x` is not a function"),
        ("minimize f: x;", "`x` takes 1 subscript, but has 0"),
        ("minimize f: (length + 1;", "this is not closed"),
        ("minimize length + 1;", "a name and a `:`"),
        ("minimize f: length", "a `;` may be missing"),
        ("minimize f: 1 − length;", "typographic minus"),
        ("s.t. c: length <= 1,5;", "decimal comma"),
        ("minimize f: length^(1 + 0,5);", "decimal comma"),
        ("minimize f: sqrt(2,5*length);", "decimal comma"),
        ("var y in [0,5, 1];", "decimal comma"),
        ("param p {I} := 1 5 2 6;", "belong after `data;`"),
        ("data; var y >= 0;", "needs `model;`"),
        ("s.t. c: 1 <= length >= 2;", "a double inequality"),
        ("check: 1 < 2 > 0;", "must point the same way"),
        ("s.t. c: length >= Infinity;", "no number meets"),
        ("var length;", "declared twice"),
        ("var in;", "reserved word"),
        ("param p := length;", "a parameter cannot depend on the variable `length`"),
        ("var y >= length;", "a bound cannot depend on"),
        ("minimize f: sum {i in 1..2: x[i] > 0} 1;", "depends on a variable"),
        ("minimize f: I;", "expected a single value, but this is a set"),
        ("minimize f: sum {(i, j) in I} 1;", "expected a set of tuples of 2"),
        ("minimize f: sum {i in I} x[i] + i;", "`i` is not declared"),
        ("minimize f: if 0 then typo;", "`typo` is not declared"),
        ("minimize f: 'a' + length;", "this is a string"),
        ("minimize f: atan2(1);", "takes 2 arguments"),
        ("minimize f: log(0);", "`log` is not defined at 0"),
        ("minimize f: (-8)^(1/3);", "no fractional power"),
        ("check {i in I}: i < 3;", "where i = 3"),
        ("let I := {1};", "`I` has a definition"),
        ("/* open", "no closing `*/`"),
    ];
    for (statement, expected) in cases {
        assert_refused(&format!("set I := 1..3; var x {{I}}; var length;\n{statement}"), expected);
    }
    assert_refused("# nothing", "declares no variable");
}

#[test]
fn an_error_names_the_index_at_which_it_arose() {
    let shown = messages("param p {k in 1..3} := 1/(k - 2);\nvar x;\ns.t. c {i in 1..2}: sum {j in 1..i} p[j]*x >= 0;");
    let expected = "\
error: division by zero
  ┌─ test:1:24
  │
1 │ param p {k in 1..3} := 1/(k - 2);
  │                        ^^^^^^^^^
  │
  = in `p[2]`, where k = 2
  = in `c[2]`, where i = 2, j = 2";
    assert_eq!(shown, expected);
}

#[test]
fn one_run_gives_each_error_once() {
    let count = |text: &str| messages(text).matches("error: ").count();
    assert_eq!(count("var x >= 0\nvar y >= ;\nparam p := q + q;\nminimize f: x + y + p + q + z;"), 4);
    assert_eq!(count("var x {1..2}; a: x[3] = 0; b {i in 1..9}: x[i] = 0; c: x[1] = 0;"), 2);
    assert_eq!(count("var x; for {i in 1..2} { let x := +; let x := i; } minimize f: x;"), 1);
}
