//! `party-bench view`: the replay page, or a declared problem's visualizer.

mod stored;
mod visualizer;

use std::io;
use std::path::{Path, PathBuf};

use harness::judge::{Evidence, NamedOutput, Verdict};
use party::problem::{self, Instance};

use super::check::{Files, report_fault};
use super::{Context, Status, only_for_party, output};
use crate::contest;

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

pub(super) fn run(args: ViewArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    let Some((run, job)) = args.stored.find(context)? else { return view_files(&args) };
    let problem = context.problem(Some(&run.manifest().rules))?;
    let Some(replay) = problem.replayer() else {
        anyhow::ensure!(
            !args.stored.is_versus(),
            "only `party` has a replay of two outputs side by side"
        );
        return visualizer::show(&run, job, context);
    };
    let (outputs, input) =
        (args.stored.load(&run, job, &context.store)?, run.read_input(job.test)?);
    let test = &run.manifest().tests[job.test].name;
    output::save_page(&args.output, &replay(test, &input, &outputs)?)?;
    let (judge, mut status) = (problem.judge(&input)?, Status::Success);
    for NamedOutput { name, bytes } in &outputs {
        let judgement = judge.judge(&Evidence { output: bytes, printed: None });
        if judgement.verdict != Verdict::Ok {
            status = report_fault(name, judgement.message);
        }
    }
    Ok(status)
}

/// Files that are given by their paths are always `party`'s.
fn view_files(ViewArgs { files, other, output, .. }: &ViewArgs) -> anyhow::Result<Status> {
    let paths = Vec::from_iter([files.schedule()].into_iter().chain(other.as_deref()));
    output::spare(output, paths.iter().copied().chain([files.instance()]))?;
    let read = |path: &&Path| {
        Ok(NamedOutput { name: path.display().to_string(), bytes: problem::read_schedule(path)? })
    };
    let read_all = || {
        anyhow::Ok((
            Instance::read(files.instance())?,
            paths.iter().map(read).collect::<io::Result<Vec<_>>>()?,
        ))
    };
    let (instance, schedules) =
        read_all().map_err(|error| match only_for_party("view IN OUT") {
            Some(refusal) => error.context(format!("{refusal}; use `view --test NAME`")),
            None => error,
        })?;
    let test = files.instance().display().to_string();
    output::save_page(output, &contest::replay(&test, &instance, &schedules)?)?;
    let mut status = Status::Success;
    for NamedOutput { name, bytes } in &schedules {
        if let Err(fault) = problem::check(&instance, bytes) {
            status = report_fault(name, fault);
        }
    }
    Ok(status)
}
