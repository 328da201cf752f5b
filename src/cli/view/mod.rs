//! `party-bench view`: the replay page, or a custom problem's visualizer.

mod stored;
mod visualizer;

use std::io;
use std::path::{Path, PathBuf};

use harness::judge::{Evidence, NamedOutput, Verdict};
use party::problem::{self, Instance};
pub(super) use stored::{named_output, with_output};

use super::check::{Files, report_fault};
use super::{Context, Status, only_for_party, output};
use crate::contest;

/// The default page for two pictures of a visualizer.
const PICTURES_FILE: &str = "view.html";

/// Replay a schedule as an HTML page, or run a custom problem's visualizer
///
/// For `party`, this command writes a page that plays one schedule on the map, or two schedules
/// side by side. Give the files as arguments, or choose a job of a stored run with --test. For a
/// custom problem, choose a job with --test; the command then runs the config's `visualizer` on it,
/// and names the files that it wrote. To see many jobs, `party-bench report --serve` is quicker.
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
    /// File to write the HTML page to [default for `party`: replay.html]
    ///
    /// An existing file is replaced. Give `-` to write to stdout. For a custom problem, the page
    /// has the visualizer's picture. There, by default the visualizer writes its own files, and
    /// --versus writes view.html.
    #[arg(short, long, value_name = "FILE", verbatim_doc_comment)]
    output: Option<PathBuf>,
    #[command(flatten)]
    stored: stored::StoredJobArgs,
}

impl ViewArgs {
    fn replay_file(&self) -> &Path {
        self.output.as_deref().unwrap_or("replay.html".as_ref())
    }
}

pub(super) fn run(args: ViewArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    let jobs = args.stored.find(context)?;
    let Some((run, job)) = jobs.first() else { return view_files(&args) };
    let problem = context.problem(Some(&run.manifest().rules))?;
    let Some(replay) = problem.replayer() else {
        return match (&args.output, jobs.len()) {
            (None, 1) => visualizer::show(run, *job, context),
            (path, _) => {
                visualizer::save(&jobs, path.as_deref().unwrap_or(PICTURES_FILE.as_ref()), context)
            }
        };
    };
    let outputs =
        jobs.iter().map(|(run, job)| named_output(run, *job, args.stored.has_other_run()));
    let (outputs, input) =
        (outputs.collect::<anyhow::Result<Vec<_>>>()?, run.read_input(job.test)?);
    let test = &run.manifest().tests[job.test].name;
    output::save_page(args.replay_file(), &replay(test, &input, &outputs)?)?;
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
fn view_files(args: &ViewArgs) -> anyhow::Result<Status> {
    let (ViewArgs { files, other, .. }, output) = (args, args.replay_file());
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
            Some(refusal) => anyhow::anyhow!("{refusal}; use `view --test NAME`"),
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
