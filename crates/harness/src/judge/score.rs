//! Scores, and which way is better.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Neg, Sub};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::value::RawValue;

/// From this value on, a float cannot distinguish an integer from its neighbours.
const MIN_INEXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// A finite number. An integer of up to 38 digits is exact, in arithmetic and in JSON.
#[derive(Clone, Copy, Debug)]
pub struct Score(Number);

#[derive(Clone, Copy, Debug)]
enum Number {
    Integer(i128),
    Real(f64),
}

impl Score {
    pub const ZERO: Self = Self(Number::Integer(0));

    /// Infinities become the largest floats, so that no sum of scores is ever NaN.
    pub fn real(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() < MIN_INEXACT {
            Self(Number::Integer(value as i128))
        } else {
            Self(Number::Real(value.clamp(f64::MIN, f64::MAX)))
        }
    }

    pub fn as_integer(self) -> Option<i128> {
        match self.0 {
            Number::Integer(integer) => Some(integer),
            Number::Real(_) => None,
        }
    }

    /// The nearest float.
    pub fn approximate(self) -> f64 {
        match self.0 {
            Number::Integer(integer) => integer as f64,
            Number::Real(real) => real,
        }
    }

    /// Exact if the scores are all equal or their mean is an integer.
    pub fn mean(scores: &[Self]) -> Option<Self> {
        let (&first, count) = (scores.first()?, scores.len() as i128);
        let sum: Self = scores.iter().copied().sum();
        Some(match sum.as_integer() {
            _ if scores.iter().all(|&score| score == first) => first,
            Some(sum) if sum % count == 0 => Self::from(sum / count),
            _ => Self::real(sum.approximate() / count as f64),
        })
    }
}

impl From<i128> for Score {
    fn from(integer: i128) -> Self {
        Self(Number::Integer(integer))
    }
}

impl From<u64> for Score {
    fn from(integer: u64) -> Self {
        Self(Number::Integer(integer.into()))
    }
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let exact = self
            .as_integer()
            .zip(other.as_integer())
            .and_then(|(one, other)| one.checked_add(other));
        exact.map_or_else(|| Self::real(self.approximate() + other.approximate()), Self::from)
    }
}

impl Neg for Score {
    type Output = Self;

    fn neg(self) -> Self {
        let exact = self.as_integer().and_then(i128::checked_neg);
        exact.map_or_else(|| Self::real(-self.approximate()), Self::from)
    }
}

impl Sub for Score {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Sum for Score {
    fn sum<Scores: Iterator<Item = Self>>(scores: Scores) -> Self {
        scores.fold(Self::ZERO, Self::add)
    }
}

impl Ord for Score {
    fn cmp(&self, other: &Self) -> Ordering {
        // Two scores with the same nearest float are either equal or both integers.
        let integer = |score: &Self| score.as_integer().unwrap_or(score.approximate() as i128);
        self.approximate()
            .total_cmp(&other.approximate())
            .then_with(|| integer(self).cmp(&integer(other)))
    }
}

impl PartialOrd for Score {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Score {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Score {}

impl FromStr for Score {
    type Err = String;

    /// Reads `12`, `-3.5`, `1.2E7` or `9007199254740993.0`, the last exactly.
    fn from_str(text: &str) -> Result<Self, String> {
        let digits = match text.split_once('.') {
            Some((integer, fraction)) if fraction.bytes().all(|digit| digit == b'0') => integer,
            _ => text,
        };
        let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Self::real);
        let integer = digits.parse::<i128>().ok().map(Self::from);
        integer.or_else(real).ok_or_else(|| format!("`{text}` is not a finite number"))
    }
}

impl fmt::Display for Score {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Number::Integer(integer) => integer.fmt(formatter),
            // Unlike `Display`, this gives very large and very small numbers an exponent.
            Number::Real(real) => fmt::Debug::fmt(&real, formatter),
        }
    }
}

impl Serialize for Score {
    fn serialize<Output: Serializer>(&self, output: Output) -> Result<Output::Ok, Output::Error> {
        match self.0 {
            Number::Integer(integer) => output.serialize_i128(integer),
            Number::Real(real) => output.serialize_f64(real),
        }
    }
}

/// From JSON only, and not under `#[serde(flatten)]`: the number's own digits are read, since the
/// JSON parser would round them.
impl<'de> Deserialize<'de> for Score {
    fn deserialize<Json: Deserializer<'de>>(json: Json) -> Result<Self, Json::Error> {
        Box::<RawValue>::deserialize(json)?.get().parse().map_err(de::Error::custom)
    }
}

/// Which way is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Goal {
    #[default]
    Max,
    Min,
}

impl Goal {
    /// `score` on a scale where more is better.
    pub fn merit(self, score: Score) -> Score {
        if self == Self::Max { score } else { -score }
    }

    pub fn best(self, scores: impl IntoIterator<Item = Score>) -> Option<Score> {
        scores.into_iter().max_by_key(|&score| self.merit(score))
    }

    /// Any score beats `None`.
    pub fn beats(self, score: Score, other: Option<Score>) -> bool {
        other.is_none_or(|other| self.merit(score) > self.merit(other))
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Max { "max" } else { "min" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(text: &str) -> Score {
        text.parse().unwrap()
    }

    #[test]
    fn every_number_format_reads_exactly_and_survives_json() {
        for (text, json) in [
            ("9007199254740993", "9007199254740993"),
            ("9007199254740993.000", "9007199254740993"),
            ("-123456789012345678901234567890", "-123456789012345678901234567890"),
            ("+1.2345678E7", "12345678"),
            ("-0.0", "0"),
            ("0.30000000000000004", "0.30000000000000004"),
            ("-.5", "-0.5"),
        ] {
            assert_eq!(serde_json::to_string(&score(text)).unwrap(), json);
            assert_eq!(serde_json::from_str::<Score>(json).unwrap().to_string(), json);
        }
        for text in ["", "NaN", "inf", "1e999", "1 2", "."] {
            assert!(text.parse::<Score>().is_err(), "{text}");
        }
    }

    #[test]
    fn the_order_is_exact_across_integers_and_reals() {
        let rising = "-1e300 -2 -1.5 0 1e-9 1 9007199254740992 9007199254740993 1e17 100000000000000001 1e300";
        let rising = Vec::from_iter(rising.split(' ').map(score));
        assert!(rising.is_sorted_by(|one, next| one < next));
        assert_eq!(score("1e17"), score("100000000000000000"));
        assert_eq!(Goal::Min.best(rising[1..].iter().copied()), Some(score("-2")));
        assert!(
            Goal::Min.beats(score("1"), Some(score("2")))
                && !Goal::Min.beats(score("2"), Some(score("2")))
        );
    }

    #[test]
    fn sums_and_means_stay_exact_and_finite() {
        let (odd, huge) = (score("9007199254740993"), score("1e308"));
        assert_eq!((odd + odd - score("1")).to_string(), "18014398509481985");
        assert_eq!(Score::mean(&[odd, odd + score("4")]), Some(score("9007199254740995")));
        assert_eq!(Score::mean(&[score("0.1"); 3]), Some(score("0.1")));
        assert_eq!(Score::mean(&[score("1"), score("2")]), Some(score("1.5")));
        assert_eq!(huge + huge - (huge + huge), Score::ZERO);
    }
}
