//! `party-bench best`: the best scores ever seen, and their outputs.

use std::path::{Path, PathBuf};

use harness::config::Config;
use harness::judge::{Rules, Seeds, TestSource};
use harness::program::fingerprint;
use harness::store::Bests;
use harness::suite::{self, Test};
use util::escape;
use util::hash::ContentHash;
use util::plural::counted;

use super::comparison_flags::caught_up_bests;
use super::{Context, Status, output};
use crate::cli::console::say;

/// Show the best score ever seen on each test, or export the outputs that earned them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench best
  party-bench best --suite final40 --export answers")]
pub(super) struct BestArgs {
    /// Take the tests of this run [default: the latest]
    #[arg(value_name = "RUN", group = "tests")]
    run: Option<String>,
    /// Take the tests of this suite
    #[arg(long, value_name = "NAME|FILE", group = "tests")]
    suite: Option<String>,
    /// Take the tests under this folder
    #[arg(long, value_name = "DIR", group = "tests")]
    dir: Option<PathBuf>,
    /// Take these seeds of a declared problem
    #[arg(long, value_name = "FIRST-LAST", group = "tests")]
    seeds: Option<Seeds>,
    /// Write each output into this folder, named after its test with .out, replacing what is there
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Print a JSON array with an object for each test
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: BestArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    let (rules, tests) = tests(&args, context)?;
    let tests = Vec::from_iter(tests.into_iter().map(|test| (test.name, test.hash)));
    let bests = caught_up_bests(context, &rules);
    output::print(report::best_scores(&bests, &rules, &tests, args.json)?)?;
    args.export.map_or(Ok(Status::Success), |folder| export(&bests, &tests, &folder))
}

fn export(bests: &Bests, tests: &[(String, ContentHash)], folder: &Path) -> anyhow::Result<Status> {
    let written = bests.export(tests, folder)?;
    say(&format!(
        "wrote {} to {}",
        counted(written, "output"),
        escape::line(&folder.to_string_lossy())
    ));
    if written == tests.len() {
        return Ok(Status::Success);
    }
    say(&format!("no valid output is known for {}", counted(tests.len() - written, "test")));
    Ok(Status::Failure)
}

/// The tests that were asked for, and their problem.
fn tests(args: &BestArgs, context: &Context<'_>) -> anyhow::Result<(Rules, Vec<Test>)> {
    let source = (args.suite.clone().map(TestSource::Suite))
        .or(args.dir.clone().map(TestSource::Dir))
        .or(args.seeds.clone().map(TestSource::Seeds));
    if let Some(source) = source {
        let problem = context.problem(Config::load(None)?.problem.as_ref())?;
        let tests = suite::load_all(&problem.cases(&source)?, context.events, &|_, _| Ok(()))?;
        return Ok((fingerprint::with_judge(problem.rules())?, tests));
    }
    let run = context.open_run(args.run.as_deref())?;
    let rules = &run.manifest().rules;
    // A run given by its folder may lie outside the store, and hold better scores.
    if run.folder().parent() != Some(context.store.root()) {
        context.keep_bests(&run)?;
    }
    Ok((rules.clone(), run.manifest().tests.clone()))
}
