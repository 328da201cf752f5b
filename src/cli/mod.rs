//! The command line. Each subcommand has a file that parses, calls and prints.

mod check;
mod completions;
mod generate;
mod output;
#[cfg(test)]
mod tests;
mod view;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::escape;

/// Runs, checks and compares solvers for the contest problem `party`
#[derive(Parser)]
#[command(
    name = "party-bench",
    version,
    propagate_version = true,
    after_help = "\
Examples:
  party-bench gen --group 1 -o party.in
  party-bench check party.in party.out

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
    Check(check::Args),
    Gen(generate::Args),
    View(view::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> anyhow::Result<Status> {
        match self {
            Self::Check(args) => check::run(args),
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

/// Runs the whole `party-bench` command line on this process's arguments.
pub fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            output::note(format_args!("error: {}", escape::lines(&format!("{error:#}"))));
            ExitCode::from(ERROR_STATUS)
        }
    }
}
