//! Runs that end only if a limit or a signal works.

use super::{ENDLESS, Ended, Folder, assert_has};

#[test]
fn the_time_limit_ends_a_search() {
    let ended =
        Folder::with(&[("hard.mod", ENDLESS)]).run("run hard.mod --json --time-limit 1.3 --quiet --threads 1", 3);
    assert_has(ended.json()["reason"].as_str().unwrap(), &["time limit"]);
    assert_eq!((&ended.json()["status"], ended.err.as_str()), (&"limit".into(), ""));
}

#[test]
fn the_time_limit_ends_a_read() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("run - --time-limit 0").spawn().unwrap();
    let _never_closed = child.stdin.take();
    assert_has(&Ended::with(3, child.wait_with_output().unwrap()).out, &["limit:", "nothing is proven"]);
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_enclosure_so_far() {
    use std::io::{BufRead, BufReader};

    let folder = Folder::with(&[("hard.mod", ENDLESS)]);
    for signal in ["INT", "TERM"] {
        let mut child = folder.command("run hard.mod --json --threads 1").spawn().unwrap();
        let progress = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        let kill = format!("kill -s {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let report = Ended::with(3, child.wait_with_output().unwrap()).json();
        assert_has(report["reason"].as_str().unwrap(), &["interrupted"]);
        assert!(report["status"] == "limit" && report["objective"]["lower"].is_number(), "{report}");
        assert!(progress.contains(" gap ") && !progress.contains('\x1b'), "{progress}");
    }
}

/// Under the plainest method, even one depth-first descent of this model fills the memory.
#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_the_address_space_bounds_the_queue() {
    let wide =
        "var x {1..6000} >= -3, <= 3; minimize f: x[1] * x[2] * (x[3] - x[1]) + sum {i in 4..6000} x[i] * x[i-1];";
    let folder = Folder::with(&[("m.mod", wide)]);
    for flags in ["--threads 1", "--threads 16 --memory-limit 8G"] {
        let script = format!("ulimit -v 500000; exec \"$0\" run m.mod --method ibbwo --json --time-limit 300 {flags}");
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_fjopt")]).current_dir(folder.0.path());
        let report = Ended::with(3, command.output().unwrap()).json();
        assert_has(report["reason"].as_str().unwrap(), &["memory limit"]);
        assert!(report["objective"]["lower"].is_number(), "{}", report["objective"]);
    }
}
