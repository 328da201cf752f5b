//! A solver, as a run's manifest has it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use util::hash::ContentHash;

use crate::judge::Program;

/// One column of the results: a built-in strategy or an outside program, with its parameters fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Solver {
    /// Unique in the run, such as `beam` or `beam:width=4`.
    pub name: String,
    /// The name without parameters, which the points of one sweep share.
    pub family: String,
    /// Every parameter's value, defaults included.
    pub parameters: BTreeMap<String, String>,
    pub launch: Launch,
    /// The executable and the files that the command names, by path.
    pub files: BTreeMap<String, ContentHash>,
}

/// How a solver's jobs start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Launch {
    /// This executable's `solve`.
    Builtin { spec: String },
    /// An outside program.
    Program(Program),
}

impl Solver {
    /// A family stands for all of its settings.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.family == name
    }

    /// Absent for a built-in strategy.
    pub fn program(&self) -> Option<&Program> {
        match &self.launch {
            Launch::Builtin { .. } => None,
            Launch::Program(program) => Some(program),
        }
    }
}
