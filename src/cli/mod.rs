//! The command line. Each subcommand has a file that parses, calls and prints.

mod best;
mod bound;
mod check;
mod clean;
mod compare;
mod comparison_flags;
mod completions;
mod console;
mod contest_program;
mod diff;
mod events;
mod generate;
mod init;
mod list;
mod live;
mod merge;
mod output;
mod recheck;
mod report;
mod results;
mod run;
mod run_flags;
mod show;
mod slurm_task;
mod solve;
#[cfg(test)]
mod tests;
mod trial;
mod tune;
mod view;

use std::process::ExitCode;
use std::sync::Arc;

use clap::{Arg, Parser, Subcommand};
use console::say;
use events::EventPrinter;
use harness::Context;
use harness::config::{Config, FILE_NAME, milliseconds};
use harness::store::Store;
use os::interrupt::{self, Interrupted};
use strategies::Registry;

use crate::contest::PartyProblem;

/// Runs, checks and compares solvers for the contest problem `party`, or for one that you declare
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

Exit status: 0 all is well; 1 an output was invalid or a job was not ok; 2 wrong usage or
unreadable input; 130 interrupted."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// In the order of `--help`.
#[derive(Subcommand)]
enum Command {
    Run(Box<run::RunArgs>),
    Tune(Box<tune::TuneArgs>),
    Show(show::ShowArgs),
    Diff(diff::DiffArgs),
    Compare(compare::CompareArgs),
    Report(report::ReportArgs),
    Best(best::BestArgs),
    List(list::ListArgs),
    Solve(solve::SolveArgs),
    Trial(trial::TrialArgs),
    Init(init::InitArgs),
    Recheck(recheck::RecheckArgs),
    Merge(merge::MergeArgs),
    Clean(clean::CleanArgs),
    SlurmTask(slurm_task::SlurmTaskArgs),
    Check(check::CheckArgs),
    Bound(bound::BoundArgs),
    Gen(generate::GenArgs),
    View(view::ViewArgs),
    Completions(completions::CompletionsArgs),
}

impl Command {
    fn run(self, context: &Context<'_>, registry: &Registry) -> anyhow::Result<Status> {
        match self {
            Self::Run(args) => run::run(*args, context),
            Self::Tune(args) => tune::run(*args, context),
            Self::Show(args) => show::run(args, context),
            Self::Diff(args) => diff::run(args, context),
            Self::Clean(args) => clean::run(args, context),
            Self::Compare(args) => compare::run(args, context),
            Self::Report(args) => report::run(args, context),
            Self::Best(args) => best::run(args, context),
            Self::List(args) => list::run(args, context, registry),
            Self::Solve(args) => for_party("solve", solve::run(args, registry)),
            Self::Trial(args) => trial::run(args, context),
            Self::Init(args) => init::run(args),
            Self::Recheck(args) => recheck::run(args, context),
            Self::Merge(args) => merge::run(args, context),
            Self::SlurmTask(args) => slurm_task::run(args, context),
            Self::Check(args) => for_party("check", check::run(args)),
            Self::Bound(args) => for_party("bound", bound::run(args)),
            Self::Gen(args) => generate::run(args),
            Self::View(args) => view::run(args, context),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// How a command that did its work ended. One that could not returns an error instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// An output was invalid, or a job was not `ok`.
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
    if let Some(status) = os::serve_if_helper() {
        return status;
    }
    if let Some(args) = solve::parse_alone() {
        return exit_code(for_party("solve", solve::run(args, &registry)));
    }
    let store = Store::at(Store::FOLDER.as_ref());
    let events = &EventPrinter::new(store.clone());
    let built_in_problem = Arc::new(PartyProblem::new(registry.clone()));
    exit_code(parse::<Cli>().command.run(&Context { store, built_in_problem, events }, &registry))
}

/// Runs the contest program `party` on this process's arguments.
pub fn party_main() -> ExitCode {
    exit_code(contest_program::run(parse()))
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

/// These commands work on files of `party` in any folder. But in a folder for another problem, that
/// problem's files are the likely cause of an error.
fn for_party(command: &str, result: anyhow::Result<Status>) -> anyhow::Result<Status> {
    result.map_err(|error| only_for_party(command).into_iter().fold(error, anyhow::Error::context))
}

/// The error for `command`, which is for `party` alone, if this folder is for another problem.
fn only_for_party(command: &str) -> Option<String> {
    Config::declares_problem_here()
        .then(|| format!("only `party` has `{command}`, and {FILE_NAME} declares another problem"))
}

/// Seconds as the user types them, in milliseconds.
fn seconds(text: &str) -> anyhow::Result<u64> {
    milliseconds(text.parse().unwrap_or(f64::NAN))
}

fn exit_code(result: anyhow::Result<Status>) -> ExitCode {
    match result {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) if error.is::<Interrupted>() || interrupt::check().is_err() => {
            ExitCode::from(Status::Interrupted as u8)
        }
        Err(error) => {
            say(&format!("error: {error:#}"));
            ExitCode::from(ERROR_STATUS)
        }
    }
}
