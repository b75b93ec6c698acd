//! `--save` and `--resume`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{DISK, ENDLESS, Ended, Folder, assert_has, assert_optimal};

const SCALED: &str = "param r default 2; var x >= -3, <= 3; var y >= -3, <= 3;
    minimize cost: x + y; subject to disk: x^2 + y^2 <= r;";

fn enclosure(report: &Value) -> [f64; 2] {
    let end = |name: &str, missing: f64| report["objective"][name].as_f64().unwrap_or(missing);
    [end("lower", f64::NEG_INFINITY), end("upper", f64::INFINITY)]
}

#[track_caller]
fn assert_within(inner: &Value, outer: &Value) {
    let ([lower, upper], [old_lower, old_upper]) = (enclosure(inner), enclosure(outer));
    assert!(old_lower <= lower && lower <= upper && upper <= old_upper, "{inner}\n{outer}");
}

impl Folder {
    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `m.mod` for a moment and saves it as `s`. A busy machine gets longer.
    fn start_search(&self) -> Value {
        let run = |seconds| self.run(&format!("run m.mod --json --save s --time-limit {seconds}"), 3).json();
        [0.3, 2.0, 20.0].into_iter().map(run).find(|report| report["stats"]["iterations"].as_u64() > Some(0)).unwrap()
    }
}

#[test]
fn a_search_goes_on_with_any_number_of_threads() {
    let folder = Folder::with(&[("m.mod", ENDLESS)]);
    let mut last = folder.start_search();
    assert!(last["resumed"].is_null());
    for threads in [3, 1] {
        let report = folder.run(&format!("run m.mod --json --resume s --save s --time-limit 1 --threads {threads}"), 3);
        assert_within(&report.json(), &last);
        let count = |report: &Value, part: &str| report[part]["iterations"].as_u64().unwrap_or(0);
        assert_eq!(count(&report.json(), "resumed"), count(&last, "resumed") + count(&last, "stats"));
        last = report.json();
    }
    assert_eq!(folder.names(), ["m.mod", "s"]);
}

#[test]
fn every_ending_is_saved_and_comes_back() {
    let models = [
        (DISK, ""),
        (DISK, "--all-minimizers"),
        (DISK, "--method lag-nfj --eps 1e-3"),
        ("var x; minimize f: x;", ""),
        ("var x >= 2, <= 1; minimize f: x;", ""),
        ("var x; subject to a: x >= 2; subject to b: x <= 1;", ""),
        ("var x; var y; subject to a: x^2 + y^2 <= 1; subject to b: x * y >= 0.6;", ""),
        ("var x >= 1, <= 2; minimize f: 1e40 * x^2;", ""),
        ("var x; var y >= 0; minimize f: x + y; subject to c: y = 1/3;", "--default-bound 5 --tolerance 0.125"),
        ("var n integer >= 1e20; minimize f: n; subject to c: n <= 1e20;", ""),
        ("minimize f: 3;", ""),
    ];
    for (model, flags) in models {
        let folder = Folder::with(&[("m.mod", model)]);
        let [first, second] =
            ["--save", "--resume"].map(|flag| folder.run(&format!("run m.mod --json {flag} s {flags}"), 0).json());
        assert_within(&second, &first);
        for field in ["status", "point", "conflict", "unique", "tolerance", "default_bound"] {
            assert_eq!(first[field], second[field], "{field} of {model}");
        }
    }
}

#[test]
fn a_save_is_tied_to_the_meaning_of_its_model() {
    let renamed =
        "# The same.\nvar a >= -3, <= 3, := 1; var b >= -3, <= 3; minimize f: a + b; s.t. c: a^2 + b^2 <= 2.0;";
    let folder = Folder::with(&[("m.mod", SCALED), ("same.mod", renamed), ("d.dat", "param r := 3;")]);
    folder.run("run m.mod --save s", 0);
    for line in ["same.mod", "m.mod --set r=4/2", "m.mod --eps 1e-3 --without presolve --engine jit --plot p.svg"] {
        assert_optimal(&folder.run(&format!("run {line} --resume s --json"), 0).json(), -2.0);
    }
    for (flags, reason) in [
        ("d.dat", "for another model, or for other data"),
        ("--set r=2.0000000000000000000001", "for another model"),
        ("--tolerance 0.001", "with no --tolerance, and this run has --tolerance 0.001"),
        ("--default-bound 9", "this run has --default-bound 9"),
        ("--all-minimizers", "with no --all-minimizers"),
        ("--method nfj", "with --method auto"),
        ("--eps 1e-9", "boxes that --eps 1e-9 would need"),
        ("--relative-eps 1e-3", "with no --relative-eps"),
    ] {
        assert_has(&folder.run(&format!("run m.mod {flags} --resume s"), 1).err, &["cannot resume from `s`", reason]);
    }
    let changes =
        [("minimize", "maximize"), ("x + y;", "x - y;"), ("<= r", "= r"), ("var y", "var y integer"), ("-3", "-4")];
    for (old, new) in changes {
        fs::write(folder.0.path().join("other.mod"), SCALED.replace(old, new)).unwrap();
        assert_has(&folder.run("run other.mod --resume s", 1).err, &["for another model"]);
    }
}

#[test]
fn a_damaged_save_is_refused_with_the_reason_and_is_left_alone() {
    let folder = Folder::with(&[("m.mod", DISK)]);
    folder.run("run m.mod --save s", 0);
    let good = folder.bytes("s");
    let flipped = [&good[..good.len() - 1], &[!good[good.len() - 1]]].concat();
    let later = [b"fjopt-save 2", &good[12..]].concat();
    for (bytes, reason) in [
        (&good[..good.len() / 2], "damaged: it is cut short"),
        (&flipped[..], "damaged: its checksum is wrong"),
        (&later[..], "format 2, which needs a later fjopt"),
        (b"", "no saved search"),
    ] {
        fs::write(folder.0.path().join("s"), bytes).unwrap();
        assert_has(&folder.run("run m.mod --resume s --save s", 1).err, &[reason]);
        assert_eq!(folder.bytes("s"), bytes);
    }
    assert_has(&folder.run("run m.mod --resume missing", 1).err, &["cannot resume from `missing`"]);
}

#[test]
fn a_save_overwrites_nothing_of_value() {
    let folder = Folder::with(&[("m.mod", DISK), ("notes.txt", "mine")]);
    assert_has(&folder.run("run m.mod --save m.mod", 1).err, &["never overwritten"]);
    assert_has(&folder.run("run m.mod --save notes.txt", 1).err, &["no saved search, and would be lost"]);
    assert_has(&folder.run("run m.mod --save no/folder", 1).err, &["cannot write `no/folder`"]);
    assert_has(&folder.run("run m.mod --save s --certificate ./s", 2).err, &["a file of its own"]);
    assert_has(&folder.run("run m.mod --save-every 1", 2).err, &["--save"]);

    let stored = stored("operations.save");
    let seconds = stored.windows(10).position(|window| window == b"\"seconds\":").unwrap() + 10;
    let long = [&stored[..seconds], b"720", &stored[seconds..]].concat();
    fs::write(folder.0.path().join("s"), &long).unwrap();
    assert_has(&folder.run("run m.mod --save s", 1).err, &["7200 s of an unfinished search", "--resume"]);
    folder.run("run m.mod --save other", 0);
    assert_has(&folder.run("run m.mod --resume other --save s", 1).err, &["7200 s of an unfinished search"]);
    assert_eq!((folder.bytes("s"), folder.read("notes.txt")), (long, "mine".into()));
}

#[test]
fn a_wider_gap_does_not_ruin_a_long_save() {
    let folder = Folder::with(&[("m.mod", str::from_utf8(&stored("operations.mod")).unwrap())]);
    let short = stored("operations.save");
    let seconds = short.windows(10).position(|window| window == b"\"seconds\":").unwrap() + 10;
    let body = [&short[..seconds], b"720", &short[seconds..short.len() - 32]].concat();
    let long = [&body[..], &Sha256::digest(&body)[..]].concat();
    fs::write(folder.0.path().join("s"), &long).unwrap();
    let refused = folder.run("run m.mod --resume s --save s --eps 1e-1", 1);
    assert_has(&refused.err, &["7200 s of an unfinished search with --eps 0.001", "save to another file"]);
    // Nor does the copy with the wider gap take its place later.
    folder.run("run m.mod --resume s --save look --eps 1e-1", 0);
    assert_has(&folder.run("run m.mod --resume look --save s --eps 1e-1", 1).err, &["7200 s of an unfinished search"]);
    assert_eq!(folder.bytes("s"), long);

    fs::write(folder.0.path().join("s"), short).unwrap();
    let warned = folder.run("run m.mod --resume s --save s --eps 1e-1", 0);
    assert_has(&warned.err, &["can then no longer be resumed with --eps 0.001"]);
}

#[test]
fn a_run_with_a_certificate_can_be_saved_but_a_resumed_one_writes_none() {
    let folder = Folder::with(&[("m.mod", DISK)]);
    folder.run("run m.mod --save s --certificate c", 0);
    folder.run("verify m.mod c", 0);
    assert_optimal(&folder.run("run m.mod --resume s --json", 0).json(), -2.0);
    assert_has(&folder.run("run m.mod --resume s --certificate c", 2).err, &["a save holds no proofs"]);
}

fn stored(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saves").join(name)).unwrap()
}

/// These files are never written again: every later release has to go on from them.
#[test]
fn saves_of_format_1_still_open() {
    let cases = [
        ("operations", "--eps 0.001"),
        // This stands for a release whose presolve has changed.
        ("operations", "--eps 0.001 --without presolve"),
        ("paper_method", "--method lag-nfj --tolerance 0.001 --eps 0.01"),
    ];
    for (name, flags) in cases {
        let folder = Folder::with(&[("m.mod", str::from_utf8(&stored("operations.mod")).unwrap())]);
        fs::write(folder.0.path().join("s"), stored(&format!("{name}.save"))).unwrap();
        let [whole, resumed] = ["", "--resume s"].map(|flag| {
            let output = folder.command(&format!("run m.mod --json {flags} {flag}")).output().unwrap();
            Ended::with(output.status.code().unwrap(), output).json()
        });
        let ([lower, upper], [other_lower, other_upper]) = (enclosure(&whole), enclosure(&resumed));
        assert!(lower <= other_upper && other_lower <= upper && other_upper - other_lower < 0.03, "{resumed}");
        assert!(["resumed", "stats"].iter().all(|part| resumed[part]["iterations"].as_u64() > Some(0)), "{resumed}");
    }
}

#[test]
fn a_kill_leaves_the_last_good_save() {
    let (folder, mut random) = (Folder::with(&[("m.mod", ENDLESS)]), fastrand::Rng::with_seed(1));
    let mut last = folder.start_search();
    for _ in 0..5 {
        let (before, line) = (folder.bytes("s"), "run m.mod --resume s --save s --save-every 0 --quiet");
        let mut child = folder.command(line).spawn().unwrap();
        while folder.bytes("s") == before {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        std::thread::sleep(std::time::Duration::from_millis(random.u64(..100)));
        child.kill().and_then(|()| child.wait()).unwrap();
        let report = folder.run("run m.mod --json --resume s --save s --time-limit 1", 3).json();
        assert_within(&report, &last);
        last = report;
    }
}

#[test]
fn the_draft_of_a_killed_run_is_removed_and_that_of_a_live_one_stays() {
    let folder = Folder::with(&[("m.mod", DISK), (".fjopt-dead.draft", "x"), (".fjopt-live.draft", "x")]);
    let live = fs::File::open(folder.0.path().join(".fjopt-live.draft")).unwrap();
    live.lock().unwrap();
    folder.run("run m.mod --save s", 0);
    assert_eq!(folder.names(), [".fjopt-live.draft", "m.mod", "s"]);
}

/// A limit on the size of files stands in for the disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_last_good_save_and_the_result() {
    let folder = Folder::with(&[("m.mod", ENDLESS)]);
    let (first, good) = (folder.start_search(), folder.bytes("s"));
    let script =
        "trap '' XFSZ; ulimit -f 8; exec \"$0\" run m.mod --json --resume s --save s --save-every 0 --time-limit 1";
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_fjopt")]).current_dir(folder.0.path());
    let ended = Ended::with(1, command.output().unwrap());
    assert_has(&ended.err, &["error: cannot write `s`"]);
    assert_eq!(ended.err.matches("any earlier save there is kept").count(), 1);
    assert_within(&ended.json(), &first);
    assert!(folder.bytes("s") == good && folder.names() == ["m.mod", "s"]);
}
