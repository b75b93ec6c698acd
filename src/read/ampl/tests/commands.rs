use super::{assert_refused, assert_values, messages, objective_at, read};
use crate::read::testing::bounds;

#[test]
fn a_later_let_changes_what_depends_on_it() {
    let problem = read(
        "param n default 1; param twice := 2*n; set I := 1..twice; param seen; var x {I} <= twice;
         minimize f: seen + sum {i in I} x[i];
         let seen := card(I); let x[1] := 1; let n := 2;",
    );
    assert_eq!(objective_at(&problem, &[1.0; 4]), Some(6.0));
    assert_eq!(bounds(&problem, 3)[1], Some(4.into()));
}

#[test]
fn an_indexed_let_computes_all_values_first() {
    let setup = "param p {i in 1..3} default i;";
    assert_values(&format!("{setup} let {{i in 1..3}} p[i] := p[4-i];"), &[("p[3]", 1.0)]);
    assert_values(&format!("{setup} for {{i in 1..3}} let p[i] := p[4-i];"), &[("p[3]", 3.0)]);
    assert_values("param p {i in 1..3} default if i = 1 then 1 else 2*p[i-1]; let p[1] := p[3];", &[("p[3]", 16.0)]);
}

#[test]
fn loops_and_branches_run() {
    assert_values(
        "param a default 0; param b default 1; param c default 0; set S default {};
         for {i in 1..10} { if i mod 2 = 0 then continue; else if i > 7 then { break; } let a := a + i; }
         repeat while b < 100 { let b := 2*b; }
         repeat { let c := c + 1; let S := S union {c}; if c < 9 then continue; } until card(S) in {3, 4};",
        &[("a", 16.0), ("b", 128.0), ("c", 3.0)],
    );
    assert_values("param a default 1; let a := 2; reset data a;", &[("a", 1.0)]);
    assert_values("param a := 1; reset; param a := 2;", &[("a", 2.0)]);
}

#[test]
fn fix_holds_a_variable_at_its_current_value() {
    let problem = read(
        "var x {i in 1..4} >= 0, := i; var y = 2*x[1];
         fix x; unfix x[4]; let x[1] := 5; fix x[2] := y + 0.1;",
    );
    let fixed = |tenths: i64| Some(crate::interval::Rational::from(tenths) / crate::interval::Rational::from(10));
    let expected = [[fixed(50), fixed(50)], [fixed(101), fixed(101)], [fixed(30), fixed(30)], [fixed(0), None]];
    assert_eq!([0, 1, 2, 3].map(|index| bounds(&problem, index)), expected);
    assert!(messages("var x <= 1; fix x := 2;").contains("`x` is fixed outside its bounds"));
}

#[test]
fn constraints_can_be_dropped() {
    let problem = read("var x; c {i in 1..3}: x >= i; drop c; restore {i in 2..3} c[i]; drop c[3];");
    assert_eq!(problem.constraints.iter().map(|row| &row.name[..]).collect::<Vec<_>>(), ["c[2]"]);
}

#[test]
fn commands_that_leave_the_problem_alone_are_passed_over() {
    let model = "var x; minimize f: x; option solver_options $old' a;b'; suffix hint IN; let x.hint := 1;
                 solve; display x, f > out.txt; param r; let r := 1; for {i in 1..2} printf \"%d;\\n\", i;
                 end; anything";
    assert_eq!(messages(model), "");
    assert!(messages("var x; shell 'touch file';").contains("`shell` is not run"));
    assert_refused("var x;\noption solver ipopt\ns.t. c: x >= 1;", "a `;` is missing");
}

#[test]
fn a_constraint_is_never_taken_for_a_command() {
    let problem = read("var x; end: x >= 0; close {i in 1..2}: x <= i; display: x <= 3; exit {i in 1..1}: x <= 4; end");
    assert_eq!(problem.constraints.len(), 5);
    assert_refused("var x;\ndisplay x\nlimit: x >= 1;", "a `;` is missing");
    assert_refused("var x;\ndisplay x\nlimit {i in 1..2}: x >= i;", "a `;` is missing");
    assert_refused("var x; display: x > 3;", "strict");
    assert!(messages("var x; expand {i in 1..2}: x <= i;").contains("needs `subject to`"));
    for body in ["x = 1", "0 <= max(x, 1) <= 2", "if 'a' in {'a'} then x else 0 >= 1"] {
        assert_eq!(read(&format!("var x; printf: {body};")).constraints.len(), 1, "{body}");
    }
}

#[test]
fn a_colon_after_a_printing_command_makes_no_constraint() {
    for command in [
        "printf: 'start';",
        "printf: '%d', x >= 1;",
        "display: x;",
        "display: x, x <= 1;",
        "display: x > out.txt;",
        "print: if x >= 1 then 1 else 0;",
        "for {i in 1..2} display: sum {j in 1..2: j <= i} x;",
        "display x,\nsum {i in 1..2} x,\ncard {i in 1..2};",
    ] {
        let model = format!("var x; {command} solve; {command}");
        assert_eq!((messages(&model), read(&model).constraints.len()), (String::new(), 0), "{command}");
    }
}

#[test]
fn a_data_section_after_the_solve_is_read_as_in_gmpl() {
    let model = "set I; param p {I} default 1; var x; minimize f: x * sum {i in I} p[i];
                 for {i in I} { for {j in I} display: p[j]; } solve;";
    for rest in [
        "data; set I := a b; param p := a 5; end;",
        "printf 'done'; data; param: I: p := a 2 b 4;",
        "set J; param tag {I}; param r := x.dual; data; set J := 1; param: I: p tag := a 2 0 b 4 0; end; anything",
    ] {
        let text = format!("{model} {rest}");
        assert_eq!((messages(&text), objective_at(&read(&text), &[1.0])), (String::new(), Some(6.0)), "{rest}");
    }
    assert_refused(&format!("{model} data; set I := a; param p := a;"), "ends in the middle of a row");
    assert_refused(&format!("{model} data; set I := a; param q := 1;"), "`q` is not declared");
    let script = "param p; var x; minimize f: p*x; data; param p := 1; solve; data; param p := 2;";
    assert!(messages(script).contains("could change the problem"));
    assert_eq!(objective_at(&read(script), &[1.0]), Some(1.0));
}

#[test]
fn a_statement_that_is_swallowed_or_cut_off_gets_a_warning() {
    for (text, warning) in [
        ("var x; end; data; param p := 2;", "after `end;` is not read"),
        ("var x; solve; end; s.t. c: x >= 1;", "after `end;` is not read"),
        ("set I; var x {I}; data; set I := a b\nend;", "`end` is read as a member"),
        ("set I; var x {I}; data; set I := a b\n  display x;", "`display` is read as a member"),
    ] {
        assert!(messages(text).contains(warning), "{text}");
    }
    assert_eq!(messages("set I; var x {I}; data; set I := start end\n'solve';"), "");
}

#[test]
fn a_change_after_the_first_solve_gets_a_notice() {
    for later in [
        "let p := 2;",
        "s.t. c: x >= 1;",
        "fix x;",
        "for {i in 1..2} { let p := i; solve; }",
        "data; param p := 2; solve;",
        "data; param p := 2; display p;",
        "solve; data; param p := 2;",
        "reset data; data; param p := 2;",
    ] {
        let model = format!("param p default 1; var x; minimize f: p*x; solve; {later}");
        assert!(messages(&model).contains("could change the problem"), "{later}");
        assert_eq!(objective_at(&read(&model), &[1.0]), Some(1.0));
    }
    let model = "param p; var x; minimize f: p*x; for {i in 3..4} { let p := i; solve; }";
    assert!(messages(model).contains("could change the problem later"));
    assert_eq!(objective_at(&read(model), &[1.0]), Some(3.0));
}
