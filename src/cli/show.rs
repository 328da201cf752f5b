//! `party-bench show`: a look into a stored job, or at a run's sources.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use harness::job::{Job, ReproCommand};
use harness::program::{JobValues, fingerprint};
use harness::solvers::Solver;
use harness::store::{Manifest, Run, export_sources};
use harness::suite;
use report::Document;
use util::plural::counted;
use util::{integer, suggest};

use super::{Context, Status, output, results};
use crate::cli::console::{self, say};

/// Inside the store: where a job is repeated by hand.
const FOLDER: &str = ".again";

/// Show a job's verdict, figures, stderr and files, and a command that repeats it; or a run's sources
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench show --test 7
  party-bench show yesterday --test party.07.in --strategy mine
  party-bench show yesterday --sources recovered

Without --test or --sources, it lists the sources that the run keeps.")]
pub(super) struct ShowArgs {
    /// A run's name or folder [default: the latest]
    run: Option<String>,
    /// The test: a name, a number, a range such as 2-3, or a pattern; may be repeated
    #[arg(short, long = "test", value_name = "NAME")]
    tests: Vec<String>,
    /// Only this strategy; may be repeated [default: all of them]
    #[arg(short, long = "strategy", value_name = "NAME")]
    solvers: Vec<String>,
    /// Only this repeat [default: all of them]
    #[arg(long, value_name = "R", requires = "tests", value_parser = integer::positive::<u32>)]
    repeat: Option<u32>,
    /// Print a JSON object for each job
    #[arg(long, requires = "tests")]
    json: bool,
    /// Write the run's sources into this folder; no file is ever replaced
    #[arg(long, value_name = "DIR", conflicts_with = "tests")]
    sources: Option<PathBuf>,
}

pub(super) fn run(args: ShowArgs, context: &Context<'_>) -> Result<Status> {
    let run = context.open_run(args.run.as_deref())?;
    let solvers = &run.manifest().solvers;
    if let Some(name) =
        args.solvers.iter().find(|name| !solvers.iter().any(|it| it.answers_to(name)))
    {
        let hint = suggest::hint(name, solvers.iter().map(|solver| &solver.name));
        bail!("run {} has no strategy `{name}`; {hint}", run.name());
    }
    let is_chosen = |solver: &Solver| {
        args.solvers.is_empty() || args.solvers.iter().any(|name| solver.answers_to(name))
    };
    if let Some(folder) = &args.sources {
        let chosen = solvers.iter().filter(|solver| is_chosen(solver));
        return export(&run, &Vec::from_iter(chosen.map(|solver| &*solver.family)), folder);
    }
    if args.tests.is_empty() {
        return output::print(report::kept_sources(&run).text()).map(|()| Status::Success);
    }
    let names = Vec::from_iter(run.manifest().tests.iter().map(|test| &*test.name));
    let tests = suite::named(&args.tests, &names, &format!("run {}", run.name()))?;
    let mut jobs = run.manifest().jobs();
    jobs.retain(|job| {
        tests.binary_search(&job.test).is_ok()
            && is_chosen(&solvers[job.solver])
            && args.repeat.is_none_or(|repeat| repeat == job.repeat)
    });
    ensure!(!jobs.is_empty(), "run {} has no such job", run.name());
    let folder = std::path::absolute(context.store.root().join(FOLDER))?;
    if args.json {
        let command = |job| (job, repro_command(&run, job, &folder).ok().map(|lines| lines.plain));
        results::print_jobs(&run, jobs.into_iter().map(command))?;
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
                document.doubts(Vec::from_iter(change.map(|it| format!("Since the run, {it}."))));
                document.lines(vec!["To repeat it:".to_owned(), plain]);
                document.lines(vec!["Under a debugger:".to_owned(), debugged]);
            }
            Err(why) => document.doubts(vec![format!("It cannot be repeated here: {why:#}.")]),
        }
    }
    Ok(document)
}

fn repro_command(run: &Run, job: Job, folder: &Path) -> Result<ReproCommand> {
    let Manifest { rules, limits, tests, solvers, .. } = run.manifest();
    let (test, repeat) = (&*tests[job.test].name, job.repeat);
    let values = JobValues { rules, limits: *limits, test, repeat, folder, solver: None };
    ReproCommand::new(&solvers[job.solver], values, &std::path::absolute(run.input_path(job.test))?)
}

fn export(run: &Run, families: &[&str], folder: &Path) -> Result<Status> {
    let exported = export_sources(run, families, folder)?;
    say(&format!("wrote {} to {}", counted(exported.written, "file"), folder.display()));
    for path in &exported.lacking {
        console::warn(format_args!("the run has no copy of {}", path.display()));
    }
    Ok(if exported.lacking.is_empty() { Status::Success } else { Status::Failure })
}
