//! The checker as a command of its own.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use fjopt_check::{Limits, verify};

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
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Give up beyond this memory, such as 256M or 4G; a whole number alone counts MiB [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let value = text.parse().ok().filter(|value| *value >= 0.0).ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
}

/// In bytes. It takes the forms that `fjopt verify` does.
fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size, such as 256M or 4G";
    if let Ok(mebibytes) = text.parse::<u32>() {
        return Ok(u64::from(mebibytes) << 20);
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let bits = match text[number.len()..].to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(EXPECTED),
    };
    let count = number.trim_end().parse().ok().filter(|count: &f64| count.is_finite() && *count > 0.0);
    Ok((count.ok_or(EXPECTED)? * (1u64 << bits) as f64).ceil() as u64)
}

fn check(arguments: &Arguments) -> Result<String, String> {
    let mut limits = Limits::default();
    limits.bytes = arguments.memory_limit.unwrap_or(limits.bytes);
    limits.deadline = arguments.time_limit.and_then(|limit| Instant::now().checked_add(limit));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_take_the_forms_of_fjopt_verify() {
        let parse = |flag: &str, value: &str| Arguments::try_parse_from(["fjopt-check", "c", flag, value]).ok();
        let bytes = |value: &str| parse("--memory-limit", value)?.memory_limit;
        assert_eq!(["256", "256M", "256 MiB", "0.25g"].map(bytes), [Some(256 << 20); 4]);
        assert_eq!(["M", "0.5", "0K", "1e400G", "2é"].map(bytes), [None; 5]);
        assert_eq!(parse("--time-limit", "1.5").unwrap().time_limit, Some(Duration::from_millis(1500)));
    }
}
