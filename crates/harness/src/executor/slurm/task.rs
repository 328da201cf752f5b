//! What one task of a Slurm array does.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::batch::Batch;
use crate::executor::{Executor, LocalExecutor, WorkOrder, WorkQueue};
use crate::job::Workers;
use crate::program::fingerprint;
use crate::store::{BoundEffort, JournalEntries, Run, RunWriter};
use crate::{Context, Progress, Stage};

/// Runs the remaining work of shard `task` of the batch in `folder`. If Slurm restarts a task, no
/// finished job is repeated.
pub fn run_task(
    context: &Context<'_>,
    (folder, task): (&Path, usize),
    array_id: u64,
    workers: Workers,
) -> Result<()> {
    let batch = Batch::open(folder)?;
    let assignment = batch.assignment(task)?;
    batch.announce(array_id)?;
    let writer = RunWriter::open(&batch.task_folder(task))?;
    let mut run = Run::open(batch.run_folder())?;
    let problem = context.problem(Some(&run.manifest().rules))?;
    for (_, program, files) in run.manifest().programs() {
        if let Some(other) = fingerprint::other_executable(program, files) {
            bail!(
                "this node would run a different program from the one that the run \
                 began with: {other}"
            );
        }
    }

    let own: HashSet<_> = assignment.share.jobs.iter().collect();
    run.drop_lost_records(|job| own.contains(&job));
    run.absorb(run.only_new(JournalEntries::read(writer.folder())?));
    let effort = BoundEffort::new(&*problem, assignment.bound_budget);
    let order = WorkOrder::plain(assignment.share.without_finished(&run, effort), effort);
    let queue = WorkQueue::new(context, &*problem, &run, &writer, order);
    let stage = Stage::Jobs { run: &run, remaining_jobs: queue.work.jobs.len() };
    let _progress = Progress::start(context.events, stage);
    LocalExecutor::new(Arc::new(workers)).execute(&queue).map(drop)
}
