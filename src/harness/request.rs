//! What the user asks of a run. It is stored with the run, so that `--resume` needs no other
//! option.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::slurm::SlurmOptions;
use super::store::{Limits, Shard, Source};
use crate::bound;

/// The contest's limits.
const DEFAULT_CPU_MS: u64 = 5000;
const DEFAULT_MEMORY_MB: u64 = 256;
/// The longest schedules of the built-in suites take tens of megabytes.
const DEFAULT_OUTPUT_MB: u64 = 256;
/// A job that gets a third of a core still finishes. The second extra is for starting up under a
/// short limit.
const fn default_wall_ms(cpu_ms: u64) -> u64 {
    cpu_ms * 3 + 1000
}
/// A week. Anything longer is a mistake of units.
const LONGEST_SECONDS: f64 = 604_800.0;

/// Only what was said on the command line. The config and the defaults fill in the rest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Request {
    pub(crate) source: Option<Source>,
    pub(crate) lineup: Lineup,
    pub(crate) repeats: Option<NonZeroU32>,
    pub(crate) limits: LimitChoices,
    pub(crate) config: Option<PathBuf>,
    pub(crate) note: Option<String>,
    pub(crate) shard: Option<Shard>,
    /// The budget for each test's bound, if bounds are wanted.
    pub(crate) bound_ms: Option<u64>,
    pub(crate) slurm: Option<SlurmOptions>,
}

/// Who runs, in the command line's spellings.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Lineup {
    pub(crate) strategies: Vec<String>,
    pub(crate) programs: Vec<String>,
    pub(crate) sweeps: Vec<String>,
    /// Whether `programs` use stdin and stdout.
    pub(crate) stdio: bool,
}

/// The limits that were chosen.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LimitChoices {
    pub(crate) cpu_ms: Option<u64>,
    pub(crate) wall_ms: Option<u64>,
    pub(crate) memory_mb: Option<u64>,
    pub(crate) output_mb: Option<u64>,
}

impl Request {
    /// This request, with whatever it leaves unsaid taken from `earlier`.
    pub(crate) fn or(self, earlier: Self) -> Self {
        Self {
            source: self.source.or(earlier.source),
            lineup: self.lineup.or(earlier.lineup),
            repeats: self.repeats.or(earlier.repeats),
            limits: self.limits.or(earlier.limits),
            config: self.config.or(earlier.config),
            note: self.note.or(earlier.note),
            shard: self.shard.or(earlier.shard),
            bound_ms: self.bound_ms.or(earlier.bound_ms),
            slurm: match (self.slurm, earlier.slurm) {
                (Some(now), Some(earlier)) => Some(now.or(earlier)),
                (now, earlier) => now.or(earlier),
            },
        }
    }

    pub(crate) fn bound_budget(&self) -> Option<Duration> {
        self.bound_ms.map(Duration::from_millis)
    }

    /// The value of `bound_ms` for `--bounds` alone.
    pub(crate) const DEFAULT_BOUND_MS: u64 = bound::DEFAULT_BUDGET.as_millis() as u64;
}

impl Lineup {
    pub(crate) fn names_nobody(&self) -> bool {
        self.strategies.is_empty() && self.programs.is_empty()
    }

    fn or(self, earlier: Self) -> Self {
        let stdio = self.stdio || earlier.stdio;
        let chosen = if self.names_nobody() && self.sweeps.is_empty() { earlier } else { self };
        Self { stdio, ..chosen }
    }
}

impl LimitChoices {
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            cpu_ms: self.cpu_ms.or(other.cpu_ms),
            wall_ms: self.wall_ms.or(other.wall_ms),
            memory_mb: self.memory_mb.or(other.memory_mb),
            output_mb: self.output_mb.or(other.output_mb),
        }
    }

    pub(crate) fn or_defaults(self) -> Limits {
        let cpu_ms = self.cpu_ms.unwrap_or(DEFAULT_CPU_MS);
        Limits {
            cpu_ms,
            wall_ms: self.wall_ms.unwrap_or(default_wall_ms(cpu_ms)),
            memory_mb: self.memory_mb.unwrap_or(DEFAULT_MEMORY_MB),
            output_mb: self.output_mb.unwrap_or(DEFAULT_OUTPUT_MB),
        }
    }
}

/// A time limit that a user gave in seconds.
pub(crate) fn milliseconds(seconds: f64) -> Result<u64> {
    ensure!(
        (0.001..=LONGEST_SECONDS).contains(&seconds),
        "expected seconds, from 0.001 to {LONGEST_SECONDS}"
    );
    Ok((seconds * 1000.0).round() as u64)
}
