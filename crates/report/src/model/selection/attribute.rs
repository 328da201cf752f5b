//! The properties of a test that filters and groupings can use.

use std::collections::BTreeSet;

use harness::job::MetricValue;
use harness::judge::{AttributeSpec, Prominence, Rules};
use harness::suite::Test;
use serde::Serialize;
use util::suggest;

use crate::model::error::CompareError;
use crate::model::figures;
use crate::model::statistics::mean;

/// Something that tests differ in.
#[derive(Clone, Copy, Debug)]
pub enum Attribute<'a> {
    Name,
    /// A numeric attribute of the problem.
    Declared(&'a AttributeSpec),
    /// An option of the generator. Different tests can have different options.
    Generator(&'a str),
    /// What the jobs on the test reported.
    Metric(MetricSpec<'a>),
}

/// A metric that some jobs have.
#[derive(Clone, Copy, Debug)]
pub struct MetricSpec<'a> {
    pub name: &'a str,
    /// Every job reported the metric as a number.
    pub is_numeric: bool,
}

/// A test, with or without results.
pub trait Described {
    fn test(&self) -> &Test;

    fn metric(&self, _name: &str) -> Option<Reading> {
        None
    }
}

impl Described for Test {
    fn test(&self) -> &Test {
        self
    }
}

/// An [`Attribute`]'s value for one test: as a number, if it is numeric, and as text.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Reading(pub Option<f64>, pub String);

impl Reading {
    /// The mean of the numbers among a metric's `values`. If there are no numbers, the first text.
    pub(crate) fn of_metric<'a>(
        mut values: impl Iterator<Item = &'a MetricValue> + Clone,
    ) -> Option<Self> {
        let Some(mean) = mean(values.clone().filter_map(MetricValue::number)) else {
            return values.next().map(|text| Self(None, text.to_string()));
        };
        let first = values.next()?;
        let is_constant = values.all(|value| value == first);
        Some(match first.number() {
            Some(number) if is_constant => Self(Some(number), first.to_string()),
            _ => Self(Some(mean.clamp(f64::MIN, f64::MAX)), figures::rounded(mean)),
        })
    }
}

impl<'a> Attribute<'a> {
    /// The name, then the problem's attributes, then the options that any of `tests` has.
    pub fn all(rules: &'a Rules, tests: impl IntoIterator<Item = &'a Test>) -> Vec<Self> {
        let options = BTreeSet::from_iter(
            tests.into_iter().flat_map(|test| test.generator.iter().map(|(option, _)| option)),
        );
        let options = options.into_iter().map(Self::Generator);
        [Self::Name]
            .into_iter()
            .chain(rules.attributes.iter().map(Self::Declared))
            .chain(options)
            .collect()
    }

    /// Ignores case, and treats `_` and `-` as equal. An exact match has priority, because a problem may
    /// have both `N` and `n`.
    pub(super) fn find(name: &str, known: &[Self]) -> Result<Self, CompareError> {
        let loose = |name: &str| name.replace('_', "-").to_lowercase();
        let exact = known.iter().find(|known| known.name() == name);
        let found = exact.or_else(|| known.iter().find(|known| loose(known.name()) == loose(name)));
        found.copied().ok_or_else(|| CompareError::UnknownAttribute {
            name: name.to_owned(),
            hint: suggest::hint(name, known.iter().map(|known| known.name())),
        })
    }

    pub fn name(self) -> &'a str {
        match self {
            Self::Name => "test",
            Self::Declared(spec) => &spec.name,
            Self::Generator(option) => option,
            Self::Metric(metric) => metric.name,
        }
    }

    pub fn prominence(self) -> Prominence {
        if let Self::Declared(spec) = self { spec.prominence } else { Prominence::Nowhere }
    }

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, Self::Declared(_) | Self::Metric(MetricSpec { is_numeric: true, .. }))
    }

    /// Absent for an unreadable test, for an option that the test was not generated with, and for a
    /// metric that no job on it gave.
    pub fn of(self, described: &impl Described) -> Option<Reading> {
        let test = described.test();
        Some(match self {
            Self::Metric(metric) => described.metric(metric.name)?,
            Self::Name => Reading(None, test.name.clone()),
            Self::Declared(spec) => {
                let number = test.attributes.as_ref()?.get(&spec.key)?;
                Reading(number.as_f64(), number.to_string())
            }
            Self::Generator(option) => {
                let text = test.generator.get(option)?;
                Reading(number(text), text.to_string())
            }
        })
    }
}

/// Parses a finite number. Forms such as `1e9` and `100_000` are allowed.
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().replace('_', "").parse().ok().filter(|number: &f64| number.is_finite())
}
