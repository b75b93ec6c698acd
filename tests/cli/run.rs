//! `fjopt run`: results, streams and exit codes.

use std::io::Write;

use super::{DISK, Ended, Folder, assert_has, assert_optimal};

fn disk() -> Folder {
    Folder::with(&[("disk.mod", DISK)])
}

#[test]
fn json_follows_the_contract() {
    let ended = disk().run("run disk.mod --json --threads 1 --memory-limit 256M --time-limit 600", 0);
    let report = ended.json();
    assert_optimal(&report, -2.0);
    assert!(report["reason"].is_null() && report["minimizers"].is_null() && report["sense"] == "minimize");
    assert!((report["point"]["x"][0].as_f64().unwrap() + 1.0).abs() < 0.01, "{report}");
    assert!((report["multipliers"]["disk"].as_f64().unwrap() + 0.5).abs() < 0.01, "{report}");
    for count in ["seconds", "iterations", "wfe", "fj_tests", "fj_successes"] {
        assert!(report["stats"][count].is_number(), "{count}");
    }
}

#[test]
fn text_says_what_is_proven() {
    let ended = disk().run("run disk.mod --stats --without shaving,newton", 0);
    let headline = "optimal: the global minimum of cost is proven to lie in [-2";
    assert_has(&ended.out, &[headline, "certain digits: -2.0000", "Active constraints", "discarded"]);
    assert!(!ended.out.contains("shaving"));
}

#[test]
fn the_engine_is_chosen_and_reported() {
    let jit = if cfg!(has_jit) { "jit" } else { "interpreter" };
    for (asked, used) in [("interpreter", "interpreter"), ("jit", jit)] {
        assert_eq!(disk().run(&format!("run disk.mod --json --engine {asked}"), 0).json()["stats"]["engine"], used);
    }
}

#[test]
fn proven_endings_succeed() {
    let folder = Folder::with(&[
        ("none.mod", "var x; minimize f: x; subject to c: x^2 <= -1;"),
        ("free.mod", "var x; maximize f: x;"),
    ]);
    assert_eq!(folder.run("run none.mod --json", 0).json()["status"], "infeasible");
    assert_eq!(folder.run("run free.mod --json", 0).json()["status"], "unbounded");
    assert_optimal(&folder.run("run free.mod --json --default-bound 50", 0).json(), 50.0);
    assert_has(&folder.run("run free.mod --default-bound 50", 0).out, &["default bound of 50"]);
}

#[test]
fn all_minimizers_are_listed() {
    let folder = Folder::with(&[("two.mod", "var x >= -3, <= 3; minimize f: (x^2 - 1)^2;")]);
    let report = folder.run("run two.mod --all-minimizers --json", 0).json();
    assert_eq!(report["minimizers"].as_array().unwrap().len(), 2, "{report}");
}

#[test]
fn a_model_is_read_from_standard_input() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("run - --json").spawn().unwrap();
    child.stdin.take().unwrap().write_all(DISK.as_bytes()).unwrap();
    assert_optimal(&Ended::with(0, child.wait_with_output().unwrap()).json(), -2.0);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = disk();
    for line in ["run disk.mod", "check disk.mod", "convert disk.mod", "inspect disk.mod", "completions zsh", "-h"] {
        let (_, writer) = std::io::pipe().unwrap();
        assert_eq!(Ended::with(0, folder.command(line).stdout(writer).output().unwrap()).err, "");
    }
}

#[test]
fn an_unreadable_model_exits_1_with_its_place() {
    let folder = Folder::with(&[("bad.mod", "var x;\nminimize f: y;")]);
    let ended = folder.run("run bad.mod --json", 1);
    assert_has(&ended.err, &["bad.mod:2:13"]);
    assert!(ended.out.is_empty() && !ended.err.contains('\x1b'));
    assert_has(&folder.run("run absent.mod", 1).err, &["no such file"]);
}

#[test]
fn a_wrong_command_line_exits_2() {
    let folder = disk();
    for flags in [
        "--eps 0",
        "--eps nan",
        "--time-limit -1",
        "--threads 0",
        "--method best",
        "--without everything",
        "--memory-limit 256",
        "--plot disk.mod",
        "--plot-variables x y",
        "--plot a.svg --plot-variables x x",
        "--plot a.svg --plot-variables x z",
    ] {
        assert_eq!(folder.run(&format!("run disk.mod {flags}"), 2).out, "");
    }
    assert_has(&folder.run("", 2).err, &["Usage"]);
}

#[test]
fn a_plot_is_written_and_its_failure_keeps_the_result() {
    let folder = disk();
    folder.run("run disk.mod --method lag-nfj --plot boxes.svg --plot-variables y x", 0);
    assert_has(&folder.read("boxes.svg"), &["Proven bounds", "feasibility", "minimizer", "</svg>"]);
    let ended = folder.run("run disk.mod --json --plot absent/boxes.svg", 1);
    assert_optimal(&ended.json(), -2.0);
    assert_has(&ended.err, &["cannot write `absent/boxes.svg`"]);
}

#[test]
fn a_known_solution_is_followed_to_the_step_that_cuts_it_off() {
    let model = "var x >= -3, <= 3; var y; minimize f: (x - 0.1)^2 + y; s.t. c: y = x^2/9;";
    let folder = Folder::with(&[
        ("a.mod", model),
        ("slope.mod", "var x >= 0, <= 3, := 3; minimize f: exp(x) - x/2;"),
        ("right.json", r#"{"x": 0.09, "y": [0.0008, 0.001], "other": null}"#),
        ("worse.json", r#"{"x": 3, "y": 1}"#),
        ("outside.json", r#"{"x": 1, "y": 1}"#),
        ("short.json", r#"{"x": 1}"#),
    ]);
    for method in ["auto", "lag-nfj --default-bound 9"] {
        assert_optimal(
            &folder.run(&format!("run a.mod --json --known-solution right.json --method {method}"), 0).json(),
            0.001,
        );
    }
    for (flags, finding) in [
        ("worse.json slope.mod --without local-search", "the step geometric has cut off"),
        ("worse.json a.mod", "a proven point is better"),
        ("outside.json a.mod", "not feasible"),
    ] {
        let report = folder.run(&format!("run --json --known-solution {flags}"), 3).json();
        assert_has(report["reason"].as_str().unwrap(), &[finding]);
        assert!(report["objective"]["lower"].is_null(), "{report}");
    }
    assert_has(&folder.run("run a.mod --known-solution short.json", 1).err, &["short.json", "`y`"]);
}

#[test]
fn the_statistics_account_for_every_box() {
    let model = include_str!("../../models/paper/ex3_1_4.mod");
    let stats = &Folder::with(&[("a.mod", model)])
        .run("run a.mod --json --stats --threads 1 --without local-search", 0)
        .json()["stats"];
    let cut_off = stats["tests"]["cutoff"]["discarded"].as_u64().unwrap();
    // Each split makes two boxes, and each box but the first comes from one.
    assert!(
        cut_off > 0 && (stats["iterations"].as_u64().unwrap() + cut_off) % 2 == 1 && stats["queued"] == 0,
        "{stats}"
    );
}
