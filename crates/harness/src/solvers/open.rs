//! A solver with some parameters left open for tuning, and the settings that give them values.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::solver::Solver;
use crate::formula;
use crate::judge::ParameterRange;

/// A value for each open parameter, in their order. A value may be a formula.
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
    /// What each parameter with a condition gets while it is switched off.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values_when_off: BTreeMap<String, String>,
    /// No setting that meets one of these conditions is tried.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forbidden: Vec<String>,
    /// The attributes that the tuned values may depend on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by: Vec<String>,
}

impl OpenSolver {
    /// The solver with this setting. Its name includes the setting, so records need no field for it.
    pub fn with(&self, setting: &[String]) -> Solver {
        let values =
            BTreeMap::from_iter(self.parameters.iter().cloned().zip(setting.iter().cloned()));
        let assignments =
            self.parameters.iter().zip(setting).map(|(name, value)| format!("{name}={value}"));
        let name = self.prefix() + &Vec::from_iter(assignments).join(",");
        Solver { name, ..self.base.with_values(&values) }
    }

    /// Whether only a release that reads the newest format can continue a tuning of this solver.
    pub(crate) fn needs_newest_format(&self) -> bool {
        !(self.forbidden.is_empty() && self.by.is_empty() && self.values_when_off.is_empty())
            || self.current.as_deref().is_some_and(formula::is_among)
    }

    /// The inverse of [`Self::with`]: parses the setting from a solver's name.
    pub(crate) fn setting_of(&self, name: &str) -> Option<Setting> {
        let mut rest = name.strip_prefix(&self.prefix())?;
        let mut setting = Setting::new();
        for (index, name) in self.parameters.iter().enumerate() {
            let value;
            rest = rest.strip_prefix(name)?.strip_prefix('=')?;
            (value, rest) = match self.parameters.get(index + 1) {
                // A current value or a formula may contain a comma.
                Some(next) => {
                    let (value, rest) = rest.split_at(rest.find(&format!(",{next}="))?);
                    (value, &rest[1..])
                }
                None => (rest, ""),
            };
            setting.push(value.to_owned());
        }
        Some(setting)
    }

    fn prefix(&self) -> String {
        format!("{}{}", self.base.name, if self.base.name == self.base.family { ':' } else { ',' })
    }
}
