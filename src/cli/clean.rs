//! `party-bench clean`: the room that old runs take.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use harness::executor::slurm::Batch;
use harness::store::{DiskUsage, Lock, Removal, Run, unfinished_jobs};
use util::plural::counted;
use util::{escape, integer};

use super::{Context, Status, output};
use crate::cli::console;

/// Remove the outputs of old runs, or whole runs; the best scores and their outputs stay
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench clean --keep 10
  party-bench clean --keep 100 --whole --dry-run
  party-bench clean first second --whole

Without --whole a run keeps its records, tests and sources, so it can still be compared.
The exit status is 1 if a run had to be left as it is.")]
#[command(group = clap::ArgGroup::new("which").required(true))]
pub(super) struct CleanArgs {
    /// Runs, by name or folder
    #[arg(value_name = "RUN", group = "which")]
    runs: Vec<String>,
    /// Take every run but the latest N
    #[arg(long, value_name = "N", group = "which", value_parser = integer::any::<usize>)]
    keep: Option<usize>,
    /// Remove the whole runs, and not only their outputs and stderr
    #[arg(long)]
    whole: bool,
    /// Say what would go, and remove nothing
    #[arg(short = 'n', long)]
    dry_run: bool,
}

pub(super) fn run(args: CleanArgs, context: &Context<'_>) -> Result<Status> {
    let removal = if args.whole { Removal::Whole } else { Removal::Outputs };
    let (mut status, mut usage, mut chosen) = (Status::Success, DiskUsage::default(), Vec::new());
    let mut leave = |folder: &Path, why: anyhow::Error| {
        console::warn(format_args!("{} is left as it is: {why:#}", folder.display()));
        status = Status::Failure;
    };
    for folder in folders(&args, context)? {
        match prepare(&folder, &args, context) {
            Ok(()) => chosen.push((usage.weigh(&folder, removal), folder)),
            Err(why) => leave(&folder, why),
        }
    }
    let (verb, frees) =
        if args.dry_run { ("would remove", "would free") } else { ("removed", "freed") };
    let what = if args.whole { "" } else { "the outputs of " };
    let (mut runs, mut freed) = (0, 0);
    for (bytes, folder) in chosen.into_iter().filter(|(_, folder)| removal.path(folder).exists()) {
        let removed = if args.dry_run { Ok(()) } else { context.store.remove(&folder, removal) };
        if let Err(why) = removed {
            leave(&folder, why.into());
            continue;
        }
        let line = format!("{verb} {what}{}: {}", folder.display(), size(bytes));
        output::print(format_args!("{}\n", escape::line(&line)))?;
        (runs, freed) = (runs + 1, freed + bytes);
    }
    let runs = counted(runs, "run");
    output::print(format_args!("{frees} {} in {runs}; the best scores stay\n", size(freed)))?;
    Ok(status)
}

/// A misspelt name is an error before anything goes.
fn folders(args: &CleanArgs, context: &Context<'_>) -> Result<Vec<PathBuf>> {
    let Some(keep) = args.keep else {
        let mut folders = Vec::new();
        for name in &args.runs {
            let folder = context.store.find(name)?;
            folders.extend((!folders.contains(&folder)).then_some(folder));
        }
        return Ok(folders);
    };
    let mut folders = context.store.folders()?;
    folders.truncate(folders.len().saturating_sub(keep));
    Ok(folders)
}

/// Copies the run's best scores to the store, so that deleting the run does not lose them.
fn prepare(folder: &Path, args: &CleanArgs, context: &Context<'_>) -> Result<()> {
    let run = Run::open(folder)?;
    let _lock = Lock::take(folder)?;
    ensure!(
        args.keep.is_none() || unfinished_jobs(&run) == 0 || Batch::all(folder)?.is_empty(),
        "its Slurm tasks may still be running; name it to clean it all the same"
    );
    if !args.dry_run {
        context.keep_bests(&run)?;
    }
    Ok(())
}

fn size(bytes: u64) -> String {
    let units = [(1 << 30, "GB"), (1 << 20, "MB"), (1 << 10, "KB")];
    match units.into_iter().find(|&(unit, _)| bytes >= unit) {
        Some((unit, name)) => format!("{:.1} {name}", bytes as f64 / unit as f64),
        None => counted(bytes as usize, "byte"),
    }
}
