//! What the user asks of a run. It is stored with the run, so that `--resume` needs no other
//! option.

use std::num::NonZeroU32;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::harness::config::LimitChoices;
use crate::harness::judge::TestSource;
use crate::harness::slurm::SlurmOptions;
use crate::harness::solvers::SolverChoices;
use crate::harness::store::Shard;

/// Only what was said on the command line. The config and the defaults fill in the rest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Request {
    pub(crate) source: Option<TestSource>,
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
}

impl Request {
    /// This request, with whatever it leaves unsaid taken from `earlier`.
    pub(super) fn or(self, earlier: Self) -> Self {
        Self {
            source: self.source.or(earlier.source),
            solvers: self.solvers.or(earlier.solvers),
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
}
