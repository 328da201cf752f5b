//! A solver, as it is stored in a run's manifest.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use util::hash::ContentHash;

use super::sweep::SolverSpec;
use crate::formula;
use crate::judge::Program;
use crate::judge::placeholders::{self, BEST};

/// One column of the results: a built-in strategy or an external program, with its parameters fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Solver {
    /// Unique in the run, such as `beam` or `beam:width=4`.
    pub name: String,
    /// The name without parameters. All the solvers of one sweep share it.
    pub family: String,
    /// Every parameter's value, defaults included. A value may be a formula of the test's attributes.
    pub parameters: BTreeMap<String, String>,
    pub launch: Launch,
    /// The executable and the files that the command names, by path.
    pub files: BTreeMap<String, ContentHash>,
    /// Set if the solver comes from an earlier run. `launch` then starts it from the store.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub old_version: Option<Box<OldVersion>>,
}

/// A solver as the run had it that first used it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OldVersion {
    pub launch: Launch,
    pub files: BTreeMap<String, ContentHash>,
    /// The program's private folder, or the kept executable of a built-in strategy.
    pub path: PathBuf,
}

/// How a solver's jobs start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Launch {
    /// The `solve` command of this executable.
    Builtin { spec: String },
    /// An external program.
    Program(Program),
}

impl Launch {
    fn program(&self) -> Option<&Program> {
        match self {
            Self::Builtin { .. } => None,
            Self::Program(program) => Some(program),
        }
    }
}

impl Solver {
    /// Whether `name` is this solver's name or its family.
    pub fn matches_name(&self, name: &str) -> bool {
        self.name == name || self.family == name
    }

    /// The launch and the fingerprint that identify the solver. An old version has those that it had at
    /// first, because its new build may differ in paths and dates.
    pub fn original(&self) -> (&Launch, &BTreeMap<String, ContentHash>) {
        self.old_version.as_ref().map_or((&self.launch, &self.files), |it| (&it.launch, &it.files))
    }

    /// The external program as the user wrote it.
    pub fn original_program(&self) -> Option<&Program> {
        self.original().0.program()
    }

    /// Whether this is a built-in strategy of the running executable.
    pub fn is_in_this_executable(&self) -> bool {
        self.program().is_none() && self.old_version.is_none()
    }

    /// Whether its jobs start from the best stored output. A parameter may be named `best` too.
    pub fn uses_best(&self) -> bool {
        !self.parameters.contains_key(BEST)
            && self.program().is_some_and(|program| placeholders::uses(&program.command, BEST))
    }

    /// This solver, under the same name, with values for parameters that were open or had a formula.
    pub fn with_values(&self, values: &BTreeMap<String, String>) -> Self {
        let mut solver = self.clone();
        match &mut solver.launch {
            Launch::Builtin { spec } => {
                let parsed = SolverSpec::parse(spec).unwrap_or_else(|_| SolverSpec::plain(spec));
                *spec = values.iter().fold(parsed, |spec, it| spec.with(it.0, it.1)).spec();
            }
            Launch::Program(program) => {
                let mut constants = values.clone();
                constants.retain(|_, value| formula::unwrap(value).is_none());
                *program = program.with_values(&constants);
            }
        }
        solver.parameters.extend(values.clone());
        solver
    }

    /// `None` for a built-in strategy.
    pub fn program(&self) -> Option<&Program> {
        self.launch.program()
    }
}
