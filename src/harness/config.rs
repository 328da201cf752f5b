//! `party-bench.toml`: a folder's programs, and its defaults for `run`.

use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Deserializer, de};

use super::request::{LimitChoices, milliseconds};
use super::store::Source;
use super::suite::Suite;
use super::toml_file;

pub(crate) const FILE_NAME: &str = "party-bench.toml";
/// What `init` writes.
pub(crate) const TEMPLATE: &str = include_str!("config_template.toml");
/// The newest version of the config format, and the meaning of a file that names none.
const FORMAT: u32 = 1;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Config {
    format: Option<u32>,
    suite: Option<String>,
    dir: Option<PathBuf>,
    pub(crate) jobs: Option<NonZeroUsize>,
    #[serde(deserialize_with = "seconds")]
    time_limit: Option<u64>,
    #[serde(deserialize_with = "seconds")]
    wall_limit: Option<u64>,
    memory_limit: Option<NonZeroU64>,
    output_limit: Option<NonZeroU64>,
    pub(crate) programs: BTreeMap<String, Declared>,
    /// Where the file is, and so where its relative paths start. Empty for the current folder.
    #[serde(skip)]
    pub(crate) folder: PathBuf,
}

/// A `[programs.NAME]` table.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Declared {
    pub(crate) command: String,
    pub(crate) build: Option<String>,
    #[serde(default)]
    pub(crate) stdio: bool,
    /// What the command's placeholders stand for unless a sweep says otherwise.
    #[serde(default, deserialize_with = "texts")]
    pub(crate) parameters: BTreeMap<String, String>,
}

impl Config {
    /// Reads the file at `path`, or else the current folder's if it has one.
    pub(crate) fn load(path: Option<&Path>) -> Result<Self> {
        let usual = Path::new(FILE_NAME);
        let Some(path) = path.or(usual.exists().then_some(usual)) else {
            return Ok(Self::default());
        };
        let config: Self = toml_file::read(path)?;
        let (name, format) = (path.display(), config.format.unwrap_or(FORMAT));
        ensure!(
            format == FORMAT,
            "{name} has config format {format}, but this release reads only {FORMAT}"
        );
        ensure!(
            config.suite.is_none() || config.dir.is_none(),
            "{name} has both `suite` and `dir`; keep one"
        );
        let folder = path.parent().filter(|&folder| folder != Path::new("."));
        Ok(Self { folder: folder.map(Path::to_owned).unwrap_or_default(), ..config })
    }

    pub(crate) fn source(&self) -> Option<Source> {
        let suite = self.suite.as_ref().map(|name| {
            let is_built_in = Suite::all_built_in().any(|suite| suite.name == *name);
            Source::Suite(if is_built_in {
                name.clone()
            } else {
                self.folder.join(name).display().to_string()
            })
        });
        suite.or_else(|| Some(Source::Dir(self.folder.join(self.dir.as_ref()?))))
    }

    pub(crate) fn limits(&self) -> LimitChoices {
        LimitChoices {
            cpu_ms: self.time_limit,
            wall_ms: self.wall_limit,
            memory_mb: self.memory_limit.map(NonZeroU64::get),
            output_mb: self.output_limit.map(NonZeroU64::get),
        }
    }
}

fn seconds<'de, Input: Deserializer<'de>>(input: Input) -> Result<Option<u64>, Input::Error> {
    milliseconds(f64::deserialize(input)?).map(Some).map_err(de::Error::custom)
}

/// Lets numbers and booleans go without quotes.
fn texts<'de, Input: Deserializer<'de>>(
    input: Input,
) -> Result<BTreeMap<String, String>, Input::Error> {
    let text = |(name, value)| match value {
        toml::Value::String(text) => Ok((name, text)),
        toml::Value::Integer(number) => Ok((name, number.to_string())),
        toml::Value::Float(number) => Ok((name, format!("{number:?}"))),
        toml::Value::Boolean(truth) => Ok((name, truth.to_string())),
        _ => Err(de::Error::custom(format!(
            "parameter `{name}` takes one value; give several with --sweep"
        ))),
    };
    BTreeMap::<String, toml::Value>::deserialize(input)?.into_iter().map(text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_template_parses_with_every_setting_switched_on_and_shows_the_real_defaults() {
        let lines = TEMPLATE.lines().map(|line| {
            line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')).unwrap_or(line)
        });
        let text = lines.collect::<Vec<_>>().join("\n");
        let config: Config = toml_file::parse(Path::new(FILE_NAME), text.as_bytes()).unwrap();
        assert_eq!(config.programs.len(), 2);
        assert!(config.limits().wall_ms.is_some());
        assert_eq!(config.limits().or_defaults(), LimitChoices::default().or_defaults());
    }
}
