//! Running a run's jobs as a Slurm job array, over a shared file system.
//!
//! Whatever the run lacks is split into a *batch* of shards, one for each task. A task stores its
//! outputs in the run but keeps journals of its own, since appends from several hosts to one file
//! can interleave. The process that holds the run copies those into the run's journals, as they
//! grow or at any later time.

mod batch;
mod client;
mod script;
mod task;
mod watch;

use std::num::{NonZeroU32, NonZeroUsize};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::progress::say;
use super::share::Share;
use super::stop;
use super::store::Run;
use crate::plural::counted;
use batch::Batch;
pub(crate) use task::run_task;
pub(crate) use watch::Watch;

/// Enough tasks to be worth a cluster, and few enough for the usual limits on a user's queue.
const DEFAULT_SHARDS: usize = 32;
/// Fewer jobs than this are done sooner than a task is scheduled.
const LEAST_DEFAULT_SHARD: usize = 8;

/// How to ask for the array.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SlurmOptions {
    pub(crate) shards: Option<NonZeroUsize>,
    pub(crate) max_running: Option<NonZeroU32>,
    /// Jobs at a time in each task, and so its CPUs.
    pub(crate) cpus: Option<NonZeroUsize>,
    pub(crate) partition: Option<String>,
    pub(crate) time: Option<String>,
    /// Words for `sbatch`.
    pub(crate) extra: Vec<String>,
}

impl SlurmOptions {
    /// Refuses what would break the script or the array.
    pub(crate) fn check(&self) -> Result<()> {
        let mut words = self.extra.iter().chain(&self.partition).chain(&self.time);
        ensure!(
            !words.any(|word| word.contains(char::is_control)),
            "an option for sbatch has a control character"
        );
        let begins_well = self.extra.first().is_none_or(|word| word.starts_with('-'));
        ensure!(begins_well, "--sbatch takes options with their dashes, such as --sbatch=--mem=2G");
        let sets_array =
            self.extra.iter().any(|word| word.starts_with("--array") || word.starts_with("-a"));
        ensure!(!sets_array, "the array is set with --shards and --max-running, not with --sbatch");
        Ok(())
    }

    /// These options, with whatever they leave unsaid taken from `earlier`.
    pub(crate) fn or(self, earlier: Self) -> Self {
        Self {
            shards: self.shards.or(earlier.shards),
            max_running: self.max_running.or(earlier.max_running),
            cpus: self.cpus.or(earlier.cpus),
            partition: self.partition.or(earlier.partition),
            time: self.time.or(earlier.time),
            extra: if self.extra.is_empty() { earlier.extra } else { self.extra },
        }
    }
}

/// A batch that is stored with its run and ready for `sbatch`.
pub(crate) struct Submission {
    batch: Batch,
    arguments: Vec<String>,
    pub(crate) script: String,
}

impl Submission {
    /// Splits `missing`, which is not empty, into as many tasks as `options` ask for and the
    /// cluster allows.
    pub(crate) fn prepare(
        run: &Run,
        missing: Share,
        bound_budget: Option<Duration>,
        options: &SlurmOptions,
    ) -> Result<Self> {
        let default = DEFAULT_SHARDS.min(missing.len().div_ceil(LEAST_DEFAULT_SHARD));
        let mut count = options.shards.map_or(default, NonZeroUsize::get).min(missing.len());
        if let Some(limit) = client::array_limit()?.filter(|&limit| limit < count) {
            say(&format!(
                "the cluster allows {limit} tasks in an array, so there are {limit} shards instead of {count}"
            ));
            count = limit;
        }
        let shares = missing.split(run.manifest(), count);
        let arguments = script::arguments(&run.name(), shares.len(), options);
        let batch = Batch::create(run.folder(), shares, bound_budget)?;
        let script = script::text(&batch, &arguments, options)?;
        batch.write_script(&script)?;
        Ok(Self { batch, arguments, script })
    }

    pub(crate) fn submit(&self) -> Result<()> {
        stop::check()?;
        let array = client::submit(&self.arguments, &self.batch.script_path())?;
        // An array that the run does not know of could be neither watched nor cancelled.
        if let Err(error) = self.batch.write_array(&array) {
            client::cancel(&array).with_context(|| format!("{error}"))?;
            return Err(error.into());
        }
        say(&format!(
            "submitted Slurm array {} with {}",
            array.id,
            counted(self.batch.shard_count(), "task")
        ));
        Ok(())
    }
}
