//! A solver, as a run's manifest has it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::harness::judge::Program;
use crate::hash::ContentHash;

/// One column of the results: a built-in strategy or an outside program, with its parameters fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Solver {
    /// Unique in the run, such as `beam` or `beam:width=4`.
    pub(crate) name: String,
    /// The name without parameters, which the points of one sweep share.
    pub(crate) family: String,
    /// Every parameter's value, defaults included.
    pub(crate) parameters: BTreeMap<String, String>,
    pub(crate) launch: Launch,
    /// The executable and the files that the command names, by path.
    pub(crate) files: BTreeMap<String, ContentHash>,
}

/// How a solver's jobs start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Launch {
    /// This executable's `solve`.
    Builtin { spec: String },
    /// An outside program.
    Program(Program),
}

impl Solver {
    /// A family stands for all of its settings.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.family == name
    }

    /// Absent for a built-in strategy.
    pub(crate) fn program(&self) -> Option<&Program> {
        match &self.launch {
            Launch::Builtin { .. } => None,
            Launch::Program(program) => Some(program),
        }
    }
}
