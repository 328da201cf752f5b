//! `party-bench slurm-task`: the command that the batch script of `run --slurm` starts.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use harness::executor::slurm::run_task;
use harness::job::Workers;

use super::{Context, Status};

/// Run one task of a Slurm array
#[derive(clap::Args)]
#[command(hide = true)]
pub(super) struct SlurmTaskArgs {
    batch: PathBuf,
    task: usize,
    #[arg(long)]
    array: u64,
    #[arg(long)]
    jobs: NonZeroUsize,
}

/// The task succeeds even if a job fails, because the failure is stored as that job's result.
pub(super) fn run(args: SlurmTaskArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    os::catch_interruptions()?;
    let (task, workers) = ((&*args.batch, args.task), Workers::new(Some(args.jobs))?);
    run_task(context, task, args.array, workers)?;
    Ok(Status::Success)
}
