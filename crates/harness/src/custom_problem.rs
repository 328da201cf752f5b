//! A custom problem, from a config's `[problem]` table. Its tests are files of any content, or seeds.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow, bail, ensure};
use globset::GlobBuilder;
use os::syntax;
use util::text;

use crate::job::Generator;
use crate::judge::{
    Attributes, Case, Input, Judge, LimitDefaults, MAX_TEST_MB, Problem, Rules, ScoreReader,
    TestSource,
};
use crate::store::Store;
use crate::suite::{TestFile, files_under, with_answers};

/// Attributes are read from this many bytes at the start of an input.
const LEADING_BYTES: usize = 4096;

/// As long as most marathon contests allow, so that a solver within its contest's limit passes.
const DEFAULT_CPU_MS: u64 = 10_000;
/// The limit at AtCoder and at Topcoder.
const DEFAULT_MEMORY_MB: u64 = 1024;

/// A problem whose judge is an external program, or the solver itself.
pub struct CustomProblem {
    rules: Rules,
    reader: ScoreReader,
    store: Store,
}

impl CustomProblem {
    /// Generated tests are cached in `store`.
    pub fn new(rules: Rules, store: &Store) -> Result<Self> {
        Ok(Self { reader: ScoreReader::new(&rules)?, rules, store: store.clone() })
    }
}

impl Problem for CustomProblem {
    fn rules(&self) -> &Rules {
        &self.rules
    }

    fn limit_defaults(&self) -> LimitDefaults {
        LimitDefaults {
            cpu_ms: DEFAULT_CPU_MS,
            memory_mb: DEFAULT_MEMORY_MB,
            always_limits_cpu: false,
        }
    }

    fn cases(&self, source: &TestSource) -> Result<Vec<Box<dyn Case>>> {
        list(source, &self.rules, &self.store)
    }

    fn judge(&self, _input: &[u8]) -> Result<Box<dyn Judge + '_>> {
        Ok(Box::new(&self.reader))
    }
}

struct CustomCase {
    /// For a seed, the path is empty.
    file: TestFile,
    loader: Arc<Loader>,
}

/// What the cases of one list share.
struct Loader {
    rules: Rules,
    store: Store,
    /// Opened for the first test that is loaded, because it may not be built when the tests are listed.
    generator: OnceLock<Result<Generator>>,
}

impl Loader {
    /// Without a generator, the test is one line with the seed's number.
    fn test_of_seed(&self, seed: &str) -> Result<Vec<u8>> {
        let Some(program) = &self.rules.generator else {
            return Ok(format!("{seed}\n").into_bytes());
        };
        match self
            .generator
            .get_or_init(|| Generator::open(program, &self.rules, self.store.root()))
        {
            Ok(generator) => generator.test(seed),
            Err(error) => Err(anyhow!("{error:#}")),
        }
    }
}

fn list(source: &TestSource, rules: &Rules, store: &Store) -> Result<Vec<Box<dyn Case>>> {
    let found = match source {
        TestSource::Dir(dir) => {
            with_answers(files(dir, rules.test_files.as_deref())?, rules.answers.as_deref())?
        }
        TestSource::Seeds(seeds) => {
            let names = seeds.iter().map(|seed| (seed.to_string(), PathBuf::new()));
            with_answers(names.collect(), rules.answers.as_deref())?
        }
        TestSource::Suite(_) => {
            bail!(
                "only the problem `party` has suites; for a custom problem, \
                 give the tests with --dir or --seeds"
            )
        }
        TestSource::Generated(_) => bail!(
            "only the problem `party` has a built-in generator; \
             for the config's custom problem, use `party-bench run`"
        ),
    };
    ensure!(
        rules.protocol().tolerance.is_none() || found.iter().any(|test| test.answer.is_some()),
        "no test has an answer to compare with, such as 1.ans beside 1.in; set `answers` in \
         [problem], or name a validator with `score`"
    );
    let loader =
        Arc::new(Loader { rules: rules.clone(), store: store.clone(), generator: OnceLock::new() });
    let case =
        |file| -> Box<dyn Case> { Box::new(CustomCase { file, loader: Arc::clone(&loader) }) };
    Ok(found.into_iter().map(case).collect())
}

/// A pattern without a slash matches the file name, at any depth. Hidden files are never tests.
fn files(dir: &Path, pattern: Option<&str>) -> Result<Vec<(String, PathBuf)>> {
    let pattern = &*syntax::with_slashes(pattern.unwrap_or("*").as_ref());
    let full_pattern = if pattern.contains('/') {
        pattern.trim_start_matches("./").to_owned()
    } else {
        format!("**/{pattern}")
    };
    let glob = GlobBuilder::new(&full_pattern).literal_separator(true).build()?.compile_matcher();
    let is_test =
        |name: &str| glob.is_match(name) && !name.split('/').any(|part| part.starts_with('.'));
    let found = files_under(dir, Some(Path::new(Store::FOLDER)), is_test)?;
    ensure!(
        !found.is_empty(),
        "there are no tests under {} that match `{pattern}`; check the folder, \
         and the pattern `files` in [problem]",
        dir.display()
    );
    Ok(found)
}

impl Case for CustomCase {
    fn name(&self) -> &str {
        &self.file.name
    }

    fn path(&self) -> &Path {
        &self.file.path
    }

    fn load(&self) -> Result<Result<Input, String>> {
        let (TestFile { name, path, answer }, rules) = (&self.file, &self.loader.rules);
        let read = |path: &Path| {
            text::read(path, MAX_TEST_MB)
                .map_err(|cause| format!("cannot read {}: {cause}", path.display()))
        };
        let is_seed = path.as_os_str().is_empty();
        let bytes = if is_seed { Ok(self.loader.test_of_seed(name)?) } else { read(path) };
        let answer = answer.as_deref().filter(|_| rules.protocol().uses_answers());
        Ok(bytes.and_then(|bytes| {
            let answer = answer.map(read).transpose()?.unwrap_or_default();
            // Rounded, so that tests of similar size keep their order.
            let has_size = !is_seed || rules.generator.is_some();
            let weight = if has_size { bytes.len().next_power_of_two() as u64 } else { 1 };
            Ok(Input {
                attributes: attributes(&bytes, &rules.leading_numbers),
                bytes,
                answer,
                weight,
            })
        }))
    }
}

/// Words that are not numbers are skipped. A test with too few numbers lacks the last attributes.
fn attributes(input: &[u8], keys: &[Option<String>]) -> Attributes {
    let start = text::decode(&input[..input.len().min(LEADING_BYTES)]);
    let is_separator = |character: char| text::is_blank(character) || ",;:=".contains(character);
    let complete_words = if input.len() > LEADING_BYTES {
        start.trim_end_matches(|character| !is_separator(character))
    } else {
        &start
    };
    let named = keys.iter().zip(complete_words.split(is_separator).filter_map(text::number));
    named.fold(Attributes::default(), |attributes, (key, number)| match key {
        Some(key) => attributes.with(key, number),
        None => attributes,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attributes_are_the_first_numbers_however_the_file_was_saved() {
        let keys = [Some("N"), None, Some("eps"), Some("absent")].map(|key| key.map(String::from));
        for (form, bytes) in text::saved_forms("DIMENSION: 18446744073709551615 7\nnan 0.25\n") {
            let expected = Attributes::default().with("N", u64::MAX).with("eps", 0.25);
            assert_eq!(attributes(&bytes, &keys), expected, "{form}");
        }
    }

    #[test]
    fn a_pattern_picks_names_at_any_depth_and_paths_from_the_top() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir(root.path().join("big")).unwrap();
        for name in ["10.txt", "9.txt", "big/1.txt", "9.ans", ".DS_Store", "._9.txt"] {
            std::fs::write(root.path().join(name), "").unwrap();
        }
        let names = |pattern| {
            Vec::from_iter(files(root.path(), pattern).unwrap().into_iter().map(|(name, _)| name))
        };
        assert_eq!(names(Some("*.txt")), ["9.txt", "10.txt", "big/1.txt"]);
        assert_eq!(names(Some("big/*")), ["big/1.txt"]);
        assert_eq!(names(None).len(), 4);
        assert!(files(root.path(), Some("*.in")).is_err());
    }
}
