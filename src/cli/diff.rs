//! `party-bench diff`: what changed from one run to another, and what that brought.

use std::io;

use anyhow::{Context as _, Result};
use harness::store::Run;

use super::{Context, Status, output};
use crate::cli::console;

/// Show how the sources and parameters of two runs differ, with the change in points
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench diff before after
  party-bench diff yesterday
  party-bench diff")]
pub(super) struct DiffArgs {
    /// The earlier run, by name or folder [default: the one before the latest]
    #[arg(value_name = "A")]
    old: Option<String>,
    /// The later run [default: the latest]
    #[arg(value_name = "B")]
    new: Option<String>,
}

pub(super) fn run(args: DiffArgs, context: &Context<'_>) -> Result<Status> {
    let store = &context.store;
    let new = context.open_run(args.new.as_deref())?;
    let old = match args.old {
        Some(name) => store.open(&name)?,
        None => Run::open(store.folders()?.iter().nth_back(1).context("there is only one run")?)?,
    };
    output::print(report::changes(&[old, new], console::is_colourful(&io::stdout())))?;
    Ok(Status::Success)
}
