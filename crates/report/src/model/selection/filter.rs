//! A condition on tests, such as `N>=100`.
//!
//! The report's `filter.js` does the same in the browser. Both are tested against
//! `tests/data/filters.json`, so that they agree.

use std::fmt;
use std::str::FromStr;

use harness::judge::Rules;
use harness::suite::Test;

use super::attribute::{Attribute, Described, Reading, number};
use crate::model::error::CompareError;

/// Longer operators come first, so that `>=` is not read as `>`.
const OPERATORS: [&str; 8] = [">=", "<=", "!=", "==", "=", "<", ">", "~"];

/// `ATTRIBUTE OPERATOR VALUE`, as it was typed. After `=`, `!=` and `~`, VALUE can be a comma-separated
/// list.
#[derive(Clone, Debug)]
pub struct Filter {
    attribute: String,
    operator: &'static str,
    values: Vec<String>,
}

/// A [`Filter`] whose attribute has been found.
pub(crate) struct Condition<'a> {
    attribute: Attribute<'a>,
    filter: &'a Filter,
}

impl Filter {
    pub(crate) fn among<'a>(
        &'a self,
        known: &[Attribute<'a>],
    ) -> Result<Condition<'a>, CompareError> {
        let attribute = Attribute::find(&self.attribute, known)?;
        let needs_numbers = attribute.is_numeric() && self.operator != "~";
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
    pub(crate) fn admits(&self, test: &impl Described) -> bool {
        let Filter { operator, values, .. } = self.filter;
        let Some(Reading(actual, text)) = self.attribute.of(test) else { return *operator == "!=" };
        let holds = |wanted: &String| match (*operator, actual.zip(number(wanted))) {
            ("~", _) => text.to_lowercase().contains(&wanted.to_lowercase()),
            ("<", Some((actual, wanted))) => actual < wanted,
            ("<=", Some((actual, wanted))) => actual <= wanted,
            (">", Some((actual, wanted))) => actual > wanted,
            (">=", Some((actual, wanted))) => actual >= wanted,
            (_, Some((actual, wanted))) => actual == wanted,
            ("=" | "==" | "!=", None) => text.to_lowercase() == wanted.to_lowercase(),
            _ => false,
        };
        values.iter().any(holds) != (*operator == "!=")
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
                "expected an attribute, an operator ({}) and a value, as in 'N>=100'; \
                 keep the quotes, or the shell reads `>` as a redirection",
                OPERATORS.join(" ")
            )
        };
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!', '~']).ok_or_else(usage)?);
        let operator =
            OPERATORS.into_iter().find(|operator| rest.starts_with(operator)).ok_or_else(usage)?;
        let values: Vec<String> =
            rest[operator.len()..].split(',').map(|value| value.trim().to_owned()).collect();
        if name.trim().is_empty() || values.iter().any(String::is_empty) {
            return Err(usage());
        }
        let orders = operator.starts_with(['<', '>']);
        if orders && values.len() > 1 {
            return Err(format!(
                "`{operator}` takes one number; give --filter once for each condition"
            ));
        }
        match values.iter().find(|value| orders && number(value).is_none()) {
            Some(value) => Err(format!("`{value}` is not a number")),
            None => Ok(Self { attribute: name.trim().to_owned(), operator, values }),
        }
    }
}

impl fmt::Display for Condition<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Filter { operator, values, .. } = self.filter;
        write!(formatter, "{}{operator}{}", self.attribute.name(), values.join(","))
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
        // The script is tested with these attributes, so they must match what a page receives.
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
