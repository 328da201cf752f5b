//! A custom problem, from a config's `[problem]` table. Its tests are files of any content, or seeds.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use globset::GlobBuilder;
use os::syntax;
use util::text;

use crate::judge::{
    Attributes, Case, Input, Judge, LimitDefaults, Problem, Rules, ScoreReader, TestSource,
};
use crate::store::Store;
use crate::suite::files_under;

/// Keeps a folder that was given by mistake from filling the memory.
const MAX_INPUT_MB: u64 = 1024;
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
}

impl CustomProblem {
    pub fn new(rules: Rules) -> Result<Self> {
        Ok(Self { reader: ScoreReader::new(&rules)?, rules })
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
        list(source, &self.rules)
    }

    fn judge(&self, _input: &[u8]) -> Result<Box<dyn Judge + '_>> {
        Ok(Box::new(&self.reader))
    }
}

struct CustomCase {
    name: String,
    /// Empty for a seed. The input is then one line with the seed's number.
    path: PathBuf,
    leading_numbers: Arc<[Option<String>]>,
}

fn list(source: &TestSource, rules: &Rules) -> Result<Vec<Box<dyn Case>>> {
    let found = match source {
        TestSource::Dir(dir) => files(dir, rules.test_files.as_deref())?,
        TestSource::Seeds(seeds) => {
            seeds.iter().map(|seed| (seed.to_string(), PathBuf::new())).collect()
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
    let leading_numbers: Arc<[_]> = rules.leading_numbers.clone().into();
    let case = |(name, path)| -> Box<dyn Case> {
        Box::new(CustomCase { name, path, leading_numbers: Arc::clone(&leading_numbers) })
    };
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
        &self.name
    }

    fn path(&self) -> &Path {
        &self.path
    }

    fn load(&self) -> Result<Result<Input, String>> {
        let (bytes, weight) = if self.path.as_os_str().is_empty() {
            (format!("{}\n", self.name).into_bytes(), 1)
        } else {
            match text::read(&self.path, MAX_INPUT_MB) {
                // Rounded, so that tests of similar size keep their order.
                Ok(bytes) => {
                    let weight = bytes.len().next_power_of_two() as u64;
                    (bytes, weight)
                }
                Err(cause) => {
                    return Ok(Err(format!("cannot read {}: {cause}", self.path.display())));
                }
            }
        };
        Ok(Ok(Input { attributes: attributes(&bytes, &self.leading_numbers), bytes, weight }))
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
