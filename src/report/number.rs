//! Decimal output that stays true: bounds round outward, in exact arithmetic.

use dashu_int::{IBig, UBig};

use crate::interval::{Interval, Rational, decimal_literal};
use crate::search::PRINTED_DIGITS;

/// As many significant digits as tell any two binary64 values apart.
const ALL_DIGITS: i32 = 17;
const FEWEST_DIGITS: i32 = 7;
/// A smaller number is written with an exponent.
const MOST_LEADING_ZEROS: usize = 5;

fn power_of_ten(exponent: i32) -> Rational {
    let size = Rational::from(UBig::from(10u8).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 { Rational::ONE / size } else { size }
}

/// The place of the leading digit. Being off by one near a power of ten changes only how many digits are shown.
fn leading_place(value: f64) -> i32 {
    if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 }
}

fn rounded(value: f64, digits: i32, round: fn(&Rational) -> IBig) -> String {
    let Ok(exact) = Rational::try_from(value) else { return value.to_string() };
    let unit = power_of_ten(leading_place(value) + 1 - digits);
    decimal_literal(&(Rational::from(round(&(exact / &unit))) * unit)).expect("a multiple of a power of ten ends")
}

/// A decimal of so many significant digits that is at most `value`.
pub(super) fn below(value: f64, digits: i32) -> String {
    rounded(value, digits, Rational::floor)
}

/// A decimal of so many significant digits that is at least `value`.
pub(super) fn above(value: f64, digits: i32) -> String {
    rounded(value, digits, Rational::ceil)
}

/// The nearest decimal of so many significant digits, for numbers that are no bounds.
pub(super) fn about(value: f64, digits: i32) -> String {
    rounded(value, digits, Rational::round)
}

/// `[lower, upper]`, with enough digits to show the width.
pub(super) fn enclosure(lower: f64, upper: f64) -> String {
    let width = upper - lower;
    let digits = match width {
        0.0 => ALL_DIGITS,
        _ if width.is_finite() => leading_place(lower.abs().max(upper.abs())) - leading_place(width) + 2,
        _ => FEWEST_DIGITS,
    };
    let digits = digits.clamp(FEWEST_DIGITS, ALL_DIGITS);
    format!("[{}, {}]", below(lower, digits), above(upper, digits))
}

/// A side of a box: one number if that is exact, else an interval.
pub(super) fn side(side: Interval) -> String {
    let (lower, upper) = (below(side.lo(), PRINTED_DIGITS), above(side.hi(), PRINTED_DIGITS));
    if lower == upper { lower } else { format!("[{lower}, {upper}]") }
}

/// A side of an integer variable, with all its digits.
pub(super) fn integer_side(side: Interval) -> String {
    let [lower, upper] = [side.lo().floor(), side.hi().ceil()].map(|end| format!("{:.0}", end + 0.0));
    if lower == upper { lower } else { format!("[{lower}, {upper}]") }
}

/// The decimal of so many digits to which all of a thin side rounds. Where there is none, the side itself.
pub(super) fn rounded_side(thin: Interval, digits: i32) -> String {
    match [thin.lo(), thin.hi()].map(|end| about(end + 0.0, digits)) {
        [lower, upper] if lower == upper => lower,
        _ if thin.contains(0.0) => format!("[{}, {}]", below(thin.lo(), 1), above(thin.hi(), 1)),
        _ => side(thin),
    }
}

/// A bound on `upper - lower`.
pub(super) fn gap(lower: f64, upper: f64) -> String {
    above((Interval::point(upper) - lower).hi(), 2)
}

/// The longest decimal to which every number from `lower` to `upper` rounds, if it has two digits or more.
/// Its trailing zeros count. No digit is certain while the sign is not.
pub(super) fn certain_digits(lower: f64, upper: f64, most_digits: i32) -> Option<String> {
    (lower >= 0.0 || upper <= 0.0).then_some(())?;
    let ends = [Rational::try_from(lower).ok()?, Rational::try_from(upper).ok()?];
    let first = leading_place(lower.abs().max(upper.abs()));
    // The leading zeros of a small number count only if it may be 0.
    let first = if (lower..=upper).contains(&0.0) { first.max(-1) } else { first };
    (first + 1 - most_digits..first).find_map(|place| {
        // Rounding is monotonic, so what holds for both ends holds between them.
        let unit = power_of_ten(place);
        let [low, high] = ends.each_ref().map(|end| (end / &unit).round());
        (low == high).then(|| with_last_place(&low, place))
    })
}

/// Writes `count` times ten to the `place`, with no digit after that place.
fn with_last_place(count: &IBig, place: i32) -> String {
    let text = count.to_string();
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    let decimals = place.unsigned_abs() as usize;
    match place {
        0 => text,
        ..0 if count.is_zero() || decimals <= digits.len() + MOST_LEADING_ZEROS => {
            let padded = format!("{digits:0>width$}", width = decimals + 1);
            let (whole, fraction) = padded.split_at(padded.len() - decimals);
            format!("{sign}{whole}.{fraction}")
        }
        _ if digits.len() == 1 => format!("{text}e{place}"),
        _ => format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], i64::from(place) + digits[1..].len() as i64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interval::parse_decimal;

    #[test]
    fn bounds_round_outward_at_every_size() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = [0.1, 1e23, 1000.0, 1000f64.next_down(), f64::MAX, f64::MIN, 5e-324, -0.0];
        let values = edges.into_iter().chain((0..2000).map(|_| f64::from_bits(random.u64(..))));
        for (index, value) in values.filter(|value| value.is_finite()).enumerate() {
            let digits = 1 + index as i32 % ALL_DIGITS;
            let [low, high] = [below(value, digits), above(value, digits)].map(|text| parse_decimal(&text).unwrap());
            let exact = Rational::try_from(value).unwrap();
            assert!(low <= exact && exact <= high, "{value:e}");
            assert!(high - low <= power_of_ten(leading_place(value) + 1 - digits), "{value:e}");
        }
    }

    #[test]
    fn only_an_exact_side_is_one_number() {
        assert_eq!(side(Interval::point(-2.5)), "-2.5");
        assert_eq!(side(Interval::point(0.1)), "[0.1, 0.1000000001]");
        assert_eq!(side(Interval::ENTIRE), "[-inf, inf]");
        assert_eq!(enclosure(-0.0, f64::INFINITY), "[0, inf]");
        assert_eq!(enclosure(f64::MIN, f64::MAX), "[-1.797694e308, 1.797694e308]");
        assert_eq!(gap(f64::NEG_INFINITY, 1.0), "inf");
    }

    #[test]
    fn certain_digits_are_shared_by_the_whole_enclosure() {
        for (lower, upper, digits) in [
            (0.9999996, 1.0000004, Some("1.000000")),
            (-0.78615141, -0.78615137, Some("-0.7861514")),
            (0.0, 3e-7, Some("0.000000")),
            (-3e-7, 1e-9, None),
            (-0.004, 0.001, None),
            (2.952_461e-27, 2.952_464e-27, Some("2.95246e-27")),
            (0.001_231, 0.001_233, Some("0.00123")),
            (1e-9, 5e-7, None),
            (1.2349, 1.2351, Some("1.235")),
            (123_400.0, 123_440.0, Some("1.234e5")),
            (1.0, 2.0, None),
            (-132.0, -61.0, None),
            (-40.0, 40.0, None),
            (0.0, f64::INFINITY, None),
        ] {
            assert_eq!(certain_digits(lower, upper, 15).as_deref(), digits);
        }
    }
}
