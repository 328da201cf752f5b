//! `party-bench compare`: the leaderboard and statistics of stored runs.

use util::escape;

use super::comparison_flags::ComparisonFlags;
use super::{Context, Status, output};
use crate::cli::console;

/// Compare strategies and runs: a leaderboard, and statistics against a baseline
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench compare
  party-bench compare --baseline dp --group-by terrain --filter 'N>=100'
  party-bench compare before after --baseline before --threshold 0.001
  party-bench compare before after --points rank
  party-bench compare --against best --tests --csv > scores.csv

The exit status is 1 for a regression or a score over its bound. Failed jobs alone leave it 0.")]
pub(super) struct CompareArgs {
    #[command(flatten)]
    flags: ComparisonFlags,
    /// Fail if a strategy is more than this many points behind its baseline, as a mean over the tests
    #[arg(long, value_name = "POINTS", requires = "baseline", value_parser = points)]
    threshold: Option<f64>,
    /// Add a row for each test
    #[arg(short, long)]
    tests: bool,
    /// Print everything as one JSON object
    #[arg(long, group = "format")]
    json: bool,
    /// Print one table as CSV: the tests, else the groups, else the leaderboard
    #[arg(long, group = "format")]
    csv: bool,
    /// Print Markdown
    #[arg(long, group = "format")]
    markdown: bool,
}

pub(super) fn run(args: CompareArgs, context: &Context) -> anyhow::Result<Status> {
    let runs = args.flags.open_runs(context)?;
    args.flags.analyse(runs, context, |analysis| {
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
    })
}

fn points(text: &str) -> Result<f64, &'static str> {
    let points = text.trim_end_matches('%').parse().ok();
    let expected = "expected a number from 0 to 100, or from 0 up if points are a sum";
    points.filter(|points| (0.0..f64::INFINITY).contains(points)).ok_or(expected)
}
