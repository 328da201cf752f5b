//! An external program: a solver, a scorer, a tester or a visualizer.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use os::syntax;
use serde::{Deserialize, Serialize};

use super::placeholders;

const SHELL_OPERATORS: [&str; 6] = ["<", ">", ">>", "|", "&&", "||"];

/// A program's commands, split into words but otherwise as the user wrote them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Program {
    pub command: Vec<String>,
    /// Empty if there is nothing to build.
    pub build: Vec<String>,
    /// Whether a solver uses stdin and stdout even where the problem names files.
    pub stdio: bool,
    /// Where the commands' relative paths start.
    pub folder: PathBuf,
    /// The parameters that the command has no placeholder for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub environment: BTreeMap<String, String>,
    /// Files, folders and patterns for the sources that its commands do not name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<String>,
}

impl Program {
    /// This program with the placeholders of these parameters filled in.
    pub(crate) fn with_values(&self, values: &BTreeMap<String, String>) -> Self {
        let mut program = self.clone();
        for word in program.command.iter_mut().chain(program.environment.values_mut()) {
            *word = placeholders::fill(word, |name| values.get(name).map(String::as_str));
        }
        program
    }

    /// A word of its commands that only a shell would understand.
    pub(crate) fn shell_operator(&self) -> Option<&str> {
        let mut words = self.command.iter().chain(&self.build).map(String::as_str);
        words.find(|word| SHELL_OPERATORS.contains(word))
    }
}

/// Splits `command` into words as a shell would. Errors call the command `what`.
pub(crate) fn split_command(what: &str, command: &str) -> Result<Vec<String>, String> {
    let words =
        syntax::split(command).ok_or_else(|| format!("{what} has an unclosed quote: {command}"))?;
    if words.first().is_none_or(String::is_empty) {
        return Err(format!("{what} is empty"));
    }
    Ok(words)
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.command)?;
        if self.stdio {
            formatter.write_str(" on stdin and stdout")?;
        }
        if !self.environment.is_empty() {
            write!(formatter, " with {:?}", self.environment)?;
        }
        if !self.build.is_empty() {
            write!(formatter, " built by {:?}", self.build)?;
        }
        if !self.folder.as_os_str().is_empty() {
            write!(formatter, " in {}", self.folder.display())?;
        }
        Ok(())
    }
}
