//! Values as text, by the formats of C's `printf`.

use fish_printf::{Arg, printf_c_locale};

use super::Result;
use crate::syntax::{Diagnostic, quoted};

/// A width or a precision has at most so many digits.
const MOST_DIGITS: usize = 3;
/// From here on, binary64 lacks some integers.
const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// Those of a number that has no format.
pub(super) const PRINT_DIGITS: usize = 15;
/// For all that a script prints.
pub(super) const MOST_BYTES: usize = 16 << 20;

/// A value that is to be printed.
pub(super) enum Shown {
    /// With all its digits, if it is an exact integer.
    Number(f64, Option<String>),
    Text(String),
}

fn by_format(format: &str, argument: Arg) -> Option<String> {
    let mut text = String::new();
    printf_c_locale(&mut text, format, &mut [argument]).ok().map(|_| text)
}

/// The conversion `%s`. Its width and precision count characters, where C's count bytes and can split a letter.
fn fitted(text: &str, flags: &str) -> Option<String> {
    let sizes = flags.trim_start_matches(['-', '+', ' ', '#', '0']);
    let count = |digits: &str| if digits.is_empty() { Some(0) } else { digits.parse::<usize>().ok() };
    let (width, kept) = match sizes.split_once('.') {
        Some((width, precision)) => (count(width)?, text.chars().take(count(precision)?).collect()),
        None => (count(sizes)?, text.to_owned()),
    };
    Some(if flags.contains('-') { format!("{kept:<width$}") } else { format!("{kept:>width$}") })
}

impl Shown {
    pub fn with_digits(&self, digits: usize) -> String {
        match self {
            Self::Text(text) | Self::Number(_, Some(text)) => text.clone(),
            Self::Number(value, None) if value.is_infinite() => value.to_string().replace("inf", "Infinity"),
            Self::Number(value, None) => by_format(&format!("%.{digits}g"), Arg::Float(*value)).unwrap_or_default(),
        }
    }

    /// `flags` is all between the `%` and the letter.
    fn convert(&self, flags: &str, letter: char) -> Option<String> {
        flags.split(|c: char| !c.is_ascii_digit()).all(|digits| digits.len() <= MOST_DIGITS).then_some(())?;
        match (letter, self) {
            ('s' | 'q' | 'Q', _) => fitted(&self.with_digits(PRINT_DIGITS), flags),
            ('d' | 'i', Self::Number(value, Some(digits))) if value.abs() >= FIRST_INEXACT => {
                fitted(digits, flags.split('.').next()?)
            }
            ('d' | 'i', &Self::Number(value, _)) => {
                by_format(&format!("%{}.0f", flags.split('.').next()?), Arg::Float(value.round() + 0.0))
            }
            ('e' | 'E' | 'f' | 'g' | 'G', &Self::Number(value, _)) => {
                by_format(&format!("%{flags}{letter}"), Arg::Float(value))
            }
            _ => None,
        }
    }
}

/// As in AMPL, the format is used again while values are left.
pub(super) fn printf(format: &str, values: &[Shown]) -> Result<String> {
    let format =
        format.split("\\\\").map(|part| part.replace("\\n", "\n").replace("\\t", "\t")).collect::<Vec<_>>().join("\\");
    let (mut text, mut left) = (String::new(), values);
    loop {
        let (mut rest, count) = (&format[..], left.len());
        while let Some((plain, after)) = rest.split_once('%') {
            let (flags, after) =
                after.split_at(after.find(|c: char| !"-+ #.0123456789".contains(c)).unwrap_or(after.len()));
            let letter = after.chars().next().unwrap_or(' ');
            let unfit =
                || Diagnostic::error(format!("{} does not fit its value", quoted(&format!("%{flags}{letter}"))));
            text += plain;
            if letter == '%' {
                text.push('%');
            } else {
                let value = left.split_off_first().ok_or_else(|| Diagnostic::error("the format needs more values"))?;
                text += &value.convert(flags, letter).ok_or_else(unfit)?;
            }
            rest = &after[letter.len_utf8()..];
        }
        text += rest;
        if left.is_empty() || left.len() == count || text.len() > MOST_BYTES {
            return Ok(text);
        }
    }
}
