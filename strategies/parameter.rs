//! Typed parameters of a strategy, and their values.

use std::fmt;
use std::ops::RangeInclusive;

use util::integer;

/// Something that a user may set for a strategy.
#[derive(Clone, Debug)]
pub struct Parameter {
    name: String,
    description: String,
    value: ParameterValue,
}

/// A parameter's value, with its allowed range.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum ParameterValue {
    Integer(i64, RangeInclusive<i64>),
    Real(f64, RangeInclusive<f64>),
    Flag(bool),
}

impl Parameter {
    /// An integer within `range`.
    pub fn integer(
        name: &str,
        description: &str,
        default: i64,
        range: RangeInclusive<i64>,
    ) -> Self {
        Self::new(name, description, ParameterValue::Integer(default, range))
    }

    /// A real number within `range`.
    pub fn real(name: &str, description: &str, default: f64, range: RangeInclusive<f64>) -> Self {
        Self::new(name, description, ParameterValue::Real(default, range))
    }

    /// `true` or `false`.
    pub fn flag(name: &str, description: &str, default: bool) -> Self {
        Self::new(name, description, ParameterValue::Flag(default))
    }

    fn new(name: &str, description: &str, value: ParameterValue) -> Self {
        Self { name: name.to_owned(), description: description.to_owned(), value }
    }

    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.name
    }

    #[doc(hidden)]
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The value that the user set, or else the default.
    #[doc(hidden)]
    pub fn value(&self) -> &ParameterValue {
        &self.value
    }

    /// Describes the allowed values in words.
    #[doc(hidden)]
    pub fn allowed(&self) -> String {
        match &self.value {
            ParameterValue::Integer(_, range) => {
                format!("an integer from {} to {}", range.start(), range.end())
            }
            ParameterValue::Real(_, range) => {
                format!("a number from {} to {}", range.start(), range.end())
            }
            ParameterValue::Flag(_) => "true or false".to_owned(),
        }
    }

    /// Parses the value from `text`. Returns `None` if the value is not allowed.
    pub(super) fn set(&mut self, text: &str) -> Option<()> {
        match &mut self.value {
            ParameterValue::Integer(value, range) => {
                *value = signed_integer(text).filter(|v| range.contains(v))?
            }
            ParameterValue::Real(value, range) => {
                *value = text.parse().ok().filter(|v| range.contains(v))?
            }
            ParameterValue::Flag(value) => *value = text.parse().ok()?,
        }
        Some(())
    }
}

/// Parses an integer in the format of the command-line flags, with an optional minus sign.
fn signed_integer(text: &str) -> Option<i64> {
    match text.strip_prefix('-') {
        Some(rest) if !rest.starts_with(['+', '-']) => {
            0_i64.checked_sub_unsigned(integer::any(rest).ok()?)
        }
        _ => integer::any(text).ok(),
    }
}

impl fmt::Display for ParameterValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value, _) => value.fmt(formatter),
            Self::Real(value, _) => value.fmt(formatter),
            Self::Flag(value) => value.fmt(formatter),
        }
    }
}

/// The value of each parameter of a strategy.
///
/// The getters panic unless the strategy declares a parameter of that name and type.
#[derive(Clone, Debug)]
pub struct Settings(pub(super) Vec<Parameter>);

impl Settings {
    /// The value of a [`Parameter::integer`].
    pub fn integer(&self, name: &str) -> i64 {
        match self.value(name) {
            Some(&ParameterValue::Integer(value, _)) => value,
            _ => panic!("the strategy has no integer parameter `{name}`"),
        }
    }

    /// The value of a [`Parameter::real`].
    pub fn real(&self, name: &str) -> f64 {
        match self.value(name) {
            Some(&ParameterValue::Real(value, _)) => value,
            _ => panic!("the strategy has no real parameter `{name}`"),
        }
    }

    /// The value of a [`Parameter::flag`].
    pub fn flag(&self, name: &str) -> bool {
        match self.value(name) {
            Some(&ParameterValue::Flag(value)) => value,
            _ => panic!("the strategy has no flag `{name}`"),
        }
    }

    fn value(&self, name: &str) -> Option<&ParameterValue> {
        self.0.iter().find(|parameter| parameter.name == name).map(|parameter| &parameter.value)
    }
}
