//! The `fjopt` command line: flags, signals and the terminal. `api` does the run.

mod ampl;
mod arguments;
mod bench;
mod convert;
mod input;
mod output;
mod progress;
mod run;
mod signals;
mod verify;

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::api::Failure;
use crate::kernel::{in_default_mode, inspect};
use crate::problem::Summary;
use crate::read::Language;
use crate::report::{harmless, summary_json, summary_text};
use arguments::{Arguments, Command};
use output::{EXIT_SUCCESS, Exit, complain, print};

/// Runs the command that the process was started with. It is no part of the library's interface.
pub fn main() -> ExitCode {
    ExitCode::from(command(env::args_os().collect()))
}

/// Runs a command, whose first word names the program, and gives its exit status.
pub fn command(words: Vec<OsString>) -> u8 {
    let result = in_default_mode(|| match ampl::Call::of(words.get(1..).unwrap_or_default()) {
        Some(call) => call.answer(),
        None => execute(Arguments::parse_from(with_command(words.clone())).command),
    });
    result.unwrap_or_else(complain)
}

/// `fjopt model.mod` means `fjopt run model.mod`.
fn with_command(mut words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_some_and(|first| Language::of_path(Path::new(first)).is_some()) {
        words.insert(1, "run".into());
    }
    words
}

fn execute(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Verify(arguments) => return verify::verify(&arguments),
        Command::Bench(arguments) => return bench::bench(&arguments),
        Command::Convert { input, output } => return convert::convert(&input, output.as_deref()),
        Command::Check { input, json } => {
            let summary = Summary::of(&input.read()?.problem);
            print(&if json { summary_json(&summary) } else { summary_text(&summary) })?;
        }
        Command::Inspect { input, show } => {
            let listing = inspect(&input.read()?.problem, show);
            print(&listing.lines().map(|line| harmless(line) + "\n").collect::<String>())?;
        }
        Command::Completions { shell } => print(&completions(shell))?,
    }
    Ok(EXIT_SUCCESS)
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fjopt", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
