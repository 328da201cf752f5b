//! `party-bench best`: the best scores ever stored, and their outputs.

use std::path::{Path, PathBuf};

use harness::config::Config;
use harness::judge::{Rules, Seeds, TestSource};
use harness::program::fingerprint;
use harness::store::Bests;
use harness::suite::{self, Test};
use util::escape;
use util::hash::ContentHash;
use util::plural::counted;

use super::comparison_flags::updated_bests;
use super::{Context, Status, output};
use crate::cli::console::say;

/// Show the best score ever stored for each test, or export those outputs
///
/// party-bench keeps the best score of all runs on each test, with the output that earned it, even
/// after a run is deleted. This command shows each best score with its strategy, run and date.
/// Choose the tests with one of RUN, --suite, --dir and --seeds.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench best
  party-bench best --suite final40 --export answers")]
pub(super) struct BestArgs {
    /// Show the tests of this run, by name or folder [default: the latest]
    ///
    /// The run only selects the tests. The best scores come from all runs.
    #[arg(value_name = "RUN", group = "tests", verbatim_doc_comment)]
    run: Option<String>,
    /// Show the tests of a built-in suite or a suite file
    ///
    /// Only `party` has suites. By default, the tests of the latest run are shown.
    ///
    /// Examples: --suite final40, --suite mazes.toml
    #[arg(long, value_name = "NAME|FILE", group = "tests", verbatim_doc_comment)]
    suite: Option<String>,
    /// Show the tests in this folder and its subfolders
    ///
    /// The tests are found as for `run --dir`. By default, the tests of the latest run are shown.
    #[arg(long, value_name = "DIR", group = "tests", verbatim_doc_comment)]
    dir: Option<PathBuf>,
    /// Show these numbered tests of a custom problem, such as 1-100
    ///
    /// The numbers are the same as for `run --seeds`. By default, the tests of the latest run are
    /// shown.
    ///
    /// Examples: --seeds 1-100, --seeds 1,5,20-29
    #[arg(long, value_name = "NUMBERS", group = "tests", verbatim_doc_comment)]
    seeds: Option<Seeds>,
    /// Write the best output for each test into this folder
    ///
    /// Each file is named after its test, with the extension .out. Existing files are replaced.
    /// The exit status is 1 if some test has no valid output yet. By default, no files are
    /// written.
    #[arg(long, value_name = "DIR", verbatim_doc_comment)]
    export: Option<PathBuf>,
    /// Print a JSON array with one object for each test
    ///
    /// Each object has the test's name, its hash and its best score. By default, the best scores
    /// are printed as a table.
    #[arg(long, verbatim_doc_comment)]
    json: bool,
}

pub(super) fn run(args: BestArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    let (rules, tests) = tests(&args, context)?;
    let tests = Vec::from_iter(tests.into_iter().map(|test| (test.name, test.hash)));
    let bests = updated_bests(context, &rules);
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
    say(&format!(
        "skipped {} for which no run has a valid output",
        counted(tests.len() - written, "test")
    ));
    Ok(Status::Failure)
}

/// Returns the problem and the tests that the arguments select.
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
    // A run given by its folder may be outside the store, and may have better scores.
    if run.folder().parent() != Some(context.store.root()) {
        context.keep_bests(&run)?;
    }
    Ok((rules.clone(), run.manifest().tests.clone()))
}
