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

/// Solve one test of `party` with a built-in strategy
///
/// This command reads the test and writes a schedule. It does not score the schedule or store a
/// run. To get the score, use `party-bench check`.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench solve
  party-bench solve --strategy beam:width=8 --time-limit 1 party.07.in party.07.out")]
pub(super) struct SolveArgs {
    /// Built-in strategy to use, such as dp or beam:width=8
    ///
    /// SPEC is a name, optionally followed by a colon and parameter values.
    /// `party-bench list strategies` shows the strategies and their parameters.
    ///
    /// Examples: --strategy dp, --strategy beam:width=8,effort=2
    #[arg(short, long, value_name = "SPEC", default_value = BEST_STRATEGY, verbatim_doc_comment)]
    strategy: String,
    #[command(flatten)]
    flags: SolveFlags,
}

#[derive(clap::Args)]
pub(super) struct SolveFlags {
    /// Wall-clock time in which to finish
    ///
    /// If the search has not ended shortly before this limit, it stops, and the best schedule
    /// found so far is written.
    ///
    /// Example: --time-limit 0.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = TIME_LIMIT.as_secs().to_string())]
    #[arg(verbatim_doc_comment)]
    time_limit: u64,
    /// File to read the test from
    ///
    /// The file must have the input format of `party`.
    #[arg(value_name = "IN", default_value = INPUT, verbatim_doc_comment)]
    input: PathBuf,
    /// File to write the schedule to
    ///
    /// An existing file is replaced. Give `-` to write to stdout.
    #[arg(value_name = "OUT", default_value = OUTPUT, verbatim_doc_comment)]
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
        output::refuse_overwrite(&self.output, [&*self.input])?;
        let instance = Instance::read(&self.input)?;
        output::save_with(&self.output, strategy.schedule_writer(&instance, deadline))?;
        Ok(Status::Success)
    }
}
