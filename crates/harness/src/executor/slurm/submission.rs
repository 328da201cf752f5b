//! Submitting a run's missing work as a Slurm array.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, ensure};
use os::interrupt;
use util::plural::counted;

use super::batch::Batch;
use super::client::{self, Array, ClusterConfig};
use super::collector::Collector;
use super::options::{SlurmMode, SlurmOptions};
use super::script;
use crate::Event;
use crate::executor::{Executor, Outcome, WorkQueue};
use crate::store::Workload;

/// Enough tasks to be worth a cluster, and few enough for the usual limits on a user's queue.
const DEFAULT_SHARDS: usize = 32;
/// A smaller shard would take less time to run than Slurm takes to schedule its task.
const MIN_DEFAULT_SHARD_SIZE: usize = 8;

/// Submits each batch of jobs as an array.
pub(crate) struct SlurmExecutor {
    pub(crate) options: SlurmOptions,
    pub(crate) mode: SlurmMode,
}

impl Executor for SlurmExecutor {
    fn execute(&self, queue: &WorkQueue<'_>) -> Result<Outcome> {
        let mut bounds = queue.work.bounds.clone();
        loop {
            let work = Workload { jobs: queue.next_batch()?, bounds: std::mem::take(&mut bounds) };
            // The queue may have added reused records.
            queue.writer.sync()?;
            if work.is_empty() {
                return Ok(Outcome::Finished);
            }
            let submission = Submission::prepare(queue, work.clone(), &self.options)?;
            if self.mode == SlurmMode::Script {
                return Ok(Outcome::Detached { script: Some(submission.script) });
            }
            submission.submit(queue)?;
            let mut collector = Collector::new(queue)?;
            if self.mode == SlurmMode::Detach && collector.poll().is_ok() {
                return Ok(Outcome::Detached { script: None });
            }
            collector.wait()?;
            // A race cannot be decided while an earlier job is lost, so more batches would be wasted.
            if !collector.has_records(&work.jobs) {
                return Ok(Outcome::Finished);
            }
        }
    }
}

/// A batch that is stored with its run and ready for `sbatch`.
struct Submission {
    batch: Batch,
    arguments: Vec<String>,
    job_name: String,
    /// The cluster that receives the array unless an option names another.
    default_cluster: Option<String>,
    script: String,
}

impl Submission {
    /// Splits `missing`, which is not empty, into as many tasks as `options` ask for and the
    /// cluster allows.
    fn prepare(queue: &WorkQueue<'_>, missing: Workload, options: &SlurmOptions) -> Result<Self> {
        let (run, bound_budget) = (queue.run, queue.effort.map(|effort| effort.budget));
        options.check()?;
        let ClusterConfig { name: default_cluster, array_limit } = client::config()?;
        ensure!(
            array_limit != Some(0),
            "this cluster does not allow job arrays; instead of --slurm, \
             submit one Slurm job for each --shard"
        );
        let default = DEFAULT_SHARDS.min(missing.len().div_ceil(MIN_DEFAULT_SHARD_SIZE));
        let mut count = options.shards.map_or(default, NonZeroUsize::get).min(missing.len());
        if let Some(limit) = array_limit.filter(|&limit| limit < count) {
            queue.emit(Event::ExecutorNotice(&format!(
                "the cluster allows at most {limit} tasks in an array, \
                 so there are {limit} shards instead of {count}"
            )));
            count = limit;
        }
        let shares = missing.split(run.manifest(), count);
        let job_name = script::unique_job_name(&run.name(), options);
        let arguments = script::arguments(&job_name, shares.len(), options);
        let batch = Batch::create(run.folder(), &job_name, shares, bound_budget)?;
        let script = script::text(&batch, &arguments, options)?;
        batch.write_script(&script)?;
        Ok(Self { batch, arguments, job_name, default_cluster, script })
    }

    fn submit(self, queue: &WorkQueue<'_>) -> Result<()> {
        interrupt::check()?;
        let array = match client::submit(&self.arguments, &self.batch.script_path()) {
            Ok((id, cluster)) => {
                Array { id, cluster: cluster.or(self.default_cluster), name: Some(self.job_name) }
            }
            // A reply can be lost after the controller has taken the job.
            Err(error) => client::find(&self.job_name).ok().flatten().ok_or(error)?,
        };
        // An array that is not recorded in the run could be neither monitored nor cancelled.
        if let Err(error) = self.batch.write_array(&array) {
            client::cancel(&array).with_context(|| format!("{error}"))?;
            return Err(error.into());
        }
        let tasks = counted(self.batch.shard_count(), "task");
        queue.emit(Event::ExecutorNotice(&format!(
            "submitted Slurm array {} with {tasks}",
            array.id
        )));
        Ok(())
    }
}
