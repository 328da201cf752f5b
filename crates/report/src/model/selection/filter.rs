//! A condition on tests, such as `N>=100`.
//!
//! The report's `filter.js` does the same in the browser. `tests/data/filters.json` holds both to
//! one meaning.

use std::fmt;
use std::str::FromStr;

use harness::judge::Rules;
use harness::suite::Test;

use super::attribute::{Attribute, Described, Reading, number};
use crate::model::error::CompareError;

/// Longer signs come first, so that `>=` is not read as `>`.
const SIGNS: [&str; 8] = [">=", "<=", "!=", "==", "=", "<", ">", "~"];

/// `ATTRIBUTE SIGN VALUE`, as it was typed. After `=`, `!=` and `~` may stand several values with
/// commas between.
#[derive(Clone, Debug)]
pub struct Filter {
    attribute: String,
    sign: &'static str,
    values: Vec<String>,
}

/// A [`Filter`] whose attribute has been found.
pub struct Condition<'a> {
    attribute: Attribute<'a>,
    filter: &'a Filter,
}

impl Filter {
    pub fn among<'a>(&'a self, known: &[Attribute<'a>]) -> Result<Condition<'a>, CompareError> {
        let attribute = Attribute::find(&self.attribute, known)?;
        let needs_numbers = attribute.is_numeric() && self.sign != "~";
        match self.values.iter().find(|value| needs_numbers && number(value).is_none()) {
            Some(value) => Err(CompareError::NotANumber {
                attribute: attribute.name().to_owned(),
                value: value.clone(),
            }),
            None => Ok(Condition { attribute, filter: self }),
        }
    }
}

impl Condition<'_> {
    /// A test that lacks the attribute passes only `!=`.
    pub fn admits(&self, test: &impl Described) -> bool {
        let Filter { sign, values, .. } = self.filter;
        let Some(Reading(actual, text)) = self.attribute.of(test) else { return *sign == "!=" };
        let holds = |wanted: &String| match (*sign, actual.zip(number(wanted))) {
            ("~", _) => text.to_lowercase().contains(&wanted.to_lowercase()),
            ("<", Some((actual, wanted))) => actual < wanted,
            ("<=", Some((actual, wanted))) => actual <= wanted,
            (">", Some((actual, wanted))) => actual > wanted,
            (">=", Some((actual, wanted))) => actual >= wanted,
            (_, Some((actual, wanted))) => actual == wanted,
            ("=" | "==" | "!=", None) => text.to_lowercase() == wanted.to_lowercase(),
            _ => false,
        };
        values.iter().any(holds) != (*sign == "!=")
    }
}

/// Whether each of `tests` passes all the `filters`.
pub fn passing(
    filters: &[Filter],
    rules: &Rules,
    tests: &[Test],
) -> Result<Vec<bool>, CompareError> {
    let known = Attribute::all(rules, tests);
    let conditions = filters.iter().map(|filter| filter.among(&known));
    let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
    Ok(tests.iter().map(|test| conditions.iter().all(|one| one.admits(test))).collect())
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage = || {
            format!(
                "expected an attribute, one of {} and a value, as in 'N>=100'; \
                 keep the quotes, or the shell takes `>` for itself",
                SIGNS.join(" ")
            )
        };
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!', '~']).ok_or_else(usage)?);
        let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign)).ok_or_else(usage)?;
        let values: Vec<String> =
            rest[sign.len()..].split(',').map(|value| value.trim().to_owned()).collect();
        if name.trim().is_empty() || values.iter().any(String::is_empty) {
            return Err(usage());
        }
        let orders = sign.starts_with(['<', '>']);
        if orders && values.len() > 1 {
            return Err(format!(
                "`{sign}` takes one number; give --filter once for each condition"
            ));
        }
        match values.iter().find(|value| orders && number(value).is_none()) {
            Some(value) => Err(format!("`{value}` is not a number")),
            None => Ok(Self { attribute: name.trim().to_owned(), sign, values }),
        }
    }
}

impl fmt::Display for Condition<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Filter { sign, values, .. } = self.filter;
        write!(formatter, "{}{sign}{}", self.attribute.name(), values.join(","))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::{Attribute, Filter};
    use crate::fixtures;

    #[test]
    fn every_case_of_the_shared_table_holds() {
        let table =
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data/filters.json"));
        let table: Value = serde_json::from_str(table).unwrap();
        let (rules, test, other) = fixtures::filtered_tests();
        let known = Attribute::all(&rules, [&test, &other]);
        // The script is tried on these, so they must be what a page would be given.
        let reading = |one: &Attribute| json!({ "name": one.name(), "isNumeric": one.is_numeric(), "reading": one.of(&test) });
        assert_eq!(Value::from_iter(known.iter().map(reading)), table["attributes"]);

        let admits = |text: &Value| {
            let filter: Filter = text.as_str().unwrap().parse().ok()?;
            Some(filter.among(&known).ok()?.admits(&test))
        };
        for (list, expected) in [("passes", Some(true)), ("fails", Some(false)), ("refused", None)]
        {
            for text in table[list].as_array().unwrap() {
                assert_eq!(admits(text), expected, "{text}");
            }
        }
    }
}
