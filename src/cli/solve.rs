//! `party-bench solve`: one strategy on one test. This is also what a built-in strategy's job runs.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, Command, FromArgMatches};
use party::Deadline;
use party::problem::Instance;
use party::problem::limits::TIME_LIMIT;
use strategies::Registry;

use super::{Status, output, seconds};
use crate::contest::{INPUT, OUTPUT};

pub(super) const BEST_STRATEGY: &str = "beam";
/// The strategy's part of the time limit. The rest is for starting, saving the file and exiting.
const STRATEGY_SHARE: f64 = 0.9;

/// Solve one test with one strategy
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench solve
  party-bench solve --strategy beam:width=8 --time-limit 1 party.07.in party.07.out")]
pub(super) struct SolveArgs {
    /// The strategy and its parameters; `list` shows them
    #[arg(short, long, value_name = "SPEC", default_value = BEST_STRATEGY)]
    strategy: String,
    #[command(flatten)]
    flags: SolveFlags,
}

#[derive(clap::Args)]
pub(super) struct SolveFlags {
    /// Finish within this time, with the best schedule found by then
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = TIME_LIMIT.as_secs().to_string())]
    time_limit: u64,
    /// The test
    #[arg(value_name = "IN", default_value = INPUT)]
    input: PathBuf,
    /// Where to write the schedule; `-` is stdout
    #[arg(value_name = "OUT", default_value = OUTPUT)]
    output: PathBuf,
}

/// This process's arguments, if they are a valid `solve` command. Every job of a built-in strategy is
/// one, and building the parser for all the other commands would add a fifth to a quick job.
pub(super) fn parse_alone() -> Option<SolveArgs> {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    arguments.first().filter(|command| *command == "solve")?;
    let matches = SolveArgs::augment_args(Command::new("solve")).try_get_matches_from(arguments);
    SolveArgs::from_arg_matches(&matches.ok()?).ok()
}

pub(super) fn run(args: SolveArgs, registry: &Registry) -> Result<Status> {
    args.flags.solve(&args.strategy, registry)
}

impl SolveFlags {
    pub(super) fn solve(&self, spec: &str, registry: &Registry) -> Result<Status> {
        let deadline =
            Deadline::after(Duration::from_millis(self.time_limit).mul_f64(STRATEGY_SHARE));
        let strategy = registry.configure(spec)?;
        output::spare(&self.output, [&*self.input])?;
        let instance = Instance::read(&self.input)?;
        output::save_with(&self.output, strategy.schedule_writer(&instance, deadline))?;
        Ok(Status::Success)
    }
}
