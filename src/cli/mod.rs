//! The command line. Each subcommand has a file that declares its flags, runs it and prints the result.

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

/// Run, score, compare and tune solvers for marathon contest problems
///
/// party-bench runs solvers on many tests in parallel, under time and memory limits. It scores
/// every output and stores the results in runs/, so that you can see whether a change made a solver
/// better. The problem `party` is built in, with tests and solvers. For any other problem (a custom
/// problem), the config file party-bench.toml describes the tests and the judge.
///
/// Where to start:
///   - To try the tool, run `party-bench run --suite samples`.
///   - For your own contest, go to the folder with its tools and your solver. Run
///     `party-bench init` there, and then `party-bench run`.
///
/// Words that this help uses:
///   test      One input of the problem.
///   strategy  A named solver with fixed parameter values: a built-in solver or your program.
///   job       One strategy on one test, once.
///   run       The jobs that one command started, with their results.
///   points    A score on a scale from 0 to 100, so that tests of all sizes count equally.
///
/// `party-bench COMMAND -h` lists a command's flags, and `--help` explains them.
#[derive(Parser)]
#[command(
    verbatim_doc_comment,
    name = "party-bench",
    version,
    propagate_version = true,
    mut_subcommands(|command| command.mut_args(list_values_only_in_long_help)),
    after_help = "\
Examples:
  party-bench run --suite final40
  party-bench run --suite prelim12 --program mine=./solver --strategy beam
  party-bench compare --baseline beam

Exit status:
  0    Success
  1    The command worked but found a failure, such as an invalid output or a failed job
  2    Wrong usage, or a file that cannot be read or written
  130  Interrupted"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// `--help` lists the subcommands in this order.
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

/// The exit status of a command that did its work. A command that could not do so returns an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// An output was invalid, or a job was not `ok`.
    Failure = 1,
    Interrupted = 130,
}

/// The exit status for an error. clap uses the same status for wrong usage.
const ERROR_STATUS: u8 = 2;

/// Runs the `party-bench` command line on this process's arguments, with the strategies in `registry`.
///
/// Call this at the very start of `main` and return its result, because a run starts the same
/// executable again for its jobs.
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

/// Moves the list of a flag's possible values to `--help`, so that its line in `-h` stays short.
fn list_values_only_in_long_help(flag: Arg) -> Arg {
    let values = flag.get_possible_values();
    let width = values.iter().map(|value| value.get_name().len()).max().unwrap_or(0);
    let rows = String::from_iter(values.iter().filter_map(|value| {
        Some(format!("\n  {:width$}  {}", value.get_name(), value.get_help()?))
    }));
    match flag.get_long_help().map(|help| format!("{help}\n\nPossible values:{rows}")) {
        Some(help) if !rows.is_empty() => flag.long_help(help).hide_possible_values(true),
        _ => flag,
    }
}

/// Like [`Parser::parse`], but reports the `-1` of `--jobs -1` as a wrong value, not an unknown flag.
fn parse<Args: Parser>() -> Args {
    let allow_negative = |command: clap::Command| {
        command.mut_args(|flag: Arg| {
            let takes_value = flag.get_action().takes_values();
            flag.allow_negative_numbers(takes_value)
        })
    };
    let matches = allow_negative(Args::command()).mut_subcommands(allow_negative).get_matches();
    Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

/// These commands read files of `party` in any folder. If one fails in a custom problem's folder, the
/// likely cause is a file of the custom problem, so the error says that too.
fn for_party(command: &str, result: anyhow::Result<Status>) -> anyhow::Result<Status> {
    result.map_err(|error| only_for_party(command).into_iter().fold(error, anyhow::Error::context))
}

/// Returns a message that `command` is only for `party`, if this folder has a custom problem.
fn only_for_party(command: &str) -> Option<String> {
    Config::has_custom_problem_here().then(|| {
        format!("`{command}` works only for `party`, but {FILE_NAME} describes a custom problem")
    })
}

/// Parses a number of seconds, and returns milliseconds.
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
