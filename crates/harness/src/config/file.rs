//! The config's own keys.

use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use util::toml_file::{self, Mistake, TomlError};

use super::limits::{LimitChoices, seconds};
use super::problem::ProblemTable;
use super::programs::ProgramTable;
use crate::judge::{Rules, Seeds, TestSource};
use crate::solvers::Template;

pub const FILE_NAME: &str = "party-bench.toml";
/// What `init` writes for `party`.
pub const TEMPLATE: &str = include_str!("template.toml");
/// The newest version of the config format, and the meaning of a file that names none.
const FORMAT: u32 = 1;

/// A config that has passed every check that needs no other file.
#[derive(Debug, Default)]
pub struct Config {
    /// Absent unless it declares a problem of its own. Its judge has no fingerprint yet.
    pub problem: Option<Rules>,
    pub jobs: Option<NonZeroUsize>,
    pub pin: bool,
    pub limits: LimitChoices,
    pub programs: BTreeMap<String, Template>,
    /// As it is written.
    source: Option<TestSource>,
    /// Where the file is, and so where its relative paths start. Empty for the current folder.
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
    /// Reads the file at `path`, or else the current folder's if it has one.
    pub fn load(path: Option<&Path>) -> Result<Self> {
        let usual = Path::new(FILE_NAME);
        let Some(path) = path.or(usual.exists().then_some(usual)) else {
            return Ok(Self::default());
        };
        Ok(toml_file::read_and_check(path, |file: ConfigFile| file.check(path))
            .map_err(with_place)?)
    }

    /// Whether the current folder's config has a `[problem]` table, whatever is wrong with it.
    pub fn declares_problem_here() -> bool {
        toml_file::read::<toml::Table>(Path::new(FILE_NAME))
            .is_ok_and(|keys| keys.contains_key("problem"))
    }

    /// The tests, by paths from the current folder. A suite for which `is_built_in` is no path.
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

/// A key that is spelt right and stands in the wrong table is not helped by a similar one.
fn with_place(mut error: TomlError) -> TomlError {
    fn takes<Table: DeserializeOwned>(key: &str) -> bool {
        let refusal = toml::from_str::<Table>(&format!("{key:?} = 0")).err();
        refusal.is_none_or(|refusal| !refusal.message().starts_with("unknown field"))
    }
    if let TomlError::Malformed { message, .. } = &mut error
        && let Some((key, _)) =
            message.strip_prefix("unknown key `").and_then(|rest| rest.split_once('`'))
    {
        if takes::<ConfigFile>(key) {
            *message = format!("`{key}` belongs above the first table; move it up");
        } else if takes::<ProgramTable>(key) {
            *message = format!("`{key}` belongs in a [programs.NAME] table; move it there");
        } else if takes::<ProblemTable>(key) {
            *message = format!("`{key}` belongs in the [problem] table; move it there");
        }
    }
    error
}

impl ConfigFile {
    fn check(self, path: &Path) -> Result<Config, Mistake> {
        if let Some(format) = self.format.as_ref().filter(|format| *format.get_ref() != FORMAT) {
            let found = format.get_ref();
            let message =
                format!("it has config format {found}, but this release reads only {FORMAT}");
            return Err(Mistake::at(format, message));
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

    /// `dir` and `seeds` may stand above `[problem]` or in it.
    fn source(&self) -> Result<Option<TestSource>, Mistake> {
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
            [(first, _), (second, source), ..] => {
                Err(Mistake::at(source, format!("it has both `{first}` and `{second}`; keep one")))
            }
            [("suite", source)] if table.is_some() => Err(Mistake::at(
                source,
                "only `party` has suites; give the tests of a [problem] as `dir` or `seeds`",
            )),
            [("seeds", source)] if table.is_none() => Err(Mistake::at(
                source,
                "`seeds` needs a [problem] table; for `party`, use `suite`",
            )),
            [(_, source)] => Ok(Some(source.get_ref().clone())),
        }
    }
}
