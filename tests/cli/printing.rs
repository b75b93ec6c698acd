//! What is the value of this expression? Which digits can I trust? Where is my answer in all this?

use crate::{DISK, ENDLESS, Folder, assert_has, assert_optimal, solved};

const MODEL: &str = "set I := 1..2; var x {i in I} >= i / 10; var total = sum {i in I} x[i]; minimize f: 10 * total;\n";

#[test]
fn commands_after_solve_print_at_the_point() {
    for (commands, expected) in [
        ("display x, total, f;", "x[1] = 0.1\nx[2] = 0.2\ntotal = 0.3\nf = 3\n"),
        ("display sqrt(x[2] / x[1]), I;", "sqrt(x[2] / x[1]) = 1.414214\nI = 1 2\n"),
        (r#"printf {i in I}: "%d:%6.2f%%\n", i, 100 * x[i];"#, "1: 10.00%\n2: 20.00%\n"),
        ("param p; let p := 2 * f; for {i in I: x[i] > 0.15} print i, 'of', p;", "2 of 6\n"),
        (r#"printf "%d %g\n", 3^35, sin(4 * atan(1));"#, "50031545098999707 0\n"),
        (r#"printf "%-4.2s|%7s|%.s|%.9s\n", 'Zürich', 'Zürich', 'Köln', 'Köln';"#, "Zü  | Zürich||Köln\n"),
        (r#"printf: "%g\n", f; display: total;"#, "3\ntotal = 0.3\n"),
        ("param p {I}; print f * p[2]; data; param p := 2 5; end;", "15\n"),
        ("display f; solve; display x;", "f = 3\n"),
    ] {
        let model = format!("{MODEL} display I; solve; {commands}");
        assert_eq!(solved(&model, "")["output"], expected, "{commands}");
        assert_has(&Folder::with(&[("m.mod", &model)]).run("run m.mod", 0).out, &[expected]);
    }
}

#[test]
fn a_command_that_fails_is_a_warning_and_the_result_stands() {
    for command in [
        "display y;",
        "display x[3];",
        "display log(-f);",
        "display log(exp(1000 * f));",
        r#"printf "%d %d", 1;"#,
        "display ,;",
    ] {
        let ended =
            Folder::with(&[("m.mod", &format!("{MODEL}solve; {command} display f;"))]).run("run m.mod --json", 0);
        assert_has(&ended.err, &["warning", "m.mod:2:"]);
        assert_eq!(ended.json()["output"], "f = 3\n", "{command}");
    }
    assert!(solved("var x >= 1, <= 0; solve; display x;", "")["output"].is_null());
}

#[test]
fn the_time_limit_ends_the_printing_and_the_result_stands() {
    let slow = "display sum {i in 1..9000, j in 1..9000} sin(i + j * f);";
    let folder = Folder::with(&[("m.mod", &format!("{MODEL}solve; display f; {slow} display total;"))]);
    let ended = folder.run("run m.mod --json --time-limit 1", 0);
    assert_optimal(&ended.json(), 3.0);
    assert_eq!(ended.json()["output"], "f = 3\n");
    assert_has(&ended.err, &["warning: the time limit or a signal has ended the script", "m.mod:2:"]);
}

#[test]
fn a_search_that_ends_at_its_limit_still_prints() {
    let folder = Folder::with(&[("m.mod", &format!("{} solve; print 'done';", ENDLESS.replace("40", "12")))]);
    let report = folder.run("run m.mod --json --threads 1 --time-limit 2", 3).json();
    assert_eq!((&report["status"], &report["output"]), (&"limit".into(), &"done\n".into()));
}

#[test]
fn the_report_says_whose_digits_are_proven() {
    let folder = Folder::with(&[("m.mod", DISK)]);
    assert_has(&folder.run("run m.mod", 0).out, &["rounded to 7 digits", "Those of a minimizer may differ"]);
    assert_has(&folder.run("run m.mod --all-minimizers", 0).out, &["Every global minimizer", "certain digits: -1.0"]);
}

#[test]
fn the_report_of_a_large_model_fits_on_a_screen() {
    let model = "var x {1..200} >= 0; minimize f: sum {i in 1..200} x[i]^2; subject to c {i in 101..200}: x[i]^3 >= i;";
    let folder = Folder::with(&[("m.mod", model)]);
    let short = folder.run("run m.mod", 0).out;
    assert!(short.lines().count() <= 30, "{short}");
    assert_has(&short, &["188 more, which --full and --json list"]);
    assert_has(&folder.run("run m.mod --full", 0).out, &["x[1] ", "x[200] ", "c[101] ", "c[200] "]);
}
