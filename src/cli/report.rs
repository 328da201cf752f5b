//! `party-bench report`: a comparison as one HTML page.

use std::path::PathBuf;

use super::comparison_flags::ComparisonFlags;
use super::{Context, Status, output};

/// Write a comparison as one HTML page with sortable tables and plots, or the page of a tuning
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench report -o report.html
  party-bench report before after --baseline before --group-by N")]
pub(super) struct ReportArgs {
    /// Where to write the page; `-` is stdout
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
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
