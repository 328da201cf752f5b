//! Integers as people type them: `5000`, `100_000` or `1e5`, and ranges such as `1,5,20-29`.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// From this value up, a float cannot distinguish an integer from its neighbours.
const MIN_INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Parses an integer that is 0 or more.
pub fn any<Number: FromStr>(text: &str) -> Result<Number, String> {
    parse(text, 0..=u64::MAX, "expected an integer, 0 or more, such as 5000 or 1e5")
}

/// Parses an integer that is 1 or more.
pub fn positive<Number: FromStr>(text: &str) -> Result<Number, String> {
    parse(text, 1..=u64::MAX, "expected an integer, 1 or more")
}

/// Parses an integer from 1 to `MAX`.
pub fn up_to<Number: FromStr, const MAX: u64>(text: &str) -> Result<Number, String> {
    parse(text, 1..=MAX, &format!("expected an integer from 1 to {MAX}"))
}

/// `number` as an integer, if it has no fraction, is not negative and is exact.
fn from_float(number: f64) -> Option<u64> {
    ((0.0..MIN_INEXACT).contains(&number) && number.fract() == 0.0).then_some(number as u64)
}

fn parse<Number: FromStr>(
    text: &str,
    range: RangeInclusive<u64>,
    expected: &str,
) -> Result<Number, String> {
    const TOO_LARGE: &str = "the number is too large";
    let text = text.replace('_', "");
    let float = text.parse().unwrap_or(f64::NAN);
    match text.parse().ok().or(from_float(float)) {
        // Converts through text, because every integer type implements `FromStr`, even the `NonZero`
        // types.
        Some(number) if range.contains(&number) => {
            number.to_string().parse().map_err(|_| TOO_LARGE.to_owned())
        }
        None if float >= MIN_INEXACT => Err(TOO_LARGE.to_owned()),
        _ => Err(expected.to_owned()),
    }
}

/// Integers and ranges of integers, such as `7`, `1-12` or `1,5,20-29`, in the order given. Only digits
/// are allowed in these numbers, because `--test` must treat `1e5` or `1_2` as a test's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranges(Vec<RangeInclusive<u64>>);

impl Ranges {
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().cloned().flatten()
    }

    pub fn contains(&self, number: u64) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }
}

impl FromStr for Ranges {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |part: &str| {
            // Word processors and web pages turn the hyphen into a dash.
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            match (first.trim().parse(), last.trim().parse()) {
                (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
                (Ok(first), Ok(last)) => {
                    Err(format!("the range `{part}` is empty; did you mean {last}-{first}?"))
                }
                _ => Err(format!("expected integers such as 1-100 or 1,5,20-29, not `{part}`")),
            }
        };
        text.split(',').map(range).collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for Ranges {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |range: &RangeInclusive<u64>| match (range.start(), range.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        formatter.write_str(&Vec::from_iter(self.0.iter().map(text)).join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_is_exact() {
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
        assert_eq!(positive::<u8>("256").unwrap_err(), "the number is too large");
        assert_eq!(up_to::<u8, 4>("5").unwrap_err(), "expected an integer from 1 to 4");
    }

    #[test]
    fn ranges_keep_their_order_and_errors_give_the_cause() {
        let ranges: Ranges = "7, 1–3,20 - 21".parse().unwrap();
        assert_eq!(Vec::from_iter(ranges.iter()), [7, 1, 2, 3, 20, 21]);
        assert_eq!(ranges.to_string(), "7,1-3,20-21");
        for (text, cause) in [("9-1", "did you mean 1-9?"), ("1..9", "such as"), ("", "such as")] {
            assert!(text.parse::<Ranges>().unwrap_err().contains(cause), "{text}");
        }
    }
}
