//! `party-bench check`: the jury's checker.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::{Status, output};
use crate::problem::{self, Instance};
use crate::{escape, report};

/// Score a schedule, or say which rule it breaks
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench check
  party-bench check party.01.in party.01.out --trace")]
pub(super) struct Args {
    /// The test [default: party.in]
    #[arg(value_name = "IN", requires = "schedule")]
    instance: Option<PathBuf>,
    /// The schedule [default: party.out]
    #[arg(value_name = "OUT")]
    schedule: Option<PathBuf>,
    /// Before the score, list each purchase and party with its time and gain
    #[arg(long)]
    trace: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let instance = Instance::read(args.instance.as_deref().unwrap_or(Path::new("party.in")))?;
    let path = args.schedule.as_deref().unwrap_or(Path::new("party.out"));
    let schedule = read_schedule(path)?;
    if args.trace {
        output::print(report::trace(&instance, &schedule))?;
    }
    match problem::check(&instance, &schedule) {
        Ok(score) => output::print(format_args!("{score}\n")).map(|()| Status::Success),
        Err(fault) => {
            output::note(escape::line(&format!("invalid: {}, {fault}", path.display())));
            Ok(Status::Failure)
        }
    }
}

pub(super) fn read_schedule(path: &Path) -> anyhow::Result<Vec<u8>> {
    problem::read_schedule(path).with_context(|| format!("cannot read {}", path.display()))
}
