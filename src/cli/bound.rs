//! `party-bench bound`: a score that no valid schedule can exceed.

use std::path::PathBuf;
use std::time::Duration;

use party::Deadline;
use party::bound::{BoundAndSchedule, DEFAULT_BUDGET, bound_and_schedule, upper_bound};
use party::problem::Instance;

use super::{Status, output, seconds};
use crate::cli::console::say;

/// Print a score that no valid schedule for a test can exceed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench bound party.in
  party-bench bound party.in --time-limit 2
  party-bench bound party.in --schedule party.out")]
pub(super) struct BoundArgs {
    /// The test
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help = format!(
        "Stop after this time, with a looser bound that is still sound [default: {}]",
        DEFAULT_BUDGET.as_secs()
    ))]
    time_limit: Option<u64>,
    /// Also write the best schedule that the search came across
    #[arg(long, value_name = "OUT")]
    schedule: Option<PathBuf>,
}

pub(super) fn run(args: BoundArgs) -> anyhow::Result<Status> {
    let budget = args.time_limit.map_or(DEFAULT_BUDGET, Duration::from_millis);
    let instance = Instance::read(&args.input)?;
    let deadline = Deadline::after(budget);
    let (bound, is_cut_short) = match &args.schedule {
        None => (upper_bound(&instance, deadline), deadline.has_passed()),
        Some(path) => {
            output::spare(path, [&*args.input])?;
            let BoundAndSchedule { bound, is_cut_short, schedule } =
                bound_and_schedule(&instance, deadline);
            match schedule {
                Some(text) => output::save(path, &text)?,
                None => say("it found no schedule that reaches a party, and wrote none"),
            }
            (bound, is_cut_short)
        }
    };
    if is_cut_short {
        say("the time ran out, so the bound may be looser than with a longer --time-limit");
    }
    output::print(format_args!("{bound}\n"))?;
    Ok(Status::Success)
}
