//! What the user asks of a run. It is stored with the run, so that `--resume` needs no other
//! option.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::choice::TestChoice;
use crate::config::LimitChoices;
use crate::executor::slurm::{SlurmMode, SlurmOptions};
use crate::judge::TestSource;
use crate::solvers::{SolverChoices, TunedParameters};
use crate::store::Shard;

/// Only the options from the command line. The config and the defaults fill in the rest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Request {
    pub source: Option<TestSource>,
    #[serde(skip_serializing_if = "TestChoice::takes_all")]
    pub choice: TestChoice,
    #[serde(rename = "lineup")]
    pub solvers: SolverChoices,
    pub repeats: Option<NonZeroU32>,
    pub limits: LimitChoices,
    pub config: Option<PathBuf>,
    pub note: Option<String>,
    pub shard: Option<Shard>,
    /// The budget for each test's bound, if bounds are wanted.
    pub bound_ms: Option<u64>,
    pub slurm: Option<SlurmOptions>,
    /// A strategy or a run to compare with.
    pub baseline: Option<String>,
    pub until_decided: bool,
    /// Whether the results of earlier runs are used instead of running the same jobs again.
    pub reuse: bool,
    /// The random seed for a tuning's search, or for the order of a race's tests.
    pub seed: Option<u64>,
    pub tuning: Option<TuningRequest>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TuningRequest {
    #[serde(flatten)]
    pub parameters: TunedParameters,
    /// The total number of jobs.
    pub budget: Option<NonZeroUsize>,
    /// The time budget for each invocation of `tune`.
    pub time: Option<Duration>,
}

/// The options that apply only to one invocation, and are not stored with the run.
#[derive(Clone, Copy, Default)]
pub struct Invocation<'call> {
    /// The run's name. The default is the date and time, or for a resume the latest run.
    pub name: Option<&'call str>,
    pub jobs: Option<NonZeroUsize>,
    /// Whether each job stays on one core.
    pub pin: bool,
    pub is_resumed: bool,
    pub slurm_mode: SlurmMode,
}

impl TuningRequest {
    fn or(self, earlier: Self) -> Self {
        let stop = if self.budget.is_some() || self.time.is_some() { &self } else { &earlier };
        let (budget, time) = (stop.budget, stop.time);
        Self { parameters: self.parameters.or(earlier.parameters), budget, time }
    }
}

impl Request {
    /// This request, with each unset option taken from `earlier`.
    pub(super) fn or(self, earlier: Self) -> Self {
        Self {
            source: self.source.or(earlier.source),
            choice: if self.choice.takes_all() { earlier.choice } else { self.choice },
            reuse: self.reuse || earlier.reuse,
            solvers: self.solvers.or(earlier.solvers),
            repeats: self.repeats.or(earlier.repeats),
            limits: self.limits.or(earlier.limits),
            config: self.config.or(earlier.config),
            note: self.note.or(earlier.note),
            shard: self.shard.or(earlier.shard),
            bound_ms: self.bound_ms.or(earlier.bound_ms),
            baseline: self.baseline.or(earlier.baseline),
            until_decided: self.until_decided || earlier.until_decided,
            seed: self.seed.or(earlier.seed),
            tuning: self.tuning.map(|now| now.or(earlier.tuning.unwrap_or_default())),
            slurm: match (self.slurm, earlier.slurm) {
                (Some(now), Some(earlier)) => Some(now.or(earlier)),
                (now, earlier) => now.or(earlier),
            },
        }
    }
}
