//! `party-bench bound`: a score that no valid schedule can exceed.

use std::path::PathBuf;
use std::time::Duration;

use super::{Status, output, seconds};
use crate::bound::DEFAULT_BUDGET;
use crate::console::say;
use crate::contests::party;
use crate::harness::judge::Proof;
use crate::problem::Instance;

/// Print a score that no valid schedule for a test can exceed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench bound party.in
  party-bench bound party.in --time-limit 2")]
pub(super) struct BoundArgs {
    /// The test
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help = format!(
        "Stop after this time, with a looser bound that is still sound [default: {}]",
        DEFAULT_BUDGET.as_secs()
    ))]
    time_limit: Option<u64>,
}

pub(super) fn run(args: BoundArgs) -> anyhow::Result<Status> {
    let budget = args.time_limit.map_or(DEFAULT_BUDGET, Duration::from_millis);
    let Proof { bound, was_cut_short, .. } = party::prove(&Instance::read(&args.input)?, budget);
    if was_cut_short {
        say("the time ran out, so the bound may be looser than with a longer --time-limit");
    }
    output::print(format_args!("{bound}\n"))?;
    Ok(Status::Success)
}
