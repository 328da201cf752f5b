//! `party-bench diff`: what changed from one run to another, and how the points changed.

use std::io;

use anyhow::{Context as _, Result};
use harness::store::Run;

use super::{Context, Status, output};
use crate::cli::console;

/// Show what changed between two runs, and how the points changed
///
/// This command shows how the parameters, commands and limits of the two runs differ. It then shows
/// a unified diff of their source files, and the change in points. Without arguments, it compares
/// the latest two runs.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench diff before after
  party-bench diff yesterday
  party-bench diff")]
pub(super) struct DiffArgs {
    /// Earlier run, by name or folder [default: the run before the latest]
    ///
    /// If you give only this argument, this run is compared with the latest run.
    #[arg(value_name = "A", verbatim_doc_comment)]
    old: Option<String>,
    /// Later run, by name or folder [default: the latest]
    ///
    /// `party-bench list runs` shows the names of the stored runs.
    #[arg(value_name = "B", verbatim_doc_comment)]
    new: Option<String>,
}

pub(super) fn run(args: DiffArgs, context: &Context<'_>) -> Result<Status> {
    let store = &context.store;
    let new = context.open_run(args.new.as_deref())?;
    let old = match args.old {
        Some(name) => store.open(&name)?,
        None => {
            let too_few = "there is only one stored run, and `diff` needs two";
            Run::open(store.folders()?.iter().nth_back(1).context(too_few)?)?
        }
    };
    output::print(report::changes(&[old, new], console::is_colourful(&io::stdout())))?;
    Ok(Status::Success)
}
