//! Reading the config, and its top-level keys.

use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use util::toml_file::{self, TomlError, ValueError};

use super::limits::{LimitChoices, seconds};
use super::problem_table::ProblemTable;
use super::programs::ProgramTable;
use crate::judge::{Rules, Seeds, TestSource};
use crate::solvers::Template;

pub const FILE_NAME: &str = "party-bench.toml";
/// What `init` writes for `party`.
pub const TEMPLATE: &str = include_str!("template.toml");
/// The newest version of the config format, and the default for a file without `format`.
const FORMAT: u32 = 1;

/// A config that has passed every check that needs no other file.
#[derive(Debug, Default)]
pub struct Config {
    /// The rules of the custom problem, if there is one. The judge has no fingerprint yet.
    pub problem: Option<Rules>,
    pub jobs: Option<NonZeroUsize>,
    pub pin: bool,
    pub limits: LimitChoices,
    pub programs: BTreeMap<String, Template>,
    /// The tests, with paths relative to `folder`.
    source: Option<TestSource>,
    /// The config's folder, where its relative paths start. Empty for the current folder.
    folder: PathBuf,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct ConfigFile {
    format: Option<Spanned<u32>>,
    suite: Option<Spanned<String>>,
    dir: Option<Spanned<PathBuf>>,
    seeds: Option<Spanned<Seeds>>,
    jobs: Option<NonZeroUsize>,
    pin: bool,
    #[serde(deserialize_with = "seconds")]
    time_limit: Option<u64>,
    #[serde(deserialize_with = "seconds")]
    wall_limit: Option<u64>,
    memory_limit: Option<NonZeroU64>,
    output_limit: Option<NonZeroU64>,
    problem: Option<Spanned<ProblemTable>>,
    programs: BTreeMap<String, ProgramTable>,
}

impl Config {
    /// Reads the file at `path`, or else the config in the current folder if there is one.
    pub fn load(path: Option<&Path>) -> Result<Self> {
        let default_path = Path::new(FILE_NAME);
        let Some(path) = path.or(default_path.exists().then_some(default_path)) else {
            return Ok(Self::default());
        };
        Ok(toml_file::read_and_check(path, |file: ConfigFile| file.check(path))
            .map_err(with_table_hint)?)
    }

    /// Whether the current folder's config has a `[problem]` table, even an invalid one.
    pub fn has_custom_problem_here() -> bool {
        toml_file::read::<toml::Table>(Path::new(FILE_NAME))
            .is_ok_and(|keys| keys.contains_key("problem"))
    }

    /// The tests, with paths relative to the current folder. A built-in suite's name is left unchanged.
    pub fn source(&self, is_built_in: impl Fn(&str) -> bool) -> Option<TestSource> {
        Some(match self.source.clone()? {
            TestSource::Suite(name) if !is_built_in(&name) => {
                TestSource::Suite(self.folder.join(name).display().to_string())
            }
            TestSource::Dir(dir) => TestSource::Dir(self.folder.join(dir)),
            other => other,
        })
    }
}

/// For a valid key in the wrong table, names the right table instead of suggesting a similar key.
fn with_table_hint(mut error: TomlError) -> TomlError {
    fn accepts<Table: DeserializeOwned>(key: &str) -> bool {
        let error = toml::from_str::<Table>(&format!("{key:?} = 0")).err();
        error.is_none_or(|error| !error.message().starts_with("unknown field"))
    }
    if let TomlError::Malformed { message, .. } = &mut error
        && let Some((key, _)) =
            message.strip_prefix("unknown key `").and_then(|rest| rest.split_once('`'))
    {
        if accepts::<ConfigFile>(key) {
            *message = format!("`{key}` belongs above the first table; move it up");
        } else if accepts::<ProgramTable>(key) {
            *message = format!("`{key}` belongs in a [programs.NAME] table; move it there");
        } else if accepts::<ProblemTable>(key) {
            *message = format!("`{key}` belongs in the [problem] table; move it there");
        }
    }
    error
}

impl ConfigFile {
    fn check(self, path: &Path) -> Result<Config, ValueError> {
        if let Some(format) = self.format.as_ref().filter(|format| *format.get_ref() != FORMAT) {
            let found = format.get_ref();
            let message = format!(
                "the config has format {found}, \
                 but this release of party-bench reads only format {FORMAT}"
            );
            return Err(ValueError::at(format, message));
        }
        let folder = path.parent().filter(|&folder| folder != Path::new("."));
        let folder = folder.map(Path::to_owned).unwrap_or_default();
        let source = self.source()?;
        let has_seeds = matches!(source, Some(TestSource::Seeds(_)));
        let rules = |table| ProblemTable::rules(table, path, &folder, has_seeds);
        let template = |(name, table): (String, ProgramTable)| {
            table.template(&name, &folder).map(|template| (name, template))
        };
        Ok(Config {
            problem: self.problem.as_ref().map(rules).transpose()?,
            jobs: self.jobs,
            pin: self.pin,
            limits: LimitChoices {
                cpu_ms: self.time_limit,
                wall_ms: self.wall_limit,
                memory_mb: self.memory_limit.map(NonZeroU64::get),
                output_mb: self.output_limit.map(NonZeroU64::get),
            },
            programs: self.programs.into_iter().map(template).collect::<Result<_, _>>()?,
            source,
            folder,
        })
    }

    /// `dir` and `seeds` may be above `[problem]` or inside it.
    fn source(&self) -> Result<Option<TestSource>, ValueError> {
        fn given<Value: Clone>(
            key: &'static str,
            value: &Option<Spanned<Value>>,
            source: fn(Value) -> TestSource,
        ) -> Option<(&'static str, Spanned<TestSource>)> {
            value
                .as_ref()
                .map(|value| (key, Spanned::new(value.span(), source(value.get_ref().clone()))))
        }
        let table = self.problem.as_ref().map(Spanned::get_ref);
        let keys = [
            given("suite", &self.suite, TestSource::Suite),
            given("dir", &self.dir, TestSource::Dir),
            given("seeds", &self.seeds, TestSource::Seeds),
            table.and_then(|table| given("dir", &table.dir, TestSource::Dir)),
            table.and_then(|table| given("seeds", &table.seeds, TestSource::Seeds)),
        ];
        match &Vec::from_iter(keys.into_iter().flatten())[..] {
            [] => Ok(None),
            [(first, _), (second, source), ..] => Err(ValueError::at(
                source,
                format!(
                    "the tests are given twice, with `{first}` and with `{second}`; \
                     remove one of the two"
                ),
            )),
            [("suite", source)] if table.is_some() => Err(ValueError::at(
                source,
                "only the problem `party` has suites; for a custom problem, \
                 give the tests with `dir` or `seeds`",
            )),
            [("seeds", source)] if table.is_none() => Err(ValueError::at(
                source,
                "`seeds` needs a [problem] table; for the problem `party`, use `suite`",
            )),
            [(_, source)] => Ok(Some(source.get_ref().clone())),
        }
    }
}
