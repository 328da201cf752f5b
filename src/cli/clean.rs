//! `party-bench clean`: frees the disk space that old runs use.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use harness::executor::slurm::Batch;
use harness::store::{
    DiskUsage, Lock, Manifest, Race, Removal, Run, RunKind, run_name, unfinished_jobs,
};
use util::plural::counted;
use util::{escape, integer};

use super::{Context, Status, output};
use crate::cli::console;

/// Free disk space by removing the outputs of old runs, or entire runs
///
/// By default, this command removes only the jobs' outputs and stderr. A run keeps its results,
/// tests and source files, so you can still compare it, but you cannot view, recheck or reuse its
/// jobs. The best score on each test, and its output, are always kept.
///
/// It also removes the cached pictures, and the builds that only cleaned runs need. The built-in
/// strategies of such a run can then no longer run as old versions.
///
/// Name the runs to clean, or give --keep. The exit status is 1 if a run had to be skipped, for
/// example because it is still running.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench clean --keep 10
  party-bench clean --keep 100 --whole --dry-run
  party-bench clean first second --whole")]
#[command(group = clap::ArgGroup::new("which").required(true))]
pub(super) struct CleanArgs {
    /// Runs to clean, by name or folder
    ///
    /// `party-bench list runs` shows the names. Give either runs or --keep.
    #[arg(value_name = "RUN", group = "which", verbatim_doc_comment)]
    runs: Vec<String>,
    /// Clean every run except the latest N
    ///
    /// `--keep 0` cleans all runs. Without this flag, only the runs that you name are cleaned.
    #[arg(long, value_name = "N", group = "which", value_parser = integer::any::<usize>)]
    #[arg(verbatim_doc_comment)]
    keep: Option<usize>,
    /// Remove the runs entirely
    ///
    /// The runs can then no longer be compared. Without this flag, only their outputs and stderr
    /// are removed.
    #[arg(long, verbatim_doc_comment)]
    whole: bool,
    /// Show what would be removed, but remove nothing
    ///
    /// The command also shows how much disk space it would free. Without this flag, it removes
    /// the files without asking.
    #[arg(short = 'n', long, verbatim_doc_comment)]
    dry_run: bool,
}

pub(super) fn run(args: CleanArgs, context: &Context<'_>) -> Result<Status> {
    let removal = if args.whole { Removal::EntireRun } else { Removal::Outputs };
    let (mut status, mut usage, mut chosen) = (Status::Success, DiskUsage::default(), Vec::new());
    let mut skip = |folder: &Path, cause: anyhow::Error| {
        console::warn(format_args!("skipped {}: {cause:#}", folder.display()));
        status = Status::Failure;
    };
    let folders = folders(&args, context)?;
    let waiting_races = waiting_races(&folders, context)?;
    for folder in folders {
        match prepare(&folder, &args, &waiting_races, context) {
            Ok(()) => chosen.push((usage.freed_bytes(&folder, removal), folder)),
            Err(cause) => skip(&folder, cause),
        }
    }
    let cleaned = Vec::from_iter(chosen.iter().map(|(_, folder)| folder.clone()));
    let (verb, frees) =
        if args.dry_run { ("would remove", "would free") } else { ("removed", "freed") };
    let what = if args.whole { "" } else { "the outputs of " };
    let (mut runs, mut freed) = (0, 0);
    for (bytes, folder) in chosen.into_iter().filter(|(_, folder)| removal.path(folder).exists()) {
        let removed = if args.dry_run { Ok(()) } else { context.store.remove(&folder, removal) };
        if let Err(cause) = removed {
            skip(&folder, cause.into());
            continue;
        }
        let line = format!("{verb} {what}{}: {}", folder.display(), size(bytes));
        output::print(format_args!("{}\n", escape::line(&line)))?;
        (runs, freed) = (runs + 1, freed + bytes);
    }
    let mut spare = context.store.unused_versions(if args.dry_run { &cleaned } else { &[] })?;
    spare.extend(Some(context.store.pictures_folder()).filter(|folder| folder.exists()));
    let bytes: u64 = spare.iter().map(|folder| usage.freed_in(folder)).sum();
    if !spare.is_empty() {
        spare
            .iter()
            .filter(|_| !args.dry_run)
            .try_for_each(|it| context.store.remove_folder(it))?;
        output::print(format_args!("{verb} cached pictures and unused builds: {}\n", size(bytes)))?;
    }
    let (runs, freed) = (counted(runs, "run"), freed + bytes);
    output::print(format_args!("{frees} {} in {runs}; the best scores are kept\n", size(freed)))?;
    Ok(status)
}

/// Resolves every name first, so that a misspelt name is an error before anything is removed.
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

/// The undecided races that are not in `cleaned`, by the name of the run that they need as their baseline.
fn waiting_races(cleaned: &[PathBuf], context: &Context<'_>) -> Result<HashMap<String, String>> {
    let waiting = |(folder, manifest): (PathBuf, Manifest)| match manifest.kind {
        RunKind::Race(race @ Race { taken: None, .. }) if !cleaned.contains(&folder) => {
            Some((race.baseline_run().to_owned(), run_name(&folder)))
        }
        RunKind::Grid | RunKind::Race(_) | RunKind::Tuning(_) => None,
    };
    Ok(context.store.manifests()?.filter_map(waiting).collect())
}

/// Copies the run's best scores to the store, so that deleting the run does not lose them.
fn prepare(
    folder: &Path,
    args: &CleanArgs,
    waiting_races: &HashMap<String, String>,
    context: &Context<'_>,
) -> Result<()> {
    let run = Run::open(folder)?;
    let _lock = Lock::take(folder)?;
    ensure!(
        args.keep.is_none() || unfinished_jobs(&run) == 0 || Batch::all(folder)?.is_empty(),
        "its Slurm tasks may still be running; to clean this run anyway, give its name instead of --keep"
    );
    if args.whole
        && args.keep.is_some()
        && let Some(race) = waiting_races.get(&run.name())
    {
        bail!(
            "it is the baseline of the unfinished run {race}; to remove it anyway, give its name \
             instead of --keep"
        );
    }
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
