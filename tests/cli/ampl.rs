//! The AMPL solver protocol. `tests/pyomo_client.py` drives it from a real client.

use super::{Ended, Folder, assert_has};

/// Maximizes v0 under v0^2 <= 4. The dual is 1/4.
const NL: &str = "g3 1 1 0\n 1 1 1 0 0\n 1 0\n 0 0\n 1 0 0\n 0 0 0 1\n 0 0 0 0 0\n 1 1\n 0 0\n 0 0 0 0 0\n\
                  C0\no5\nv0\nn2\nO0 1\nn0\nr\n1 4\nb\n3\nk0\nJ0 1\n0 0\nG0 1\n0 1\n";

#[test]
fn a_stub_is_answered_with_or_without_its_extension() {
    for stub in ["a.b", "a.b.nl"] {
        let folder = Folder::with(&[("a.b.nl", NL), ("a.b.row", "square\ngain\n")]);
        folder.run(&format!("{stub} -AMPL"), 0);
        let sol = folder.read("a.b.sol");
        let (message, rest) = sol.split_once("\n\nOptions\n3\n1\n1\n0\n1\n1\n1\n1\n").unwrap();
        assert_has(message, &["optimal, the global maximum of gain is proven to lie in"]);
        assert!(!message.contains(':'), "{message}");
        let lines: Vec<_> = rest.lines().collect();
        let number = |index: usize| lines[index].trim_start_matches("0 ").parse::<f64>().unwrap();
        assert!((number(0) - 0.25).abs() < 1e-3 && (number(1) - 2.0).abs() < 1e-5, "{sol}");
        assert_eq!([lines[2], lines[4], lines[7]], ["objno 0 0", "proven_lower", "proven_upper"]);
        assert!(number(5) <= 2.0 && 2.0 <= number(8), "{sol}");
    }
}

#[test]
fn an_integer_is_written_as_one() {
    let integer = NL.replace(" 0 0 0 1\n 0 0 0 0 0", " 0 0 0 1\n 0 0 0 1 0").replace("r\n1 4", "r\n1 15");
    let folder = Folder::with(&[("a.nl", &integer)]);
    folder.run("a -AMPL", 0);
    assert_has(&folder.read("a.sol"), &["\n3\nobjno 0 0\n"]);
}

#[test]
fn a_conflict_is_returned_as_the_suffix_iis() {
    let folder = Folder::with(&[("a.nl", &NL.replace("b\n3\n", "b\n2 3\n"))]);
    folder.run("a -AMPL", 0);
    let parts = ["NOT FEASIBLE", "\n0.0\nobjno 0 200\n", "suffix 0 1 4 0 0\niis\n0 1\nsuffix 1 1 4 0 0\niis\n0 4\n"];
    assert_has(&folder.read("a.sol"), &parts);
}

#[test]
fn arguments_override_the_environment() {
    let folder = Folder::with(&[("a.nl", NL)]);
    let output = folder.command("a -AMPL default_bound=1.5").env("fjopt_options", "default_bound=1 json=1").output();
    assert_eq!(Ended::with(0, output.unwrap()).json()["default_bound"]["bound"], 1.5);
    assert_has(&folder.read("a.sol"), &["default bound of 1.5"]);
}

#[test]
fn mistakes_write_no_solution() {
    let folder = Folder::with(&[("a.nl", NL), ("cut.nl", &NL[..NL.len() / 2])]);
    assert_has(&folder.run("a -AMPL timelimit=5", 2).err, &["did you mean `time_limit`?"]);
    folder.run("a -AMPL eps=small", 2);
    folder.run("cut -AMPL", 1);
    assert_has(&folder.run("absent -AMPL", 1).err, &["absent.nl"]);
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 2);
}

#[test]
fn the_options_are_listed() {
    let listing = Folder::with(&[]).run("-=", 0).out;
    assert_has(&listing, &["\ntime_limit ", "\ntolerance ", "\nrelative_eps ", "\nwantsol "]);
}

#[test]
fn a_solution_file_is_written_only_on_request() {
    for (line, writes, prints) in [
        ("a", false, true),
        ("a.nl eps=1e-3", false, true),
        ("-s a", true, true),
        ("-e a wantsol=1", true, true),
        ("a wantsol=9", true, false),
        ("a -AMPL wantsol=0", true, true),
    ] {
        let folder = Folder::with(&[("a.nl", NL)]);
        let printed = folder.run(line, 0).out;
        assert_eq!((folder.0.path().join("a.sol").exists(), printed.contains("optimal")), (writes, prints), "{line}");
    }
    assert_has(&Folder::with(&[]).run("absent", 2).err, &["unrecognized subcommand"]);
}

#[test]
fn quotes_around_a_value_are_dropped() {
    let folder = Folder::with(&[("a.nl", NL)]);
    let output = folder.command("a -AMPL method=\"lag\" default_bound=9").arg("plot=\"my plot.svg\"").output();
    assert_has(&Ended::with(0, output.unwrap()).out, &["Every global maximizer"]);
    assert_has(&folder.read("my plot.svg"), &["<svg"]);
}

#[test]
fn a_fragile_model_is_solved_again_unless_the_tolerance_is_given() {
    // The square may be 4 at most, and the variable is at least the next number above 2.
    let folder = Folder::with(&[("a.nl", &NL.replace("b\n3\n", "b\n2 2.0000000000000004\n"))]);
    folder.run("a -AMPL", 0);
    assert_has(&folder.read("a.sol"), &["objno 0 0\n", "allows missing c0 by 1e-", "tolerance=0"]);
    folder.run("a -AMPL tolerance=0", 0);
    assert_has(&folder.read("a.sol"), &["objno 0 200\n", "FRAGILE", "use tolerance=1e-"]);
    assert_eq!(folder.run("run a.nl --json", 0).json()["status"], "infeasible");
}

/// The sum of sin(a*b) + cos(a - b) over all pairs of twelve variables: far beyond a rigorous search.
#[cfg(target_os = "linux")]
fn endless() -> String {
    let pair = |a: usize, b: usize| format!("o41\no2\nv{a}\nv{b}\no46\no1\nv{a}\nv{b}\n");
    let pairs = (0..12).flat_map(|a| (0..a).map(move |b| pair(a, b)));
    let header = "g3 1 1 0\n12 0 1 0 0\n0 1\n0 0\n0 12 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
    format!("{header}O0 0\no54\n132\n{}b\n{}", pairs.collect::<String>(), "0 -9 9\n".repeat(12))
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_writes_the_solution_unless_it_is_ignored() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = Folder::with(&[("a.nl", &endless())]);
    // The tests may themselves run under `nohup`, so each case says what the signal does.
    for (handling, limit, ending) in
        [("--default-signal=HUP", 600, "interrupted"), ("--ignore-signal=HUP", 3, "time limit")]
    {
        let mut command = Command::new("env");
        command.args([
            handling,
            env!("CARGO_BIN_EXE_fjopt"),
            "a",
            "-AMPL",
            "threads=1",
            &format!("time_limit={limit}"),
        ]);
        command.current_dir(folder.0.path());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A line of progress shows that the search runs.
        BufReader::new(child.stderr.take().unwrap()).lines().next();
        Command::new("sh").args(["-c", &format!("kill -s HUP {}", child.id())]).status().unwrap();
        Ended::with(0, child.wait_with_output().unwrap());
        assert_has(&folder.read("a.sol"), &[ending]);
    }
}
