//! The properties of a test that can be named on the command line.

use std::collections::BTreeSet;
use std::fmt;

use crate::harness::store::Test;
use crate::report::comparison::Row;
use crate::report::error::CompareError;
use crate::suggest;

/// A property of tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    Name,
    Group,
    N,
    P,
    K,
    Crowding,
    /// An option of the generator. Which there are depends on the tests.
    Option(String),
}

/// What an [`Attribute`] is for one test.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    Word(String),
}

impl Attribute {
    const FIXED: [Self; 6] = [Self::Name, Self::Group, Self::N, Self::P, Self::K, Self::Crowding];

    /// Takes a name in either case, and with `_` or `-`.
    pub(super) fn named(name: &str) -> Self {
        let name = name.trim();
        let fixed = Self::FIXED.into_iter().find(|fixed| is_same(&fixed.to_string(), name));
        fixed.unwrap_or_else(|| Self::Option(name.to_owned()))
    }

    /// Absent for an unreadable test, and for an option that the test was not generated with.
    pub(super) fn of(&self, test: &Test) -> Option<Value> {
        Some(match self {
            Self::Name => Value::Word(test.name.clone()),
            Self::Group => Value::Number(test.shape?.group.into()),
            Self::N => Value::Number(test.shape?.n as f64),
            Self::P => Value::Number(test.shape?.p as f64),
            Self::K => Value::Number(test.shape?.k as f64),
            Self::Crowding => Value::Number(test.shape?.crowding),
            Self::Option(name) => {
                let (_, text) = test.generator.iter().find(|(key, _)| is_same(key, name))?;
                number(text).map_or_else(|| Value::Word(text.clone()), Value::Number)
            }
        })
    }

    pub(super) fn is_numeric(&self) -> bool {
        !matches!(self, Self::Name | Self::Option(_))
    }

    /// Fails, with a suggestion, for an option that none of the tests of `rows` has.
    pub(in crate::report) fn check(&self, rows: &[Row]) -> Result<(), CompareError> {
        let Self::Option(name) = self else { return Ok(()) };
        let options: BTreeSet<&String> =
            rows.iter().flat_map(|row| row.test.generator.keys()).collect();
        if options.iter().any(|option| is_same(option, name)) {
            return Ok(());
        }
        let known = Self::FIXED.iter().map(Self::to_string).chain(options.into_iter().cloned());
        Err(CompareError::UnknownProperty { name: name.clone(), hint: suggest::hint(name, known) })
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Name => "test",
            Self::Group => "group",
            Self::N => "N",
            Self::P => "P",
            Self::K => "K",
            Self::Crowding => "crowding",
            Self::Option(name) => name,
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Word(word) => word.fmt(formatter),
        }
    }
}

/// A finite number, also as `1e9` or `100_000`.
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().replace('_', "").parse().ok().filter(|number: &f64| number.is_finite())
}

fn is_same(one: &str, other: &str) -> bool {
    one.replace('_', "-").eq_ignore_ascii_case(&other.replace('_', "-"))
}
