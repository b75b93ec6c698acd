//! The `fjopt` command line.

mod ampl;
mod arguments;
mod bench;
mod certificate;
mod convert;
mod files;
mod known;
mod output;
mod progress;
mod run;
mod session;
mod values;

use std::env;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::kernel::inspect;
use crate::problem::Summary;
use crate::report::{harmless, summary_json, summary_text};
use arguments::{Arguments, Command};
use output::{Failure, print};

/// Runs the command that the process was started with. It is no part of the library's interface.
pub fn main() -> ExitCode {
    let words: Vec<_> = env::args_os().collect();
    let result = match ampl::Call::of(words.get(1..).unwrap_or_default()) {
        Some(call) => call.answer(),
        None => execute(Arguments::parse_from(&words).command),
    };
    result.unwrap_or_else(Failure::report)
}

fn execute(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Verify(arguments) => return certificate::verify(&arguments),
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
    Ok(ExitCode::SUCCESS)
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fjopt", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
