//! No output costs the user a file, and no run leaves its drafts for good.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::{DISK, ENDLESS, Ended, Folder, assert_has, assert_optimal};

#[test]
fn no_output_replaces_a_file_that_the_run_reads() {
    let script = "set I; param a; param b; var x >= a + b; minimize f: x; include empty.svg; data a.txt;
        data b.csv; data; set I := include items.txt; solve; let a := 2; include later.run;";
    let files = [
        ("m.mod", script),
        ("empty.svg", ""),
        ("a.txt", "param a := 1;"),
        ("b.csv", "b\n2\n"),
        ("items.txt", "oak"),
        ("later.run", "reset data; data second.txt; solve;"),
        ("second.txt", "param a := 3;"),
        ("known.svg", r#"{"x": 3}"#),
    ];
    let folder = Folder::with(&files);
    let mut lines = vec![
        "run m.mod --plot empty.svg".to_owned(),
        "run m.mod --save empty.svg".to_owned(),
        "run m.mod --known-solution known.svg --plot known.svg".to_owned(),
        "bench m.mod --methods auto --csv b.csv".to_owned(),
    ];
    for name in ["a.txt", "./b.csv", "items.txt", "later.run", "second.txt"] {
        lines.extend([format!("run m.mod --certificate {name}"), format!("convert m.mod -o {name}")]);
    }
    for line in lines {
        assert_has(&folder.run(&line, 1).err, &["never overwritten"]);
    }
    for (name, text) in files {
        assert_eq!(folder.read(name), text);
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), files.len());
}

#[test]
fn a_converted_folder_spares_what_another_of_its_models_includes() {
    let folder =
        Folder::with(&[("in/a.mod", DISK), ("in/b.mod", "include ../out/a.mod; var"), ("out/a.mod", "var z;")]);
    assert_has(&folder.run("convert in -o out", 1).err, &["never overwritten"]);
    assert_eq!(folder.read("out/a.mod"), "var z;");
}

#[test]
fn no_other_output_replaces_an_unfinished_save() {
    let folder = Folder::with(&[("hard.mod", ENDLESS), ("m.mod", DISK)]);
    let read = |name: &str| fs::read(folder.0.path().join(name)).ok();
    // A run that ends before its search begins writes no save.
    for seconds in (0..8).map(|step| 0.5 * f64::from(1 << step)) {
        if read("s").is_none() {
            folder.run(&format!("run hard.mod --save s --threads 1 --time-limit {seconds}"), 3);
        }
    }
    let save = read("s").unwrap();
    ["s.svg", "s.csv"].iter().for_each(|copy| fs::write(folder.0.path().join(copy), &save).unwrap());
    for line in ["run m.mod --certificate s", "run m.mod --plot s.svg", "convert m.mod -o s", "bench m.mod --csv s.csv"]
    {
        assert_has(&folder.run(line, 1).err, &["unfinished search"]);
    }
    assert!(["s", "s.svg", "s.csv"].iter().all(|name| read(name).as_ref() == Some(&save)));
    folder.run("run m.mod --save done", 0);
    folder.run("run m.mod --certificate done", 0);
}

#[test]
fn two_outputs_do_not_share_a_file() {
    let folder = Folder::with(&[("m.mod", DISK)]);
    for flags in ["--certificate a.svg --plot ./a.svg", "--save a.svg --plot a.svg", "--resume a.svg --plot a.svg"] {
        assert_has(&folder.run(&format!("run m.mod {flags}"), 2).err, &["a file of its own"]);
    }
    if cfg!(target_os = "linux") {
        let report = File::create(folder.0.path().join("out")).unwrap();
        let output = folder.command("run m.mod --certificate out").stdout(report).output().unwrap();
        assert_has(&Ended::with(2, output).err, &["a file of its own"]);
    }
}

#[cfg(unix)]
#[test]
fn a_limit_on_the_size_of_files_does_not_cost_the_result() {
    let folder = Folder::with(&[("m.mod", DISK)]);
    let script = r#"ulimit -f 0; exec "$0" run m.mod --json --certificate c --plot p.svg"#;
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_fjopt")]).current_dir(folder.0.path()).output();
    assert_optimal(&Ended::with(1, output.unwrap()).json(), -2.0);
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_later_run_removes_the_drafts_of_killed_ones() {
    let names = [".fjopt-killed.draft", ".fjopt-old.draft", ".fjopt-live.draft", ".fjopt-new.draft"];
    let folder =
        Folder::with(&[("m.mod", DISK), (names[0], "text"), (names[1], ""), (names[2], "text"), (names[3], "")]);
    let open = |name: &str| File::options().append(true).open(folder.0.path().join(name)).unwrap();
    open(names[1]).set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let live = open(names[2]);
    live.lock().unwrap();
    folder.run("run m.mod --certificate c", 0);
    assert_eq!(names.map(|name| folder.0.path().join(name).exists()), [false, false, true, true]);
}
