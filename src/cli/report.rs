//! `party-bench report`: a comparison as one HTML page.

use std::path::PathBuf;

use super::comparison_flags::ComparisonFlags;
use super::{Context, Status, output};

/// Write a comparison or a tuning as an HTML page with tables and plots
///
/// The page shows the same comparison as `compare`, with plots and a table of tests that you can
/// sort and filter. It is one file and needs no network. For a single tuning without --baseline,
/// the page shows the progress of the search and the effect of each parameter instead.
///
/// The exit status is 1 if a score exceeds its bound.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench report -o report.html
  party-bench report before after --baseline before --group-by N")]
pub(super) struct ReportArgs {
    /// File to write the page to
    ///
    /// An existing file is replaced. Give `-` to write to stdout.
    #[arg(short, long, value_name = "FILE", default_value = "report.html", verbatim_doc_comment)]
    output: PathBuf,
    #[command(flatten)]
    flags: ComparisonFlags,
}

pub(super) fn run(args: ReportArgs, context: &Context) -> anyhow::Result<Status> {
    let runs = args.flags.open_runs(context)?;
    if let ([run], false) = (&runs[..], args.flags.has_baseline())
        && let Some(tuning) = report::TuningResult::of(run)
    {
        return output::save_page(&args.output, &report::tuning_page(&tuning)?)
            .map(|()| Status::Success);
    }
    let has_replay = context.problem(Some(&runs[0].manifest().rules))?.replayer().is_some();
    args.flags.analyse(runs, context, |analysis| {
        output::save_page(&args.output, &report::overview(analysis, has_replay)?)
    })
}
