//! Whole numbers as people type them into flags: `5000`, `100_000` or `1e5`.

use std::ops::RangeInclusive;
use std::str::FromStr;

/// From here on a float cannot tell a whole number from its neighbours.
const LEAST_INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Parses a number from 0.
pub(crate) fn any<Number: FromStr>(text: &str) -> Result<Number, String> {
    parse(text, 0..=u64::MAX, "expected a whole number, such as 5000 or 1e5")
}

/// Parses a number from 1.
pub(crate) fn positive<Number: FromStr>(text: &str) -> Result<Number, String> {
    parse(text, 1..=u64::MAX, "expected a whole number, 1 or more")
}

/// Parses a number from 1 to `MOST`.
pub(crate) fn up_to<Number: FromStr, const MOST: u64>(text: &str) -> Result<Number, String> {
    parse(text, 1..=MOST, &format!("expected a whole number from 1 to {MOST}"))
}

/// `number`, if it is whole, not negative and exact.
fn from_float(number: f64) -> Option<u64> {
    ((0.0..LEAST_INEXACT).contains(&number) && number.fract() == 0.0).then_some(number as u64)
}

fn parse<Number: FromStr>(
    text: &str,
    range: RangeInclusive<u64>,
    expected: &str,
) -> Result<Number, String> {
    const TOO_LARGE: &str = "that is too large";
    let text = text.replace('_', "");
    let float = text.parse().unwrap_or(f64::NAN);
    match text.parse().ok().or(from_float(float)) {
        // Text is the one thing that every integer type, zero or not, converts from.
        Some(number) if range.contains(&number) => {
            number.to_string().parse().map_err(|_| TOO_LARGE.to_owned())
        }
        None if float >= LEAST_INEXACT => Err(TOO_LARGE.to_owned()),
        _ => Err(expected.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for text in ["100000", "100_000", "1e5", "100000.0"] {
            assert_eq!(any(text), Ok(100_000), "{text}");
        }
        assert_eq!(any(&u64::MAX.to_string()), Ok(u64::MAX));
    }

    #[test]
    fn what_does_not_fit_is_refused_and_never_rounded() {
        for text in ["", "x", "-1", "1.5", "NaN", "inf", "1e17", "18446744073709551616"] {
            assert!(any::<u64>(text).is_err(), "{text}");
        }
        assert_eq!(positive::<u8>("256").unwrap_err(), "that is too large");
        assert_eq!(up_to::<u8, 4>("5").unwrap_err(), "expected a whole number from 1 to 4");
    }
}
