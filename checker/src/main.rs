//! The checker as a command of its own.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use fjopt_check::{Limits, verify};

const MEBIBYTE: u64 = 1 << 20;

/// Checks a certificate of fjopt, for the model that the certificate itself states
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 the certificate holds; 1 it does not; 2 a wrong command line.")]
struct Arguments {
    /// It may be compressed by gzip
    certificate: PathBuf,
    /// Also print the model that was checked
    #[arg(long, conflicts_with = "json")]
    print_model: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Call it optimal when upper - lower <= EPS * max(1, min(|lower|, |upper|))
    #[arg(long, default_value = "1e-6")]
    eps: f64,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<u32>,
    /// Give up beyond this memory [default: 4096]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<u32>,
}

fn check(arguments: &Arguments) -> Result<String, String> {
    let mut limits = Limits::default();
    limits.bytes = arguments.memory_limit.map_or(limits.bytes, |size| u64::from(size) * MEBIBYTE);
    limits.deadline = arguments.time_limit.map(|seconds| Instant::now() + Duration::from_secs(seconds.into()));
    let name = arguments.certificate.display();
    let file = File::open(&arguments.certificate).map_err(|error| format!("cannot read `{name}`: {error}"))?;
    let verified = verify(BufReader::new(file), None, &limits);
    let verified = verified.map_err(|refusal| format!("{name}:{}: {}", refusal.line, refusal.reason))?;
    if arguments.json {
        return Ok(verified.json(arguments.eps));
    }
    let model = if arguments.print_model { format!("{}\n", verified.model) } else { String::new() };
    Ok(format!("{model}verified, {}: {verified}", verified.status(arguments.eps)))
}

fn main() -> ExitCode {
    let result = check(&Arguments::parse());
    // The exit status tells the result even if no stream can be written.
    let _ = match &result {
        Ok(report) => writeln!(io::stdout(), "{report}"),
        Err(reason) => writeln!(io::stderr(), "error: {reason}"),
    };
    if result.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
