//! `party-bench report`: a comparison as one HTML page.

use std::path::PathBuf;

use super::comparison_flags::ComparisonFlags;
use super::{Context, Status, output};
use crate::report;

/// Write a comparison as one HTML page with sortable tables and plots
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
    args.flags
        .analyse(context, |analysis| output::save_page(&args.output, &report::overview(analysis)?))
}
