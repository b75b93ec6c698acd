//! The commands beside `run`.

use super::{DISK, Folder, assert_has, assert_optimal};

/// The maximum is 4.
const HILL: &str = "Variables x, z; Equations e; e.. z =E= 4 - sqr(x - 1); Model m /all/; Solve m using NLP max z;";

#[test]
fn check_says_what_a_model_holds() {
    let folder = Folder::with(&[
        ("sum.mod", "param n; var x {1..n} >= 0; maximize f: x[1]; subject to c: sum {i in 1..n} x[i]^2 = 1;"),
        ("three.dat", "param n := 3;"),
    ]);
    let summary = folder.run("check sum.mod three.dat --json", 0).json();
    assert!(summary["variables"] == 3 && summary["constraints"] == 1 && summary["sense"] == "maximize", "{summary}");
    let text = folder.run("check sum.mod three.dat", 0).out;
    assert_has(&text, &["maximize f (linear)", "no upper bound  3: x[1], x[2], x[3]", "equalities", "quadratic"]);
}

#[test]
fn a_converted_model_has_the_same_optimum() {
    let folder = Folder::with(&[("hill.gms", HILL), ("hill.mod", "an old result")]);
    folder.run("convert hill.gms -o hill.mod", 0);
    assert_eq!(folder.read("hill.mod"), folder.run("convert hill.gms", 0).out);
    assert_optimal(&folder.run("run hill.mod --json", 0).json(), 4.0);
}

#[test]
fn convert_never_overwrites_an_input() {
    let folder = Folder::with(&[("disk.mod", DISK), ("disk.gms", HILL), ("main.run", "include disk.mod;")]);
    let lines = ["disk.mod -o ./disk.mod", "disk.mod -o .", "main.run -o disk.mod", ". -o ."];
    #[cfg(unix)]
    std::os::unix::fs::symlink("disk.mod", folder.0.path().join("link")).unwrap();
    for line in lines.into_iter().chain(cfg!(unix).then_some("disk.mod -o link")) {
        assert_has(&folder.run(&format!("convert {line}"), 1).err, &["never overwritten"]);
        assert_eq!(folder.read("disk.mod"), DISK);
    }
}

#[test]
fn a_folder_is_converted_past_its_failures() {
    let folder =
        Folder::with(&[("in/a.gms", "Variables"), ("in/b.gms", HILL), ("in/b.mod", DISK), ("in/sub/c.GMS", HILL)]);
    folder.run("convert in", 2);
    assert_has(&folder.run("convert in -o out", 1).err, &["a.gms", "another model", "converted 2 of 4"]);
    assert_has(&folder.read("out/b.mod"), &["maximize"]);
    assert_has(&folder.read("out/sub/c.mod"), &["maximize"]);
    assert_eq!(folder.0.path().join("out").read_dir().unwrap().count(), 2);
}

#[test]
fn bench_prints_the_tables_and_csv() {
    let folder = Folder::with(&[("set/disk.mod", DISK), ("set/=hill.gms", HILL), ("bad.mod", "var")]);
    let tables = folder.run("bench set --csv runs.csv", 0).out;
    assert_has(&tables, &["Table 2", "Table 3", "Table 4", "tay-nfj", "success rate", "disk"]);
    assert_eq!(folder.read("runs.csv").lines().count(), 1 + 2 * 5);
    let csv = folder.run("bench bad.mod set --methods auto --csv", 1).out;
    assert_has(&csv, &["model,method,status", "\n'=hill,auto,optimal,", "\ndisk,auto,optimal,"]);
    folder.run("bench --csv set/disk.mod bad.mod", 2);
}

#[test]
fn inspect_has_three_listings() {
    let folder = Folder::with(&[("disk.mod", DISK)]);
    assert_has(&folder.run("inspect disk.mod", 0).out, &["input x", "subject to disk"]);
    assert_has(&folder.run("inspect disk.mod --show derivatives", 0).out, &["d disk / d y"]);
    if cfg!(has_jit) {
        assert_has(&folder.run("inspect disk.mod --show cranelift", 0).out, &["block0", "f64x2"]);
    }
}

#[test]
fn each_command_has_examples_and_completes() {
    let folder = Folder::with(&[]);
    let script = folder.run("completions bash", 0).out;
    for command in ["run", "check", "convert", "bench", "inspect", "completions"] {
        assert_has(&folder.run(&format!("{command} --help"), 0).out, &["Examples:"]);
        assert_has(&script, &[command]);
    }
    assert_eq!(folder.run("-v", 0).out, format!("fjopt {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_real_power_keeps_its_domain_under_an_integer_exponent() {
    let text =
        "Variables x, z; Integer Variable n; Equation e; e.. z =E= x**n; x.lo = -2; x.up = 1; n.lo = 1; n.up = 3;
                Model m /all/; Solve m using MINLP min z;";
    let folder = Folder::with(&[("m.gms", text)]);
    folder.run("convert m.gms -o m.mod", 0);
    ["run m.gms --json", "run m.mod --json"].iter().for_each(|line| assert_optimal(&folder.run(line, 0).json(), 0.0));
}

#[test]
fn integers_are_counted_converted_and_printed_as_such() {
    let text = "Variable z; Binary Variable b; Integer Variable n; Equations e, c; e.. z =E= sqr(n - 2.4) + b;
                c.. n =L= 9*b; Model m /all/; Solve m using MINLP min z;";
    let folder = Folder::with(&[("m.gms", text)]);
    let summary = folder.run("check m.gms --json", 0).json();
    assert!(summary["integer"] == 2 && summary["binary"] == 1, "{summary}");
    assert_has(&folder.run("check m.gms", 0).out, &["  binary", "  other integer"]);
    folder.run("convert m.gms -o m.mod", 0);
    let ended = folder.run("run m.mod --json", 0);
    assert_optimal(&ended.json(), 1.16);
    assert_has(&ended.out, &[r#""b":[1,1]"#, r#""n":[2,2]"#]);
}
