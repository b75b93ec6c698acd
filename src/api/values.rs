//! Reads and checks the values of options, for every client. An error says what was expected.

use std::path::PathBuf;
use std::time::Duration;

use crate::interval::parse_decimal;
use crate::kernel::Engine;
use crate::prune::Step;
use crate::search::{ENGINES, METHODS, Method};

/// More threads than this are taken for a slip.
const MOST_THREADS: usize = 1024;

fn named<T: Copy>(choices: &[(&str, T)], text: &str) -> Result<T, String> {
    let names = || Vec::from_iter(choices.iter().map(|&(name, _)| name)).join(", ");
    let choice = choices.iter().find(|&&(name, _)| name == text);
    choice.map(|&(_, value)| value).ok_or_else(|| format!("expected one of {}", names()))
}

/// A method by its name.
pub fn method(text: &str) -> Result<Method, String> {
    named(&METHODS, text)
}

/// An engine by its name.
pub fn engine(text: &str) -> Result<Engine, String> {
    named(&ENGINES, text)
}

/// The parts of the default method that can be left out.
pub(crate) fn optional_steps() -> Vec<(&'static str, Step)> {
    Step::OF_AUTO.map(|step| (step.name(), step)).into()
}

pub(super) fn step(text: &str) -> Result<Step, String> {
    named(&optional_steps(), text)
}

/// The path of an output file. Asking for its extension keeps a slip from overwriting a model.
pub fn ending_in(extension: &str, path: PathBuf) -> Result<PathBuf, String> {
    let fits = path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if fits { Ok(path) } else { Err(format!("expected a file name that ends in .{extension}")) }
}

/// A number of threads.
pub fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=MOST_THREADS).contains(count));
    count.ok_or_else(|| format!("expected a whole number from 1 to {MOST_THREADS}"))
}

/// A finite number above 0.
pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0).ok_or("expected a positive number")
}

/// A positive number that is too small for binary64 is refused, since 0 has another meaning.
pub fn not_negative(text: &str) -> Result<f64, &'static str> {
    let is_zero = parse_decimal(text).is_ok_and(|value| value.is_zero());
    if is_zero { Ok(0.0) } else { positive(text).map_err(|_| "expected 0 or a positive number") }
}

/// A time that is too long to count is no limit.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let value = text.parse().ok().filter(|value| *value >= 0.0).ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
}

/// Bytes, from a number with a binary unit.
pub fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size with its unit, such as 256M or 4G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let bits = match text[number.len()..].to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(EXPECTED),
    };
    Ok((positive(number.trim_end()).map_err(|_| EXPECTED)? * (1u64 << bits) as f64).ceil() as u64)
}

/// The form of `fjopt-check`, in which a whole number alone counts MiB.
pub(crate) fn size_or_mebibytes(text: &str) -> Result<u64, &'static str> {
    text.parse::<u32>().map_or_else(|_| size(text), |mebibytes| Ok(u64::from(mebibytes) << 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_need_a_unit() {
        assert_eq!(["256M", "256 MiB", "0.25g"].map(size), [Ok(256 << 20); 3]);
        assert!(["256", "M", "-1G", "0K", "1e400G", "2é"].map(size).iter().all(Result::is_err));
    }

    #[test]
    fn any_time_from_zero_up_is_a_limit() {
        assert_eq!(
            ["0", "1.5", "1e300"].map(seconds),
            [Duration::ZERO, Duration::from_millis(1500), Duration::MAX].map(Ok)
        );
        assert!(["-1", "nan", "1s"].map(seconds).iter().all(Result::is_err));
    }
}
