//! `party-bench report`: a comparison as one HTML page.

use std::path::PathBuf;

use super::compare::Question;
use super::{Status, output};
use crate::report;

/// Write a comparison as one HTML page with sortable tables and plots
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench report -o report.html
  party-bench report before after --baseline before --group-by terrain")]
pub(super) struct Args {
    /// Where to write the page; `-` is stdout
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    #[command(flatten)]
    question: Question,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    args.question.answer(|analysis| output::save_page(&args.output, &report::overview(analysis)?))
}
