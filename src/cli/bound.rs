//! `party-bench bound`: a score that no valid schedule can exceed.

use std::path::PathBuf;
use std::time::Duration;

use party::Deadline;
use party::bound::{BoundAndSchedule, DEFAULT_BUDGET, bound_and_schedule, upper_bound};
use party::problem::Instance;

use super::{Status, output, seconds};
use crate::cli::console::say;

/// Prove an upper bound on the score of one test of `party`
///
/// This command prints a score that no valid schedule for the test can exceed. A schedule that
/// reaches this score is optimal. To get bounds for all the tests of a run, use `run --bounds`.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench bound party.in
  party-bench bound party.in --time-limit 2
  party-bench bound party.in --schedule party.out")]
pub(super) struct BoundArgs {
    /// File with the test
    ///
    /// The file must have the input format of `party`.
    #[arg(value_name = "IN", verbatim_doc_comment)]
    input: PathBuf,
    /// Wall-clock time limit for the proof [default: 18]
    ///
    /// If the time runs out, the bound is still correct, but it may be higher than necessary. The
    /// default is 18 seconds.
    ///
    /// Example: --time-limit 2.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, verbatim_doc_comment)]
    time_limit: Option<u64>,
    /// Also write the best schedule that the proof found to this file
    ///
    /// The schedule's score may be below the bound. An existing file is replaced. By default, no
    /// schedule is written.
    #[arg(long, value_name = "OUT", verbatim_doc_comment)]
    schedule: Option<PathBuf>,
}

pub(super) fn run(args: BoundArgs) -> anyhow::Result<Status> {
    let budget = args.time_limit.map_or(DEFAULT_BUDGET, Duration::from_millis);
    let instance = Instance::read(&args.input)?;
    let deadline = Deadline::after(budget);
    let (bound, is_cut_short) = match &args.schedule {
        None => (upper_bound(&instance, deadline), deadline.has_passed()),
        Some(path) => {
            output::refuse_overwrite(path, [&*args.input])?;
            let BoundAndSchedule { bound, is_cut_short, schedule } =
                bound_and_schedule(&instance, deadline);
            match schedule {
                Some(text) => output::save(path, &text)?,
                None => say(
                    "no schedule was written, because the proof found none that reaches a party",
                ),
            }
            (bound, is_cut_short)
        }
    };
    if is_cut_short {
        say("the time ran out; the bound is correct, but a longer --time-limit may lower it");
    }
    output::print(format_args!("{bound}\n"))?;
    Ok(Status::Success)
}
