//! Reads the values of flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};

use crate::interval::parse_decimal;

/// The path of an output file. Asking for its extension keeps a slip from overwriting a model.
pub(super) fn file_ending_in(extension: &'static str) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| {
        let fits = path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        if fits { Ok(path) } else { Err(format!("expected a file name that ends in .{extension}")) }
    })
}

pub(super) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name))
        .map(move |given| choices.iter().find(|(name, _)| *name == given).expect("clap accepts only these names").1)
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0).ok_or("expected a positive number")
}

/// A positive number that is too small for binary64 is refused, since 0 has another meaning.
pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    let is_zero = parse_decimal(text).is_ok_and(|value| value.is_zero());
    if is_zero { Ok(0.0) } else { positive(text).map_err(|_| "expected 0 or a positive number") }
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let value = text.parse().ok().filter(|value| *value >= 0.0).ok_or("expected a number of seconds")?;
    Ok(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
}

pub(super) fn size(text: &str) -> Result<u64, &'static str> {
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
pub(super) fn size_or_mebibytes(text: &str) -> Result<u64, &'static str> {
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
