//! What the user asks of a run. It is stored with the run, so that `--resume` needs no other
//! option.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::choice::TestChoice;
use crate::harness::config::LimitChoices;
use crate::harness::judge::TestSource;
use crate::harness::slurm::SlurmOptions;
use crate::harness::solvers::{ParameterRange, SolverChoices};
use crate::harness::store::Shard;

/// Only what was said on the command line. The config and the defaults fill in the rest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Request {
    pub(crate) source: Option<TestSource>,
    #[serde(skip_serializing_if = "TestChoice::takes_all")]
    pub(crate) choice: TestChoice,
    #[serde(rename = "lineup")]
    pub(crate) solvers: SolverChoices,
    pub(crate) repeats: Option<NonZeroU32>,
    pub(crate) limits: LimitChoices,
    pub(crate) config: Option<PathBuf>,
    pub(crate) note: Option<String>,
    pub(crate) shard: Option<Shard>,
    /// The budget for each test's bound, if bounds are wanted.
    pub(crate) bound_ms: Option<u64>,
    pub(crate) slurm: Option<SlurmOptions>,
    /// A strategy or a run to compare with.
    pub(crate) baseline: Option<String>,
    pub(crate) until_decided: bool,
    /// Whether results of earlier runs stand in for jobs.
    pub(crate) reuse: bool,
    /// Of the search, or of the order of the tests.
    pub(crate) seed: Option<u64>,
    pub(crate) tuning: Option<TuningRequest>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TuningRequest {
    /// Each with its range, unless that is the declared one.
    pub(crate) parameters: Vec<(String, Option<ParameterRange>)>,
    /// Jobs in all.
    pub(crate) budget: Option<NonZeroUsize>,
    /// For each call.
    pub(crate) time: Option<Duration>,
}

impl TuningRequest {
    fn or(self, earlier: Self) -> Self {
        let stop = if self.budget.is_some() || self.time.is_some() { &self } else { &earlier };
        let (budget, time) = (stop.budget, stop.time);
        let parameters =
            if self.parameters.is_empty() { earlier.parameters } else { self.parameters };
        Self { parameters, budget, time }
    }
}

impl Request {
    /// This request, with whatever it leaves unsaid taken from `earlier`.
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
