//! An outside program: a solver, a scorer, a tester or a visualizer.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Its commands, as words in the user's spelling.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Program {
    pub(crate) command: Vec<String>,
    /// Empty if there is nothing to build.
    pub(crate) build: Vec<String>,
    /// Whether a solver uses stdin and stdout even where the problem names files.
    pub(crate) stdio: bool,
    /// Where the commands' relative paths start.
    pub(crate) folder: PathBuf,
    /// The parameters that the command has no placeholder for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) environment: BTreeMap<String, String>,
    /// Files, folders and patterns for the sources that its commands do not name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) sources: Vec<String>,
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
