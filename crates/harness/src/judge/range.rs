//! The values that a parameter may take in a tuning: `1..64`, `0.01..100.0:log` or `a,b,c`, and perhaps
//! a condition such as `if method=late`.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A real value is rounded to this fraction of its range. A search cannot detect a smaller difference.
const RESOLUTION: f64 = 1e-4;
/// Above this, a float cannot represent every integer.
const MAX_INTEGER: f64 = 9e15;
const USAGE: &str =
    "expected a range such as 1..64, 0.0..1.0 or 0.01..100.0:log, or a list such as a,b,c";

/// A search sees each value as a *position*: from 0 to 1 for a number, or the index of a choice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct ParameterRange {
    values: Values,
    /// The parameter is switched off unless this holds. It is parsed once all the parameters are known.
    pub condition: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
enum Values {
    Numbers(Interval),
    Choices(Vec<String>),
}

/// A closed interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    pub is_integer: bool,
    pub is_logarithmic: bool,
}

impl ParameterRange {
    /// The integers or the real numbers between `ends`. Fails if a search cannot use them.
    pub fn numbers(
        ends: RangeInclusive<f64>,
        is_integer: bool,
        is_logarithmic: bool,
    ) -> Result<Self, String> {
        let (low, high) = ends.into_inner();
        if low >= high || !(high - low).is_finite() {
            Err("the first number of a range must be lower than the second".to_owned())
        } else if is_logarithmic && low <= 0.0 {
            Err("both ends of a `:log` range must be above 0".to_owned())
        } else if is_integer && low.abs().max(high) > MAX_INTEGER {
            Err("the ends of an integer range must be between -9e15 and 9e15".to_owned())
        } else {
            let values = Values::Numbers(Interval { low, high, is_integer, is_logarithmic });
            Ok(Self { values, condition: None })
        }
    }

    pub fn of_choices(choices: Vec<String>) -> Self {
        Self { values: Values::Choices(choices), condition: None }
    }

    /// Empty for numbers.
    pub fn choices(&self) -> &[String] {
        if let Values::Choices(choices) = &self.values { choices } else { &[] }
    }

    /// `None` for choices.
    pub fn interval(&self) -> Option<Interval> {
        if let Values::Numbers(interval) = self.values { Some(interval) } else { None }
    }

    /// How many choices there are; `None` for numbers.
    pub fn choice_count(&self) -> Option<usize> {
        Some(self.choices().len()).filter(|&count| count > 0)
    }

    /// The position that lies this `share` of the way through the range.
    pub fn at_share(&self, share: f64) -> f64 {
        match self.choice_count() {
            Some(count) => (share * count as f64).floor().min(count as f64 - 1.0),
            None => self.snap(share),
        }
    }

    /// Whether the range has only integers.
    pub fn is_integer(&self) -> bool {
        self.interval().is_some_and(|interval| interval.is_integer)
    }

    /// The value at `position`, as a program gets it.
    pub fn value(&self, position: f64) -> String {
        match &self.values {
            Values::Numbers(interval) => interval.formatted(position),
            Values::Choices(choices) => choices[(position as usize).min(choices.len() - 1)].clone(),
        }
    }

    /// The position of `value`, or `None` if it is not in the range.
    pub fn position(&self, value: &str) -> Option<f64> {
        match &self.values {
            Values::Numbers(interval) => {
                let is_inside = |number: &f64| (interval.low..=interval.high).contains(number);
                value.parse().ok().filter(is_inside).map(|number| interval.position(number))
            }
            Values::Choices(choices) => {
                Some(choices.iter().position(|choice| choice == value)? as f64)
            }
        }
    }

    /// The nearest position that corresponds exactly to a value.
    pub fn snap(&self, position: f64) -> f64 {
        match &self.values {
            Values::Numbers(interval) if interval.is_integer => {
                interval.position(interval.number(position))
            }
            _ => position,
        }
    }

    /// The positions of the two ends of the range, or of every choice.
    pub fn extremes(&self) -> Vec<f64> {
        match self.choice_count() {
            Some(count) => Vec::from_iter((0..count).map(|choice| choice as f64)),
            None => vec![self.snap(0.0), self.snap(1.0)],
        }
    }
}

impl Interval {
    /// The ends on the scale of the search. Each integer covers the interval that rounds to it.
    pub fn scaled_ends(&self) -> [f64; 2] {
        let margin = if self.is_integer { 0.5 } else { 0.0 };
        [self.low - margin, self.high + margin].map(|end| self.scaled(end))
    }

    fn scaled(&self, number: f64) -> f64 {
        if self.is_logarithmic { number.ln() } else { number }
    }

    fn position(&self, number: f64) -> f64 {
        let [start, end] = self.scaled_ends();
        (self.scaled(number) - start) / (end - start)
    }

    fn number(&self, position: f64) -> f64 {
        let [start, end] = self.scaled_ends();
        let scaled = start + position * (end - start);
        let number = if self.is_logarithmic { scaled.exp() } else { scaled };
        if self.is_integer { number.round() } else { number }.clamp(self.low, self.high)
    }

    fn formatted(&self, position: f64) -> String {
        let (number, [start, end]) = (self.number(position), self.scaled_ends());
        if self.is_integer {
            return (number as i64).to_string();
        }
        let step = RESOLUTION * (end - start) * if self.is_logarithmic { number } else { 1.0 };
        let unit = step.log10().floor();
        let decimals = (-unit).max(0.0) as usize;
        let rounded =
            format!("{:.decimals$}", (number / 10_f64.powf(unit)).round() * 10_f64.powf(unit));
        // Adding 0 turns -0 into 0.
        format_real(rounded.parse().unwrap_or(number).clamp(self.low, self.high) + 0.0)
    }
}

/// The first of a list's `values` that looks like a part of a mistyped range, as in `0,1..0,9`, `[1,64]`
/// or `1,100,log`.
pub(crate) fn mistyped_range(values: &[String]) -> Option<&String> {
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok_and(f64::is_finite);
    let has_number = values.iter().any(|value| is_number(value));
    let is_mistyped = |value: &&String| {
        let joins_numbers = |separator| {
            value
                .split_once(separator)
                .is_some_and(|(one, other)| is_number(one) && is_number(other))
        };
        let is_numeric = !value.contains(|it: char| (it.is_alphabetic() && it != 'e') || it == '/');
        let without_brackets = value.trim_matches(['[', ']', '(', ')', '{', '}']);
        !is_number(value)
            && ((is_numeric && (value.contains("..") || value.contains('…')))
                || value.ends_with(":log")
                || is_number(without_brackets)
                || (has_number && ["-", ":", ";", "~", " "].into_iter().any(joins_numbers))
                || (*value == "log"
                    && values.len() == 3
                    && values[..2].iter().all(|it| is_number(it))))
    };
    values.iter().find(is_mistyped)
}

/// Formats with a decimal point and without an exponent, because some programs cannot parse exponents.
fn format_real(number: f64) -> String {
    if number.fract() == 0.0 { format!("{number:.1}") } else { number.to_string() }
}

impl FromStr for ParameterRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some((values, condition)) =
            format!("{} ", text.replace('\t', " ")).split_once(" if ")
        {
            let condition = Some(condition.trim().to_owned()).filter(|it| !it.is_empty());
            let condition =
                condition.ok_or("a condition must follow `if`, as in `if method=late`")?;
            return Ok(Self { condition: Some(condition), ..values.parse()? });
        }
        let Some((low, high)) = text.split_once("..").filter(|_| !text.contains(',')) else {
            let choices = Vec::from_iter(text.split(',').map(|choice| choice.trim().to_owned()));
            let is_new = |(index, choice): (usize, &String)| {
                !choice.is_empty() && !choices[..index].contains(choice)
            };
            return match choices.iter().enumerate().all(is_new) {
                true if choices.len() > 1 => Ok(Self::of_choices(choices)),
                true => Err(USAGE.to_owned()),
                false => {
                    Err("a list must not have an empty value or the same value twice".to_owned())
                }
            };
        };
        let (high, is_logarithmic) = match high.split_once(':') {
            Some((high, scale)) if scale.trim() == "log" => (high, true),
            Some(_) => return Err("only `:log` or `if CONDITION` may follow a range".to_owned()),
            None => (high, false),
        };
        let ends = [low, high.trim_start_matches('=')].map(|end| end.trim().replace('_', ""));
        let number = |end: &String| {
            end.parse().ok().filter(|end: &f64| end.abs() < 1e300 && !text.contains("..."))
        };
        let [Some(low), Some(high)] = ends.each_ref().map(number) else {
            return Err(USAGE.to_owned());
        };
        let is_integer =
            [low, high].iter().all(|end| end.fract() == 0.0) && !ends.concat().contains('.');
        Self::numbers(low..=high, is_integer, is_logarithmic)
    }
}

impl fmt::Display for ParameterRange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.values {
            Values::Numbers(Interval { low, high, is_integer, is_logarithmic }) => {
                let [low, high] = [low, high]
                    .map(|end| if is_integer { end.to_string() } else { format_real(end) });
                write!(formatter, "{low}..{high}{}", if is_logarithmic { ":log" } else { "" })
            }
            Values::Choices(ref choices) => formatter.write_str(&choices.join(",")),
        }?;
        self.condition.iter().try_for_each(|condition| write!(formatter, " if {condition}"))
    }
}

impl TryFrom<String> for ParameterRange {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<ParameterRange> for String {
    fn from(range: ParameterRange) -> Self {
        range.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_looks_like_a_range_is_recognised() {
        let is_mistyped = |list: &str| {
            mistyped_range(&Vec::from_iter(list.split(',').map(String::from))).is_some()
        };
        let mistakes =
            "0,1..0,9 1,000..10,000 0.1..1.0,log 1,2,...,9 [1,64] 1,100:log 1,100,log 0,1-0,9 1..5";
        for list in mistakes.split(' ') {
            assert!(is_mistyped(list), "{list}");
        }
        for list in
            "1,2,4 -1,-2,1e-3 ../a,../b 2-opt,3-opt 1-5,6-10 sqrt,log,1 1.2,1.2.3 ,".split(' ')
        {
            assert!(!is_mistyped(list), "{list}");
        }
    }

    fn values(range: &str) -> String {
        let range: ParameterRange = range.parse().unwrap();
        assert_eq!(range.to_string().parse(), Ok(range.clone()));
        [0.0, 0.333_333_3, 1.0].map(|position| range.value(position)).join(" ")
    }

    #[test]
    fn each_syntax_gives_values_of_its_kind_up_to_both_ends() {
        assert_eq!(values("1..64"), "1 22 64");
        assert_eq!(values("-3 ..= 1e1"), "-3 1 10");
        assert_eq!(values("1..1_000:log"), "1 6 1000");
        assert_eq!(values("0.0..1"), "0.0 0.3333 1.0");
        assert_eq!(values("0.01..10000.0:log"), "0.01 1.0 10000.0");
        assert_eq!(values("1e-9..1e-3:log"), "0.000000001 0.0000001 0.001");
        assert_eq!(values("0.0..1e9"), "0.0 333300000.0 1000000000.0");
        assert_eq!(values("a, ../b"), "a a ../b");
        assert_eq!(values("1..1000:log if mode=a,b"), "1 6 1000");
    }

    #[test]
    fn a_value_leads_back_to_its_position() {
        for range in ["1..5", "2..900:log", "-1.0..1.0", "0.5..7.5:log"]
            .map(|it| it.parse::<ParameterRange>().unwrap())
        {
            for position in (0..=50).map(|step| range.snap(f64::from(step) / 50.0)) {
                assert!(
                    (range.position(&range.value(position)).unwrap() - position).abs()
                        <= RESOLUTION,
                    "{range} {position}"
                );
            }
            assert_eq!([range.position("1000"), range.position("x")], [None; 2]);
        }
    }

    #[test]
    fn an_invalid_range_is_refused() {
        for text in [
            "", "5", "1..", "1...5", "3..3", "5..1", "0..1:log", "1..2:lin", "a..b", "a,a", "a,",
            "0..inf", "1..5 if", "0..1e17",
        ] {
            assert!(text.parse::<ParameterRange>().is_err(), "{text}");
        }
    }
}
