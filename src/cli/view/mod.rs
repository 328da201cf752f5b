//! `party-bench view`: the replay page, or a custom problem's visualizer.

mod stored;
mod visualizer;

use std::io;
use std::path::{Path, PathBuf};

use harness::judge::{Evidence, NamedOutput, Verdict};
use party::problem::{self, Instance};

use super::check::{Files, report_fault};
use super::{Context, Status, only_for_party, output};
use crate::contest;

/// Replay a schedule as an HTML page, or run a custom problem's visualizer
///
/// For `party`, this command writes a page that plays one schedule on the map, or two schedules
/// side by side. Give the files as arguments, or choose a job of a stored run with --test. For a
/// custom problem, choose a job with --test; the command then runs the config's `visualizer` on it.
///
/// An invalid schedule is replayed up to the broken rule. The exit status is 1 if a schedule is
/// invalid or the visualizer fails.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench view party.in party.out -o replay.html
  party-bench view party.in old.out new.out
  party-bench view --test party.07.in --strategy beam --versus greedy")]
pub(super) struct ViewArgs {
    #[command(flatten)]
    files: Files,
    /// File with a second schedule, to show beside the first
    ///
    /// Both schedules must be for the test IN. By default, one schedule is shown.
    #[arg(value_name = "OTHER", verbatim_doc_comment)]
    other: Option<PathBuf>,
    /// File to write the page to
    ///
    /// An existing file is replaced. Give `-` to write to stdout. A custom problem's visualizer
    /// does not use this flag.
    #[arg(short, long, value_name = "FILE", default_value = "replay.html", verbatim_doc_comment)]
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
            "--versus and --versus-run work only for `party`; view one output at a time"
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

/// Files that are given by their paths are always read as files of `party`.
fn view_files(ViewArgs { files, other, output, .. }: &ViewArgs) -> anyhow::Result<Status> {
    let paths = Vec::from_iter([files.schedule()].into_iter().chain(other.as_deref()));
    output::refuse_overwrite(output, paths.iter().copied().chain([files.instance()]))?;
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
