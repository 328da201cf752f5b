//! How tests are found and described.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::fields::Fields;
use crate::plural::counted;

/// More seeds than this are taken for a slip of the finger.
const MOST_SEEDS: usize = 1_000_000;

/// Where a run's tests come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum TestSource {
    /// A built-in suite's name, or a suite file.
    Suite(String),
    /// A tree of files.
    Dir(PathBuf),
    /// The tests that `trial` generates.
    Trial { count: u32, seed: u64, group: Option<u8> },
    /// Tests that are only a number.
    Seeds(Seeds),
}

impl fmt::Display for TestSource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Suite(suite) => write!(formatter, "suite {suite}"),
            Self::Dir(dir) => write!(formatter, "folder {}", dir.display()),
            Self::Trial { seed, .. } => write!(formatter, "trial with seed {seed}"),
            Self::Seeds(seeds) => write!(formatter, "seeds {}", String::from(seeds.clone())),
        }
    }
}

/// Numbers and ranges with no number twice, such as `1-100` or `1,5,20-29`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Seeds(Vec<RangeInclusive<u64>>);

impl Seeds {
    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().cloned().flatten()
    }
}

impl FromStr for Seeds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |part: &str| {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            match (first.trim().parse::<u64>(), last.trim().parse::<u64>()) {
                (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
                (Ok(first), Ok(last)) => {
                    Err(format!("`{part}` is empty; did you mean {last}-{first}?"))
                }
                _ => Err(format!("expected seeds such as 1-100 or 1,5,20-29, not `{part}`")),
            }
        };
        let seeds = Self(text.split(',').map(range).collect::<Result<_, _>>()?);
        let mut sorted = Vec::from_iter(seeds.iter().take(MOST_SEEDS + 1));
        if sorted.len() > MOST_SEEDS {
            return Err(format!("a run takes at most {}", counted(MOST_SEEDS, "seed")));
        }
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => {
                Err(format!("seed {} is there twice; to run a job again, use --repeat", pair[0]))
            }
            None => Ok(seeds),
        }
    }
}

impl TryFrom<String> for Seeds {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Seeds> for String {
    fn from(Seeds(ranges): Seeds) -> Self {
        let spelt = ranges.into_iter().map(RangeInclusive::into_inner).map(|(first, last)| {
            if first == last { first.to_string() } else { format!("{first}-{last}") }
        });
        spelt.collect::<Vec<_>>().join(",")
    }
}

/// A test that is listed, and not yet generated or read.
pub(crate) trait Case: Sync {
    /// As the results will have it.
    fn name(&self) -> &str;

    /// Where its file is or will be. Empty if it has none.
    fn path(&self) -> &Path;

    /// The generator's options by name; empty for a test that is not generated.
    fn generator_options(&self) -> BTreeMap<String, String> {
        BTreeMap::new()
    }

    /// The test, or why it is unreadable. The outer error ends the run.
    fn load(&self) -> Result<Result<Input, String>>;
}

/// A readable test.
pub(crate) struct Input {
    /// What solvers and judges are given.
    pub(crate) bytes: Vec<u8>,
    pub(crate) attributes: Attributes,
    /// A guess at its jobs' running time, beside that of other tests.
    pub(crate) weight: u64,
}

/// A test's numbers, by the keys of the problem's [`AttributeSpec`](super::rules::AttributeSpec)s.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Attributes(Fields<Option<serde_json::Number>>);

impl Attributes {
    pub(crate) fn with(mut self, key: &str, number: impl Into<serde_json::Value>) -> Self {
        self.0.set(key, number.into().as_number().cloned());
        self
    }

    pub(crate) fn get(&self, key: &str) -> Option<&serde_json::Number> {
        self.0.get(key)?.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_keep_their_order_and_read_back() {
        let seeds: Seeds = "7, 1-3,20 - 21".parse().unwrap();
        assert_eq!(Vec::from_iter(seeds.iter()), [7, 1, 2, 3, 20, 21]);
        assert_eq!(String::from(seeds), "7,1-3,20-21");
    }

    #[test]
    fn wrong_seeds_get_their_cause() {
        for (text, cause) in [
            ("9-1", "did you mean 1-9?"),
            ("1..9", "such as 1-100"),
            ("", "such as 1-100"),
            ("1-5,3", "seed 3 is there twice"),
            ("0-18446744073709551615", "at most"),
        ] {
            assert!(text.parse::<Seeds>().unwrap_err().contains(cause), "{text}");
        }
    }
}
