//! The limits that the user chose, and their defaults.

use anyhow::{Result, ensure};
use os::Limits;
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::judge::LimitDefaults;

/// The longest schedules of the built-in suites take tens of megabytes.
const DEFAULT_OUTPUT_MB: u64 = 256;
/// One week. A longer limit is probably in the wrong unit.
const MAX_SECONDS: f64 = 604_800.0;

/// The limits from the flags or the config. `None` means the default.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LimitChoices {
    pub cpu_ms: Option<u64>,
    pub wall_ms: Option<u64>,
    pub memory_mb: Option<u64>,
    pub output_mb: Option<u64>,
}

impl LimitChoices {
    pub fn or(self, other: Self) -> Self {
        Self {
            cpu_ms: self.cpu_ms.or(other.cpu_ms),
            wall_ms: self.wall_ms.or(other.wall_ms),
            memory_mb: self.memory_mb.or(other.memory_mb),
            output_mb: self.output_mb.or(other.output_mb),
        }
    }

    pub(crate) fn or_defaults(self, defaults: LimitDefaults) -> Limits {
        let cpu_ms = self.cpu_ms.unwrap_or(defaults.cpu_ms);
        let has_only_wall_limit =
            self.cpu_ms.is_none() && self.wall_ms.is_some() && !defaults.always_limits_cpu;
        Limits {
            cpu_ms: (!has_only_wall_limit).then_some(cpu_ms),
            // A job that gets a third of a core still finishes. The extra second allows for start-up
            // time when the CPU limit is short.
            wall_ms: self.wall_ms.unwrap_or(cpu_ms * 3 + 1000),
            memory_mb: self.memory_mb.unwrap_or(defaults.memory_mb),
            output_mb: self.output_mb.unwrap_or(DEFAULT_OUTPUT_MB),
        }
    }
}

/// Checks a time limit in seconds, and converts it to milliseconds.
pub fn milliseconds(seconds: f64) -> Result<u64> {
    ensure!(
        (0.001..=MAX_SECONDS).contains(&seconds),
        "expected a number of seconds from 0.001 to {MAX_SECONDS}"
    );
    Ok((seconds * 1000.0).round() as u64)
}

/// Reads a key in seconds as milliseconds.
pub(super) fn seconds<'de, Toml: Deserializer<'de>>(
    toml: Toml,
) -> Result<Option<u64>, Toml::Error> {
    milliseconds(f64::deserialize(toml)?).map(Some).map_err(de::Error::custom)
}
