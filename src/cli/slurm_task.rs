//! `party-bench slurm-task`: what the batch script of `run --slurm` starts.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::{Context, Status};
use crate::harness::process::Workers;
use crate::harness::run::run_task;
use crate::os;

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

/// A job that fails is a result like any other, so the task still succeeds.
pub(super) fn run(args: SlurmTaskArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    os::catch_interruptions()?;
    let (task, workers) = ((&*args.batch, args.task), Workers::new(Some(args.jobs))?);
    run_task(&context.store, task, args.array, &workers, context)?;
    Ok(Status::Success)
}
