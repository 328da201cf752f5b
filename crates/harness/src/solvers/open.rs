//! A solver with some parameters left open for tuning, and the settings that give them values.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::solver::{Launch, Solver};
use crate::judge::{ParameterRange, placeholders};

/// A value for each open parameter, in their order.
pub type Setting = Vec<String>;

/// The solver that is tuned.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenSolver {
    /// Its command still has the placeholders of the open parameters, and its name leaves them out.
    pub base: Solver,
    pub parameters: Vec<String>,
    pub ranges: Vec<ParameterRange>,
    /// The values before tuning. `None` unless every open parameter has such a value.
    pub current: Option<Setting>,
}

impl OpenSolver {
    /// The solver with this setting. Its name includes the setting, so records need no field for it.
    pub fn with(&self, setting: &[String]) -> Solver {
        let values =
            BTreeMap::from_iter(self.parameters.iter().cloned().zip(setting.iter().cloned()));
        let assignments =
            self.parameters.iter().zip(setting).map(|(name, value)| format!("{name}={value}"));
        let mut solver = Solver {
            name: self.prefix() + &Vec::from_iter(assignments).join(","),
            ..self.base.clone()
        };
        match &mut solver.launch {
            Launch::Builtin { spec } => spec.clone_from(&solver.name),
            Launch::Program(program) => {
                for word in program.command.iter_mut().chain(program.environment.values_mut()) {
                    *word = placeholders::fill(word, |name| values.get(name).map(String::as_str));
                }
            }
        }
        solver.parameters.extend(values);
        solver
    }

    /// The inverse of [`Self::with`]: parses the setting from a solver's name.
    pub(crate) fn setting_of(&self, name: &str) -> Option<Setting> {
        let parts = name.strip_prefix(&self.prefix())?.splitn(self.parameters.len(), ',');
        let value = |(part, name): (&str, &String)| {
            Some(part.strip_prefix(name)?.strip_prefix('=')?.to_owned())
        };
        parts
            .zip(&self.parameters)
            .map(value)
            .collect::<Option<Setting>>()
            .filter(|it| it.len() == self.parameters.len())
    }

    fn prefix(&self) -> String {
        format!("{}{}", self.base.name, if self.base.name == self.base.family { ':' } else { ',' })
    }
}
