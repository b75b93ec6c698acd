//! The `fjopt` command, run as a user runs it.

mod ampl;
mod certificates;
mod conflicts;
mod guide;
mod integers;
mod limits;
mod models;
mod outputs;
mod printing;
mod run;
mod saves;
mod slips;
mod solutions;
mod tables;

use std::fs;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// The minimum is -2, at (-1, -1), where the multiplier is -0.5.
const DISK: &str = "var x >= -3, <= 3; var y >= -3, <= 3; minimize cost: x + y; subject to disk: x^2 + y^2 <= 2;";

/// Forty repelling points in a cube: far beyond any rigorous search.
const ENDLESS: &str = "var p {1..40, 1..3} >= 0, <= 1;
    minimize energy: sum {i in 1..40, j in i+1..40} 1 / (1 + sum {k in 1..3} (p[i,k] - p[j,k])^2);";

/// A temporary folder, in which commands run.
struct Folder(TempDir);

/// A command that has ended.
#[derive(Debug)]
struct Ended {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// `line` is split at blanks. All three streams are pipes.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fjopt"));
        command.args(line.split_whitespace()).current_dir(self.0.path()).env_remove("fjopt_options");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    fn run(&self, line: &str, code: i32) -> Ended {
        Ended::with(code, self.command(line).output().unwrap())
    }
}

impl Ended {
    #[track_caller]
    fn with(code: i32, output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let ended = Self { code: output.status.code(), out, err };
        assert_eq!(ended.code, Some(code), "{ended:#?}");
        ended
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// How many random models a test takes. `CLI_SEEDS` asks for more.
fn seeds() -> u64 {
    std::env::var("CLI_SEEDS").map_or(60, |count| count.parse().unwrap())
}

/// The JSON of a model that ends with the exit status 0.
#[track_caller]
fn solved(model: &str, flags: &str) -> Value {
    Folder::with(&[("m.mod", model)]).run(&format!("run m.mod --json {flags}"), 0).json()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}

#[track_caller]
fn assert_optimal(report: &Value, optimum: f64) {
    let [lower, upper] = ["lower", "upper"].map(|end| report["objective"][end].as_f64().unwrap());
    assert!(report["status"] == "optimal" && lower <= optimum && optimum <= upper, "{report}");
    assert!(upper - lower <= 1e-6 * optimum.abs().max(1.0), "{report}");
}
