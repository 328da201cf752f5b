//! A condition on tests, such as `N>=100`.

use std::fmt;
use std::str::FromStr;

use super::attribute::{Attribute, Value, number};
use crate::harness::store::Test;

/// Longer signs come first, so that `>=` is not read as `>`.
const SIGNS: [&str; 8] = [">=", "<=", "!=", "==", "=", "<", ">", "~"];

/// `PROPERTY SIGN VALUE`. After `=`, `!=` and `~` may stand several values with commas between.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    attribute: Attribute,
    sign: &'static str,
    values: Vec<String>,
}

impl Filter {
    pub(crate) fn attribute(&self) -> &Attribute {
        &self.attribute
    }

    /// A test that lacks the property passes only `!=`.
    pub(crate) fn admits(&self, test: &Test) -> bool {
        let Some(actual) = self.attribute.of(test) else { return self.sign == "!=" };
        let holds = |wanted: &String| match (self.sign, &actual, number(wanted)) {
            ("~", _, _) => actual.to_string().to_lowercase().contains(&wanted.to_lowercase()),
            ("<", Value::Number(actual), Some(wanted)) => *actual < wanted,
            ("<=", Value::Number(actual), Some(wanted)) => *actual <= wanted,
            (">", Value::Number(actual), Some(wanted)) => *actual > wanted,
            (">=", Value::Number(actual), Some(wanted)) => *actual >= wanted,
            (_, Value::Number(actual), Some(wanted)) => *actual == wanted,
            ("=" | "==" | "!=", Value::Word(actual), _) => actual.eq_ignore_ascii_case(wanted),
            _ => false,
        };
        self.values.iter().any(holds) != (self.sign == "!=")
    }
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage = || {
            format!(
                "expected a property, one of {} and a value, as in 'N>=100'; \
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
        let (attribute, orders) = (Attribute::named(name), sign.starts_with(['<', '>']));
        if orders && values.len() > 1 {
            return Err(format!(
                "`{sign}` takes one number; give --filter once for each condition"
            ));
        }
        let needs_numbers = orders || (attribute.is_numeric() && sign != "~");
        match values.iter().find(|value| needs_numbers && number(value).is_none()) {
            Some(value) => Err(format!("`{value}` is not a number")),
            None => Ok(Self { attribute, sign, values }),
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}{}", self.attribute, self.sign, self.values.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::Filter;
    use crate::report::fixtures;

    #[test]
    fn every_sign_means_what_it_says() {
        let test = fixtures::test(9);
        let admits = |text: &str| text.parse::<Filter>().unwrap().admits(&test);
        let true_ones =
            "N>=100;n <= 1e2;N>99;N<101;N==100;K=1,10;N!=5;P=1_000;Terrain=MAZE;test~y.1";
        for text in true_ones.split(';').chain(["terrain!=flat,hills", "venues!=3"]) {
            assert!(admits(text), "{text}");
        }
        for text in
            "N>100;N<100;N!=100;terrain=flat;terrain!=flat,maze;terrain>1;venues=3".split(';')
        {
            assert!(!admits(text), "{text}");
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "N", "N>", ">5", "N=>5", "N>=many", "N<NaN", "N!5", "N>1,2", "K=1,"] {
            assert!(text.parse::<Filter>().is_err(), "{text}");
        }
    }
}
