//! The command line. Each subcommand has a file that parses, calls and prints.

mod best;
mod bound;
mod check;
mod compare;
mod completions;
mod generate;
mod init;
mod list;
mod merge;
mod output;
mod party;
mod recheck;
mod report;
mod run;
mod slurm_task;
mod solve;
#[cfg(test)]
mod tests;
mod trial;
mod view;

use std::process::ExitCode;

use clap::{Arg, Parser, Subcommand};

use crate::escape;
use crate::harness::process;
use crate::harness::stop::Interrupted;
use crate::strategies::Registry;

/// Runs, checks and compares solvers for the contest problem `party`
#[derive(Parser)]
#[command(
    name = "party-bench",
    version,
    propagate_version = true,
    after_help = "\
Examples:
  party-bench run --suite final40
  party-bench run --suite prelim12 --program mine=./solver --strategy beam
  party-bench compare --baseline beam

Exit status: 0 all is well; 1 a schedule was invalid or a job was not ok; 2 wrong usage or
unreadable input; 130 interrupted."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// In the order of `--help`.
#[derive(Subcommand)]
enum Command {
    Run(Box<run::Args>),
    Compare(compare::Args),
    Report(report::Args),
    Best(best::Args),
    List(list::Args),
    Solve(solve::Args),
    Trial(trial::Args),
    Init(init::Args),
    Recheck(recheck::Args),
    Merge(merge::Args),
    SlurmTask(slurm_task::Args),
    Check(check::Args),
    Bound(bound::Args),
    Gen(generate::Args),
    View(view::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self, registry: &Registry) -> anyhow::Result<Status> {
        match self {
            Self::Run(args) => run::run(*args, registry),
            Self::Compare(args) => compare::run(args),
            Self::Report(args) => report::run(args),
            Self::Best(args) => best::run(args),
            Self::List(args) => list::run(args, registry),
            Self::Solve(args) => solve::run(args, registry),
            Self::Trial(args) => trial::run(args, registry),
            Self::Init(args) => init::run(args),
            Self::Recheck(args) => recheck::run(args),
            Self::Merge(args) => merge::run(args),
            Self::SlurmTask(args) => slurm_task::run(args),
            Self::Check(args) => check::run(args),
            Self::Bound(args) => bound::run(args),
            Self::Gen(args) => generate::run(args),
            Self::View(args) => view::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// How a command that did its work ended. One that could not returns an error instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// A schedule was invalid, or a job was not `ok`.
    Failure = 1,
    Interrupted = 130,
}

/// The exit status for an error, which is also clap's for wrong usage.
const ERROR_STATUS: u8 = 2;

/// Runs the whole `party-bench` command line on this process's arguments, with the strategies in
/// `registry`.
///
/// Call it first thing in `main` and return its result: a run starts this same executable again
/// for its jobs.
pub fn main(registry: Registry) -> ExitCode {
    if let Some(status) = process::serve_if_guard() {
        return status;
    }
    exit_code(parse::<Cli>().command.run(&registry))
}

/// Runs the contest program `party` on this process's arguments.
pub fn party_main() -> ExitCode {
    exit_code(party::run(parse()))
}

/// Like [`Parser::parse`], but the `-1` of `--jobs -1` is a wrong value and not an unknown flag.
fn parse<Args: Parser>() -> Args {
    let lenient = |command: clap::Command| {
        command.mut_args(|flag: Arg| {
            let takes_value = flag.get_action().takes_values();
            flag.allow_negative_numbers(takes_value)
        })
    };
    let matches = lenient(Args::command()).mut_subcommands(lenient).get_matches();
    Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

fn exit_code(result: anyhow::Result<Status>) -> ExitCode {
    match result {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) if error.is::<Interrupted>() => ExitCode::from(Status::Interrupted as u8),
        Err(error) => {
            output::note(format_args!("error: {}", escape::lines(&format!("{error:#}"))));
            ExitCode::from(ERROR_STATUS)
        }
    }
}
