//! `party-bench show`: the details of a stored job, or a run's sources.

use std::path::{Path, PathBuf, absolute};

use anyhow::{Result, bail, ensure};
use harness::job::{Job, ReproCommand, StoredFiles};
use harness::program::{JobValues, fingerprint};
use harness::solvers::Solver;
use harness::store::{Manifest, Run, export_sources};
use harness::suite;
use report::Document;
use util::plural::counted;
use util::{integer, suggest};

use super::{Context, Status, output, results};
use crate::cli::console::{self, say};

/// The folder in the store where the printed commands repeat a job.
const FOLDER: &str = ".again";

/// Show the details of a stored job, or the source files of a run
///
/// With --test, this command shows each job on that test: its verdict, score, time, memory, stderr
/// and files. It also prints a command that repeats the job, and a command that does so under a
/// debugger. Without --test or --sources, it shows each strategy's parameter values and command,
/// and lists the source files that the run has stored.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench show --test 7
  party-bench show yesterday --test party.07.in --strategy mine
  party-bench show yesterday --sources recovered")]
pub(super) struct ShowArgs {
    /// Run to look at, by name or folder [default: the latest]
    ///
    /// `party-bench list runs` shows the names of the stored runs.
    #[arg(verbatim_doc_comment)]
    run: Option<String>,
    /// Show the jobs on this test: a name, a number, a range or a pattern
    ///
    /// Repeat the flag to add more tests. Without this flag, no jobs are shown.
    ///
    /// Examples:
    ///   --test party.07.in  By name. You may leave out the folder and the file extension.
    ///   --test 7            By the last number in the file name.
    ///   --test 2-3,9        By a list of numbers and ranges.
    ///   --test 'big/*'      By a pattern.
    #[arg(short, long = "test", value_name = "NAME", verbatim_doc_comment)]
    tests: Vec<String>,
    /// Show only this strategy [default: all strategies]
    ///
    /// This selects the jobs for --test, and the programs for --sources. A name without
    /// parameters selects the strategy with any parameter values. Repeat the flag to add more
    /// strategies.
    ///
    /// Example: --strategy mine
    #[arg(short, long = "strategy", value_name = "NAME", verbatim_doc_comment)]
    solvers: Vec<String>,
    /// Show only repeat number R [default: all repeats]
    ///
    /// A run made with `run --repeat` has several jobs for each strategy and test. The repeats
    /// are numbered from 1. This flag needs --test.
    #[arg(long, value_name = "R", requires = "tests", value_parser = integer::positive::<u32>)]
    #[arg(verbatim_doc_comment)]
    repeat: Option<u32>,
    /// Print one line of JSON for each job
    ///
    /// Each line has the job's results, the paths of its files and the command that repeats it.
    /// By default, the jobs are shown as text. This flag needs --test.
    #[arg(long, requires = "tests", verbatim_doc_comment)]
    json: bool,
    /// Write the run's source files into this folder
    ///
    /// Each run stores a copy of its programs' source files, so you can get an earlier version
    /// back. The parameter values are not in those files, so they are printed. No existing file
    /// is replaced. The exit status is 1 if the run has no copy of some file. By default, no files
    /// are written.
    #[arg(long, value_name = "DIR", conflicts_with = "tests", verbatim_doc_comment)]
    sources: Option<PathBuf>,
}

pub(super) fn run(args: ShowArgs, context: &Context<'_>) -> Result<Status> {
    let run = context.open_run(args.run.as_deref())?;
    let solvers = &run.manifest().solvers;
    if let Some(name) =
        args.solvers.iter().find(|name| !solvers.iter().any(|it| it.matches_name(name)))
    {
        let hint = suggest::hint(name, solvers.iter().map(|solver| &solver.name));
        bail!("run {} has no strategy `{name}`; {hint}", run.name());
    }
    let is_chosen = |solver: &Solver| {
        args.solvers.is_empty() || args.solvers.iter().any(|name| solver.matches_name(name))
    };
    let chosen = Vec::from_iter(solvers.iter().filter(|solver| is_chosen(solver)));
    if let Some(folder) = &args.sources {
        return export(&run, &chosen, folder);
    }
    if args.tests.is_empty() {
        return output::print(report::kept_sources(&run, &chosen).text()).map(|()| Status::Success);
    }
    let names = Vec::from_iter(run.manifest().tests.iter().map(|test| &*test.name));
    let tests = suite::named(&args.tests, &names, &format!("run {}", run.name()))?;
    let mut jobs = run.manifest().jobs();
    jobs.retain(|job| {
        tests.binary_search(&job.test).is_ok()
            && is_chosen(&solvers[job.solver])
            && args.repeat.is_none_or(|repeat| repeat == job.repeat)
    });
    ensure!(
        !jobs.is_empty(),
        "run {} has no job that matches the given --test, --strategy and --repeat",
        run.name()
    );
    let folder = absolute(context.store.root().join(FOLDER))?;
    if args.json {
        let command = |job| (job, repro_command(&run, job, &folder).ok().map(|lines| lines.plain));
        results::print_jobs(&run, None, jobs.into_iter().map(command))?;
    } else {
        output::print(describe(&run, &jobs, &folder, context)?.text())?;
    }
    Ok(Status::Success)
}

fn describe(run: &Run, jobs: &[Job], folder: &Path, context: &Context<'_>) -> Result<Document> {
    let (mut document, bests) = (Document::default(), context.bests(run));
    for &job in jobs {
        let Manifest { tests, solvers, .. } = run.manifest();
        report::job(&mut document, run, job, bests.get(&tests[job.test].hash)?);
        if tests[job.test].unreadable.is_some() {
            continue;
        }
        match repro_command(run, job, folder) {
            Ok(ReproCommand { plain, debugged }) => {
                let change = fingerprint::find_change(std::slice::from_ref(&solvers[job.solver]));
                document.warnings(Vec::from_iter(change.map(|it| format!("Since the run, {it}."))));
                document.lines(vec!["To repeat it:".to_owned(), plain]);
                document.lines(vec!["Under a debugger:".to_owned(), debugged]);
            }
            Err(cause) => document
                .warnings(vec![format!("This job cannot be repeated on this machine: {cause:#}.")]),
        }
    }
    Ok(document)
}

fn repro_command(run: &Run, job: Job, folder: &Path) -> Result<ReproCommand> {
    let Manifest { rules, limits, tests, solvers, .. } = run.manifest();
    let (test, repeat) = (&*tests[job.test].name, job.repeat);
    let values = JobValues { rules, limits: *limits, test, repeat, folder, solver: None };
    let attachment =
        |hash: Option<_>| hash.map(|hash| absolute(run.attachment_path(&hash))).transpose();
    // The shards of a merged run may have started from different outputs.
    let best_output = run.record(job).map_or(tests[job.test].best_output, |it| it.started_from);
    let stored = StoredFiles {
        input: absolute(run.input_path(job.test))?,
        answer: attachment(tests[job.test].answer)?,
        best_output: attachment(best_output)?,
    };
    let solver = &solvers[job.solver];
    let solver = solver.with_values(&solver.values_on(&tests[job.test], rules)?);
    ReproCommand::new(&solver, values, &stored)
}

fn export(run: &Run, solvers: &[&Solver], folder: &Path) -> Result<Status> {
    let programs = Vec::from_iter(solvers.iter().copied().filter(|it| it.program().is_some()));
    let families = Vec::from_iter(programs.iter().map(|solver| &*solver.family));
    let exported = export_sources(run, &families, folder)?;
    say(&format!("wrote {} to {}", counted(exported.written, "file"), folder.display()));
    let mut document = Document::default();
    report::settings(&mut document, run, &programs);
    output::print(document.text())?;
    for path in &exported.lacking {
        console::warn(format_args!("the run has no copy of {}", path.display()));
    }
    Ok(if exported.lacking.is_empty() { Status::Success } else { Status::Failure })
}
