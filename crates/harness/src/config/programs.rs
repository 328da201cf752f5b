//! The config's `[programs.NAME]` tables.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Deserializer, de};
use toml::Spanned;
use util::toml_file::ValueError;

use crate::judge::{ParameterRange, Program, split_command};
use crate::program::check_source_pattern;
use crate::solvers::Template;

/// A command pasted from a web page may have these between its words.
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProgramTable {
    command: Spanned<String>,
    build: Option<Spanned<String>>,
    #[serde(default)]
    stdio: bool,
    #[serde(default)]
    sources: Vec<Spanned<String>>,
    #[serde(default, deserialize_with = "parameter_values")]
    parameters: BTreeMap<String, String>,
    #[serde(default)]
    ranges: BTreeMap<String, ParameterRange>,
    #[serde(default)]
    forbid: Vec<String>,
}

impl ProgramTable {
    pub(super) fn template(self, name: &str, folder: &Path) -> Result<Template, ValueError> {
        let program = program(&format!("`{name}`"), &self.command, self.build.as_ref(), folder)?;
        let source = |text: &Spanned<String>| match check_source_pattern(text.get_ref()) {
            Ok(()) => Ok(text.get_ref().clone()),
            Err(why) => Err(ValueError::at(text, why)),
        };
        let sources = self.sources.iter().map(source).collect::<Result<_, _>>()?;
        Ok(Template {
            program: Program { stdio: self.stdio, sources, ..program },
            defaults: self.parameters,
            ranges: self.ranges,
            forbidden: self.forbid,
        })
    }
}

/// Makes a program from its keys in the config in `folder`. Errors call the program `name`.
pub(super) fn program(
    name: &str,
    command: &Spanned<String>,
    build: Option<&Spanned<String>>,
    folder: &Path,
) -> Result<Program, ValueError> {
    let words = |kind: &str, text: &Spanned<String>| {
        let plain = text.get_ref().replace(NO_BREAK_SPACES, " ");
        split_command(&format!("the {kind} of {name}"), &plain)
            .map_err(|why| ValueError::at(text, why))
    };
    Ok(Program {
        command: words("command", command)?,
        build: build.map(|build| words("build command", build)).transpose()?.unwrap_or_default(),
        folder: folder.to_owned(),
        ..Program::default()
    })
}

/// Reads each value as a string, so that numbers and booleans need no quotes.
fn parameter_values<'de, Toml: Deserializer<'de>>(
    toml: Toml,
) -> Result<BTreeMap<String, String>, Toml::Error> {
    let text = |(name, value)| match value {
        toml::Value::String(text) => Ok((name, text)),
        toml::Value::Integer(number) => Ok((name, number.to_string())),
        toml::Value::Float(number) => Ok((name, format!("{number:?}"))),
        toml::Value::Boolean(flag) => Ok((name, flag.to_string())),
        _ => Err(de::Error::custom(format!(
            "parameter `{name}` takes a single value; to try several values, use --sweep"
        ))),
    };
    BTreeMap::<String, toml::Value>::deserialize(toml)?.into_iter().map(text).collect()
}
