//! `party-bench view`: the replay page, or a declared problem's visualizer.

mod stored;
mod visualizer;

use std::path::{Path, PathBuf};

use super::check::{Files, report_fault};
use super::{Context, Status, only_for_party, output};
use crate::problem::{self, Instance};
use crate::report::replay::{self, Schedule};

/// Write an HTML page that replays a schedule, or two side by side; for a declared problem, run its visualizer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench view party.in party.out -o replay.html
  party-bench view party.in old.out new.out
  party-bench view --test party.07.in --strategy beam --versus greedy

An invalid schedule is replayed up to its fault, and the exit status is 1.")]
pub(super) struct ViewArgs {
    #[command(flatten)]
    files: Files,
    /// A second schedule, to show beside the first
    #[arg(value_name = "OTHER")]
    other: Option<PathBuf>,
    /// Where to write the page; `-` is stdout
    #[arg(short, long, value_name = "FILE", default_value = "replay.html")]
    output: PathBuf,
    #[command(flatten)]
    stored: stored::StoredJobArgs,
}

/// What a page shows.
struct Subject {
    test: String,
    instance: Instance,
    schedules: Vec<Schedule>,
}

pub(super) fn run(args: ViewArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    let Subject { test, instance, schedules } = match args.stored.find(&context.store)? {
        Some((run, job)) if run.manifest().rules.is_built_in() => {
            args.stored.load(&run, job, &context.store)?
        }
        Some((run, job)) => {
            anyhow::ensure!(
                !args.stored.is_versus(),
                "only `party` has a replay of two outputs side by side"
            );
            return visualizer::show(&run, job, context);
        }
        None => {
            let (files, other) = (&args.files, args.other.as_deref());
            output::spare(
                &args.output,
                [files.instance(), files.schedule()].into_iter().chain(other),
            )?;
            from_files(files, other).map_err(|error| match only_for_party("view IN OUT") {
                Some(refusal) => error.context(format!("{refusal}; use `view --test NAME`")),
                None => error,
            })?
        }
    };
    output::save_page(&args.output, &replay::page(&test, &instance, &schedules)?)?;
    let mut status = Status::Success;
    for Schedule { name, bytes } in &schedules {
        if let Err(fault) = problem::check(&instance, bytes) {
            status = report_fault(name, fault);
        }
    }
    Ok(status)
}

fn from_files(files: &Files, other: Option<&Path>) -> anyhow::Result<Subject> {
    let instance = Instance::read(files.instance())?;
    let read = |path: &Path| {
        Ok(Schedule { name: path.display().to_string(), bytes: problem::read_schedule(path)? })
    };
    let schedules =
        [files.schedule()].into_iter().chain(other).map(read).collect::<anyhow::Result<_>>()?;
    Ok(Subject { test: files.instance().display().to_string(), instance, schedules })
}
