//! From the cases that a problem lists to the tests that a run keeps.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::Result;
use os::interrupt;
use serde::{Deserialize, Serialize};
use util::fields::Fields;
use util::hash::ContentHash;

use crate::judge::{Attributes, Case, Input, Rules};
use crate::{Events, Progress, Stage, parallel};

/// One row of the results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    /// Unique in the run.
    pub name: String,
    /// Where the file was found. The run has a copy of its own.
    pub path: PathBuf,
    /// Of the bytes that solvers are given and of the answer, or of the file if the test is unreadable.
    pub hash: ContentHash,
    /// The hash of the test's answer, unless that is empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answer: Option<ContentHash>,
    /// The hash of the best stored output when the run began, if a solver starts from it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_output: Option<ContentHash>,
    /// `None` if the test is unreadable.
    #[serde(rename = "shape")]
    pub attributes: Option<Attributes>,
    /// The generator's options by name; empty for a test that was not generated.
    pub generator: Fields<Box<str>>,
    /// An estimate of its jobs' running time, used to order the jobs and to divide them among shards.
    #[serde(default)]
    pub weight: u64,
    /// Why the test is unreadable.
    #[serde(rename = "problem", default, skip_serializing_if = "Option::is_none")]
    pub unreadable: Option<String>,
}

impl Test {
    /// The value of the attribute that users know as `name`.
    pub fn attribute(&self, name: &str, rules: &Rules) -> Option<f64> {
        let spec = rules.attributes.iter().find(|spec| spec.name == name)?;
        self.attributes.as_ref()?.get(&spec.key)?.as_f64()
    }

    /// The answer is a part of the test, because it can change the score, and because the tests of an
    /// interactive problem may differ in nothing else.
    pub(crate) fn hash_of(input: &[u8], answer: Option<ContentHash>) -> ContentHash {
        let input = ContentHash::of(input);
        answer.map_or(input, |answer| ContentHash::of(format!("{input} {answer}").as_bytes()))
    }
}

/// The indices of the readable `tests`, without duplicates, in an order that depends only on `seed` and
/// on the tests' contents.
pub fn shuffled(tests: &[Test], seed: u64) -> Vec<usize> {
    let key = |&test: &usize| ContentHash::of(format!("{seed} {}", tests[test].hash).as_bytes());
    let mut order =
        Vec::from_iter((0..tests.len()).filter(|&test| tests[test].unreadable.is_none()));
    order.sort_by_cached_key(key);
    order.dedup_by_key(|test| tests[*test].hash);
    order
}

/// Loads `cases` in parallel on the current pool, and passes each readable test to `keep`. An unreadable
/// test is not an error.
pub fn load_all(
    cases: &[Box<dyn Case>],
    events: &dyn Events,
    keep: &(dyn Fn(&Test, &Input) -> Result<()> + Sync),
) -> Result<Vec<Test>> {
    let progress = Progress::start(events, Stage::Tests(cases.len()));
    let mut tests = parallel::try_map(cases, |case| {
        interrupt::check()?;
        load(&**case, keep).inspect(|_| progress.advance())
    })?;
    // Two names that are not valid Unicode can decode to the same text.
    let mut names = HashSet::new();
    for (index, test) in tests.iter_mut().enumerate() {
        if !names.insert(test.name.clone()) {
            test.name = format!("{} ({})", test.name, index + 1);
        }
    }
    Ok(tests)
}

/// Loads one test, and passes it to `keep` if it is readable.
pub(crate) fn load(case: &dyn Case, keep: impl Fn(&Test, &Input) -> Result<()>) -> Result<Test> {
    let mut test = Test {
        name: case.name().to_owned(),
        // JSON cannot hold a path that is not Unicode.
        path: case.path().to_string_lossy().into_owned().into(),
        hash: ContentHash::of(case.name().as_bytes()),
        answer: None,
        best_output: None,
        attributes: None,
        generator: Fields::default(),
        weight: 0,
        unreadable: None,
    };
    for (option, value) in case.generator_options() {
        test.generator.set(&option, value.into());
    }
    match case.load()? {
        Ok(input) => {
            test.answer = (!input.answer.is_empty()).then(|| ContentHash::of(&input.answer));
            test.hash = Test::hash_of(&input.bytes, test.answer);
            keep(&test, &input)?;
            Ok(Test { attributes: Some(input.attributes), weight: input.weight, ..test })
        }
        Err(why) => {
            let hash =
                case.path().is_file().then(|| ContentHash::of_file(case.path()).ok()).flatten();
            Ok(Test { hash: hash.unwrap_or(test.hash), unreadable: Some(why), ..test })
        }
    }
}
