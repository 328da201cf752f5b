//! `party-bench compare`: the leaderboard and statistics of stored runs.

use util::escape;

use super::comparison_flags::ComparisonFlags;
use super::{Context, Status, output};
use crate::cli::console;

/// Compare the strategies of stored runs, with a leaderboard and statistics
///
/// This command reads stored results and runs no solver. It converts the scores on each test to
/// points, and ranks the strategies by their points. With --baseline, it also says whether each
/// strategy is better or worse than the baseline, or shows no clear difference.
///
/// The exit status is 1 if --threshold finds a regression, or if a score exceeds its bound. Failed
/// jobs alone do not change the exit status.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench compare
  party-bench compare --baseline dp --group-by terrain --filter 'N>=100'
  party-bench compare before after --baseline before --threshold 0.001
  party-bench compare before after --points rank
  party-bench compare --against best --tests --csv > scores.csv")]
pub(super) struct CompareArgs {
    #[command(flatten)]
    flags: ComparisonFlags,
    /// Exit with status 1 if a strategy loses more than this many points
    ///
    /// The loss is the mean difference from the baseline over the tests, whether or not it is
    /// statistically significant. The command also fails if a strategy or its baseline has not
    /// finished some test. Use this flag in CI; it needs --baseline. By default, a loss does not
    /// change the exit status.
    ///
    /// Example: --baseline before --threshold 0.001
    #[arg(long, value_name = "POINTS", requires = "baseline", value_parser = points)]
    #[arg(verbatim_doc_comment)]
    threshold: Option<f64>,
    /// Also show the scores on each test
    ///
    /// This adds a table with one row for each test. Without this flag, the table appears only
    /// when there are bounds and at most 100 tests. To compare only some tests, use --filter.
    #[arg(short, long, verbatim_doc_comment)]
    tests: bool,
    /// Print the entire comparison as one JSON object
    ///
    /// The object has the runs, the leaderboard, the statistics against the baseline, the groups
    /// and the results on each test. By default, the comparison is printed as text.
    #[arg(long, group = "format", verbatim_doc_comment)]
    json: bool,
    /// Print one table as CSV
    ///
    /// With --tests, the table has a row for each test and strategy. Otherwise, with --group-by,
    /// it has a row for each group and strategy. Otherwise it is the leaderboard. Warnings go to
    /// stderr. By default, the comparison is printed as text.
    #[arg(long, group = "format", verbatim_doc_comment)]
    csv: bool,
    /// Print the comparison as Markdown
    ///
    /// The tables are the same as in the default text format.
    #[arg(long, group = "format", verbatim_doc_comment)]
    markdown: bool,
}

pub(super) fn run(args: CompareArgs, context: &Context) -> anyhow::Result<Status> {
    let runs = args.flags.open_runs(context)?;
    let ((), remarks) = args.flags.analyse(runs, context, |analysis| {
        if let Some(threshold) = args.threshold {
            analysis.gate(threshold)?;
        }
        if args.json {
            output::print_with(|stdout| report::json(analysis, stdout))
        } else if args.csv {
            analysis.notes().iter().for_each(|note| console::say(&escape::line(note)));
            output::print(report::csv(analysis, args.tests)?)
        } else if args.markdown {
            output::print(report::comparison(analysis, args.tests).markdown())
        } else {
            output::print(report::comparison(analysis, args.tests).text())
        }
    })?;
    Ok(remarks.say())
}

fn points(text: &str) -> Result<f64, &'static str> {
    let points = text.trim_end_matches('%').parse().ok();
    let expected =
        "expected a number from 0 to 100, or any non-negative number with the rule `sum`";
    points.filter(|points| (0.0..f64::INFINITY).contains(points)).ok_or(expected)
}
