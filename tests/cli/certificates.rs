//! `run --certificate` and `verify`.

use std::fs;

use crate::{DISK, ENDLESS, Ended, Folder, assert_has, assert_optimal};

const KNAPSACK: &str = "param w {1..3}; var take {1..3} integer >= 0, <= 4;
    maximize value: sum {i in 1..3} (w[i] + 1.5)*take[i]; subject to room: sum {i in 1..3} w[i]*take[i]^2 <= 30;";

/// These were written by the first release of the format. They must verify for ever, and are never written anew.
#[test]
fn version_1_certificates_verify() {
    let verify = |name: &str| {
        let stored = |ending: &str| format!("{}/tests/certificates/{name}.{ending}", env!("CARGO_MANIFEST_DIR"));
        let output = Folder::with(&[]).command("verify --json").args(["mod", "cert.gz"].map(stored)).output();
        Ended::with(0, output.unwrap()).json()
    };
    assert_optimal(&verify("operations"), -0.914_580_737_279_782);
    assert_optimal(&verify("far"), (-1.0_f64).exp() - 0.1);
    assert_eq!(verify("conflict")["status"], "infeasible");
}

#[test]
fn a_certificate_verifies_the_result_plain_or_compressed() {
    let folder = Folder::with(&[("disk.mod", DISK)]);
    for name in ["disk.cert", "disk.cert.gz"] {
        let run = folder.run(&format!("run disk.mod --json --certificate {name}"), 0);
        assert_optimal(&run.json(), -2.0);
        let report = folder.run(&format!("verify disk.mod {name} --json"), 0).json();
        assert_optimal(&report, -2.0);
        assert_eq!((&report["sense"], &run.err[..]), (&run.json()["sense"], ""));
    }
    assert!(folder.read("disk.cert").starts_with("fjopt-certificate 1\n"));
    assert!(fs::read(folder.0.path().join("disk.cert.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
    let text = folder.run("verify disk.mod disk.cert --print-model", 0).out;
    assert_has(&text, &["subject to disk: x^2 + y^2 <= 2;", "verified, optimal: the global minimum lies in [-2.00000"]);
}

#[test]
fn integers_and_data_files_are_part_of_the_model() {
    let data = |last: u8| format!("param w := 1 2 2 3 3 {last};");
    let folder = Folder::with(&[("k.mod", KNAPSACK), ("a.dat", &data(5)), ("b.dat", &data(6))]);
    folder.run("run k.mod a.dat --certificate k.cert", 0);
    // Two of the first and of the second, and one of the third, take up 25.
    assert_optimal(&folder.run("verify k.mod a.dat k.cert --json", 0).json(), 22.5);
    let refused = folder.run("verify k.mod b.dat k.cert --json", 1);
    assert_has(&refused.err, &["k.cert:", "is for another model"]);
    assert_eq!(refused.out, "");
}

#[test]
fn a_changed_model_is_verified_only_on_request() {
    let folder = Folder::with(&[("m.mod", "var x; minimize f: x; subject to c: x <= 1;")]);
    for (flag, note) in
        [("--default-bound 10", "only within the default bound"), ("--tolerance 0.1", "may be missed by")]
    {
        folder.run(&format!("run m.mod {flag} --certificate m.cert"), 0);
        assert_has(&folder.run("verify m.mod m.cert", 1).err, &["another model", "--default-bound and --tolerance"]);
        assert_has(&folder.run(&format!("verify m.mod m.cert {flag}"), 0).out, &[note]);
    }
}

#[test]
fn the_checker_follows_a_near_miss_of_an_integer_and_an_irrational_rate() {
    for model in [
        "var a binary; var b binary; subject to c: 16 * a - 12 * b <= -12.00000000000000000000001;",
        "var x <= 1e8; var u = 1.5^x - 8/27; minimize f: 3 * (u^4 - u^3 + 0.26 * u^2) + (x + 3)^2 / 4 - 2;",
    ] {
        let folder = Folder::with(&[("m.mod", model)]);
        folder.run("run m.mod --threads 1 --certificate c", 0);
        folder.run("verify m.mod c", 0);
    }
}

/// The checker does not follow the split of this logarithm, so the run goes without presolve.
#[test]
fn a_presolve_that_cannot_be_checked_is_left_out() {
    let folder = Folder::with(&[(
        "m.mod",
        "var x; minimize f: x; subject to c: log(1 - 1/(1 + exp(x))) >= log(0.5); subject to d: x >= -9;",
    )]);
    folder.run("run m.mod --certificate c", 0);
    assert_optimal(&folder.run("verify m.mod c --json", 0).json(), 0.0);
}

#[test]
fn infeasibility_is_certified() {
    let folder = Folder::with(&[("m.mod", "var x; var y; subject to a: x^2 + y^2 <= 1; subject to b: x + y >= 1.5;")]);
    folder.run("run m.mod --certificate m.cert", 0);
    let report = folder.run("verify m.mod m.cert --json", 0).json();
    assert_eq!((&report["status"], &report["solutions"]), (&"infeasible".into(), &serde_json::json!([0, 0])));
}

#[test]
fn a_run_on_threads_that_hits_its_limit_certifies_what_it_has() {
    let folder = Folder::with(&[("m.mod", &ENDLESS.replace("40", "8"))]);
    let run = folder.run("run m.mod --json --threads 3 --time-limit 0.5 --certificate m.cert", 3).json();
    let verified = folder.run("verify m.mod m.cert --json", 0).json();
    assert_eq!(verified["status"], "limit");
    let end = |report: &serde_json::Value, end: &str| report["objective"][end].as_f64();
    assert!(end(&verified, "lower") >= end(&run, "lower").map(|lower| lower - 1e-7), "{run} {verified}");
    assert!(
        end(&run, "upper").is_none_or(|upper| end(&verified, "upper").unwrap() <= upper + 1e-7),
        "{run} {verified}"
    );
}

#[test]
fn a_damaged_certificate_is_refused_with_its_line() {
    let folder = Folder::with(&[("disk.mod", DISK)]);
    folder.run("run disk.mod --certificate disk.cert", 0);
    let text = folder.read("disk.cert");
    let (lines, start) = (text.lines().count(), &text[..text.rfind("end ").unwrap()]);
    for (damaged, message) in [
        (start.to_owned(), format!("bad.cert:{lines}: the file is cut short")),
        (format!("{start}end -1.9 inf\n"), "falls short".to_owned()),
        (format!("{DISK}\n"), "bad.cert:1: this is no certificate".to_owned()),
    ] {
        fs::write(folder.0.path().join("bad.cert"), damaged).unwrap();
        assert_has(&folder.run("verify disk.mod bad.cert", 1).err, &[&message]);
    }
    assert_has(&folder.run("verify disk.mod none.cert", 1).err, &["cannot read `none.cert`"]);
}

#[test]
fn a_point_without_a_witness_gets_a_warning() {
    let folder = Folder::with(&[("m.mod", "var x >= 0, <= 3; minimize f: x; subject to c: sin(x) = 1;")]);
    assert_has(&folder.run("run m.mod --certificate m.cert", 0).err, &["leaves out the best point"]);
    assert!(folder.run("verify m.mod m.cert --json", 0).json()["objective"]["upper"].is_null());
}

#[test]
fn nothing_is_lost_to_a_certificate() {
    let folder = Folder::with(&[("disk.mod", DISK), ("bad.mod", "var x"), ("old.cert", "old")]);
    assert_has(&folder.run("run disk.mod --certificate disk.mod", 1).err, &["it is an input"]);
    assert_has(&folder.run("run disk.mod --certificate nowhere/a.cert", 1).err, &["cannot write `nowhere/a.cert`"]);
    assert_has(&folder.run("run disk.mod --certificate old.cert --method nfj", 2).err, &["only the default method"]);
    folder.run("run bad.mod --certificate old.cert", 1);
    assert_eq!((folder.read("disk.mod"), folder.read("old.cert")), (DISK.to_owned(), "old".to_owned()));
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 3);
    if cfg!(target_os = "linux") {
        let full = folder.run("run disk.mod --json --certificate /dev/full", 1);
        assert_optimal(&full.json(), -2.0);
        assert_has(&full.err, &["cannot write `/dev/full`"]);
    }
}

/// The search ends only by the signal, which is sent only after the warning.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_told_while_the_search_runs() {
    use std::io::{BufRead, BufReader};

    let folder = Folder::with(&[("m.mod", ENDLESS)]);
    let mut child = folder.command("run m.mod --quiet --threads 1 --certificate /dev/full").spawn().unwrap();
    let warning = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    let kill = format!("kill -s INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_has(&warning, &["cannot write `/dev/full`", "goes on without a certificate"]);
    assert_has(&Ended::with(1, child.wait_with_output().unwrap()).out, &["interrupted"]);
}

#[test]
fn a_certificate_does_not_pass_for_a_count() {
    let roots = "var x >= -3, <= 3; subject to c: x^2 = 2;";
    let folder = Folder::with(&[("roots.mod", roots), ("wells.mod", "var x >= -3, <= 3; minimize f: (x^2 - 1)^2;")]);
    let run = folder.run("run roots.mod --all-solutions --certificate c", 0);
    assert_has(&run.out, &["exactly 2 solutions"]);
    assert_has(&run.err, &["the certificate proves at most that one solution exists"]);
    assert_has(&folder.run("verify roots.mod c", 0).out, &["at least one solution exists", "not prove how many"]);
    assert_eq!(folder.run("verify roots.mod c --json", 0).json()["solutions"], serde_json::json!([1, null]));
    let run = folder.run("run wells.mod --all-minimizers --certificate c", 0);
    assert_has(&run.err, &["the certificate proves only the enclosure of the optimum"]);
}

#[test]
fn the_memory_limit_of_a_check_has_a_unit_or_counts_mebibytes() {
    let folder = Folder::with(&[("m.mod", DISK)]);
    folder.run("run m.mod --certificate c", 0);
    for (limit, code) in [("64", 0), ("64M", 0), ("1K", 1), ("0", 1), ("many", 2)] {
        folder.run(&format!("verify m.mod c --memory-limit {limit}"), code);
    }
}
