//! `party-bench best`: the best scores ever stored, and their outputs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Context as _;
use harness::config::Config;
use harness::judge::{Rules, Seeds, TestSource};
use harness::program::fingerprint;
use harness::run::{Import, ImportReport, rules_in_config};
use harness::store::{Bests, StoreError};
use harness::suite::{self, Test};
use util::escape;
use util::hash::ContentHash;
use util::plural::counted;

use super::comparison_flags::updated_bests;
use super::{Context, Status, output};
use crate::cli::console::{say, warn};

/// Show the best score ever stored for each test, import scores, or export outputs
///
/// party-bench keeps the best score of all runs on each test, with the output that earned it, even
/// after a run is deleted. This command shows each best score with its strategy, run and date.
/// Choose the tests with one of RUN, --suite, --dir and --seeds. Before the first run, the
/// tests of the config are shown.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench best
  party-bench best --suite final40 --export answers
  party-bench best --import optima.csv
  party-bench best --dir in --import ../teammate/out
  party-bench best --remove-imported")]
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
    /// Import known scores from a table, or outputs from a folder
    ///
    /// A table has a row for each test, with the test's name and its score. It can be CSV,
    /// Markdown or plain text. If it has more columns, give the scores a header such as `score`.
    /// Its scores replace those that an earlier table gave for the same tests.
    ///
    /// In a folder, each output is named after its test, such as a.out for a.txt. The judge scores
    /// the outputs. The exit status is 1 if one is invalid, or if a name fits several tests.
    ///
    /// Points are measured against an imported score until a run beats it. The best scores and
    /// outputs of your runs are kept. By default, the names are matched with the tests of the
    /// config, or else with those of the latest run.
    #[arg(long, value_name = "FILE|DIR", verbatim_doc_comment)]
    import: Option<PathBuf>,
    /// Remove the imported scores and outputs
    ///
    /// The best scores of your own runs then count again. By default, this applies to all tests of
    /// the problem. With RUN, --suite, --dir or --seeds, it applies only to those tests.
    #[arg(long, conflicts_with_all = ["import", "export", "json"], verbatim_doc_comment)]
    remove_imported: bool,
    /// Print a JSON array with one object for each test
    ///
    /// Each object has the test's name, its hash and its best score. By default, the best scores
    /// are printed as a table.
    #[arg(long, verbatim_doc_comment)]
    json: bool,
}

impl BestArgs {
    fn source(&self) -> Option<TestSource> {
        (self.suite.clone().map(TestSource::Suite))
            .or(self.dir.clone().map(TestSource::Dir))
            .or(self.seeds.clone().map(TestSource::Seeds))
    }
}

pub(super) fn run(args: BestArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    if args.remove_imported {
        return remove_imported(&args, context);
    }
    let Some(path) = &args.import else {
        let (rules, tests) = tests(&args, context)?;
        return show(&updated_bests(context, &rules), &rules, &tests, &args);
    };
    os::catch_interruptions()?;
    let (rules, source) = import_target(&args, context)?;
    let source = source.context(TestSource::missing_message(rules.protocol().is_custom))?;
    let import = Import::new(path, &rules, &source, context)?;
    let bests = updated_bests(context, &import.rules);
    let ImportReport { summary, warnings, has_failures } = import.store(&bests)?;
    let status = show(&bests, &import.rules, &import.tests, &args)?;
    // After the table, which can be longer than the screen.
    warnings.iter().for_each(|warning| warn(escape::line(warning)));
    say(&escape::line(&summary));
    Ok(if has_failures { Status::Failure } else { status })
}

/// Prints the best scores of `tests`, and exports their outputs if the arguments ask for that.
fn show(bests: &Bests, rules: &Rules, tests: &[Test], args: &BestArgs) -> anyhow::Result<Status> {
    let tests = Vec::from_iter(tests.iter().map(|test| (test.name.clone(), test.hash)));
    output::print(report::best_scores(bests, rules, &tests, args.json)?)?;
    args.export.as_ref().map_or(Ok(Status::Success), |folder| export(bests, &tests, folder))
}

fn remove_imported(args: &BestArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    let (rules, chosen) = if args.run.is_some() || args.source().is_some() {
        let (rules, tests) = tests(args, context)?;
        (rules, Some(HashSet::from_iter(tests.iter().map(|test| test.hash))))
    } else {
        (import_target(args, context)?.0, None)
    };
    let tests = Bests::of(&context.store, &rules).remove_imported(chosen.as_ref())?;
    output::print(format_args!("removed the imported scores of {}\n", counted(tests, "test")))?;
    Ok(Status::Success)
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
    let load = |rules: &Rules, source: &TestSource| {
        let cases = context.problem(Some(rules))?.cases(source)?;
        let tests = suite::load_all(&cases, context.events, &|_, _| Ok(()))?;
        Ok((fingerprint::with_judge(rules)?, tests))
    };
    if let Some(source) = args.source() {
        return load(&configured(context)?.0, &source);
    }
    let run = match context.open_run(args.run.as_deref()) {
        Err(no_runs @ StoreError::Empty(_)) => {
            let (rules, source) = configured(context)?;
            return load(&rules, &source.ok_or(no_runs)?);
        }
        run => run?,
    };
    let rules = &run.manifest().rules;
    // A run given by its folder may be outside the store, and may have better scores.
    if run.folder().parent() != Some(context.store.root()) {
        context.keep_bests(&run)?;
    }
    Ok((rules.clone(), run.manifest().tests.clone()))
}

/// Returns the problem and the tests that an import is for. The config comes before the latest run,
/// because that run may have only some of the tests, or an older judge.
fn import_target(
    args: &BestArgs,
    context: &Context<'_>,
) -> anyhow::Result<(Rules, Option<TestSource>)> {
    let (rules, source) = configured(context)?;
    let source = args.source().or(source);
    if args.run.is_none() && source.is_some() {
        return Ok((rules, source));
    }
    let run = match context.open_run(args.run.as_deref()) {
        Err(StoreError::Empty(_)) => return Ok((rules, None)),
        run => run?,
    };
    let stored = &run.manifest().rules;
    let current = rules_in_config(&run)?.filter(|_| stored.protocol().is_custom);
    Ok((current.unwrap_or_else(|| stored.clone()), Some(run.manifest().source.clone())))
}

/// Returns the problem and the tests of this folder's config.
fn configured(context: &Context<'_>) -> anyhow::Result<(Rules, Option<TestSource>)> {
    let config = Config::load(None)?;
    let problem = context.problem(config.problem.as_ref())?;
    Ok((problem.rules().clone(), config.source(|name| problem.has_suite(name))))
}
