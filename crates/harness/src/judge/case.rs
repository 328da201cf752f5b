//! How tests are found and described.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use util::fields::Fields;
use util::integer::Ranges;
use util::plural::counted;

/// Keeps a folder that was given by mistake from filling the memory.
pub(crate) const MAX_TEST_MB: u64 = 1024;
/// More seeds than this are assumed to be a typing mistake.
const MAX_SEEDS: usize = 1_000_000;

/// Where a run's tests come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TestSource {
    /// A built-in suite's name, or a suite file.
    Suite(String),
    /// A tree of files.
    Dir(PathBuf),
    /// Tests from the problem's own generator.
    #[serde(rename = "trial")]
    Generated(GeneratorRequest),
    /// Tests that are only a number, or that a custom problem's generator makes from a number.
    Seeds(Seeds),
}

impl TestSource {
    /// The error for a command that needs tests, if neither its flags nor the config choose any.
    pub fn missing_message(is_custom: bool) -> &'static str {
        if is_custom {
            "no tests were given; set `dir` or `seeds` in the config, or use --dir or --seeds"
        } else {
            "no tests were given; choose them with --suite final40 or --dir FOLDER"
        }
    }
}

impl fmt::Display for TestSource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Suite(suite) => write!(formatter, "suite {suite}"),
            Self::Dir(dir) => write!(formatter, "folder {}", dir.display()),
            Self::Generated(request) => write!(formatter, "trial with seed {}", request.seed),
            Self::Seeds(seeds) => write!(formatter, "seeds {}", seeds.0),
        }
    }
}

/// `count` tests, with seeds from `seed` on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GeneratorRequest {
    pub count: u32,
    pub seed: u64,
    /// Only the problem knows what these mean.
    #[serde(flatten)]
    pub options: serde_json::Map<String, serde_json::Value>,
}

/// Numbers and ranges with no number twice, such as `1-100` or `1,5,20-29`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Seeds(Ranges);

impl Seeds {
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter()
    }
}

impl FromStr for Seeds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let seeds = Self(text.parse()?);
        let mut sorted = Vec::from_iter(seeds.iter().take(MAX_SEEDS + 1));
        if sorted.len() > MAX_SEEDS {
            return Err(format!("a run can have at most {}", counted(MAX_SEEDS, "seed")));
        }
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(format!(
                "seed {} is listed twice; to run each job several times, use --repeat",
                pair[0]
            )),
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
        ranges.to_string()
    }
}

/// A test that is listed, but not yet generated or read.
pub trait Case: Sync {
    /// The test's name in the results.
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
pub struct Input {
    /// What solvers and judges are given.
    pub bytes: Vec<u8>,
    /// Only for the judge. Empty if the test has no answer, or the judge reads none.
    pub answer: Vec<u8>,
    pub attributes: Attributes,
    /// An estimate of its jobs' running time, relative to other tests.
    pub weight: u64,
}

/// A test's numbers, by the keys of the problem's [`AttributeSpec`](super::rules::AttributeSpec)s.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Attributes(Fields<Option<serde_json::Number>>);

impl Attributes {
    pub fn with(mut self, key: &str, number: impl Into<serde_json::Value>) -> Self {
        self.0.set(key, number.into().as_number().cloned());
        self
    }

    pub fn get(&self, key: &str) -> Option<&serde_json::Number> {
        self.0.get(key)?.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_seeds_and_too_many_are_refused() {
        for (text, cause) in [("1-5,3", "seed 3 is listed twice"), ("0-999999999999", "at most")] {
            assert!(text.parse::<Seeds>().unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_stored_trial_is_written_back_as_it_was() {
        let stored = r#"{"trial":{"count":4,"seed":18446744073709551615,"group":null}}"#;
        let source: TestSource = serde_json::from_str(stored).unwrap();
        assert_eq!(serde_json::to_string(&source).unwrap(), stored);
    }
}
