//! `party-bench slurm-task`: what the batch script of `run --slurm` starts.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::Status;
use crate::harness::process::os;
use crate::harness::workers::Workers;
use crate::harness::{slurm, stop};

/// Run one task of a Slurm array
#[derive(clap::Args)]
#[command(hide = true)]
pub(super) struct Args {
    batch: PathBuf,
    task: usize,
    #[arg(long)]
    array: u64,
    #[arg(long)]
    jobs: NonZeroUsize,
}

/// A job that fails is a result like any other, so the task still succeeds.
pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    os::catch_interruptions()?;
    match slurm::run_task(&args.batch, args.task, args.array, &Workers::new(Some(args.jobs))?) {
        Err(_) if stop::check().is_err() => Ok(Status::Interrupted),
        result => result.map(|()| Status::Success),
    }
}
