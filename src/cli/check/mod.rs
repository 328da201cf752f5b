//! `party-bench check`: scores a schedule of `party`.

mod range;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use party::problem::{self, Instance};
use util::escape;
use util::integer::Ranges;

use super::{Status, output};
use crate::cli::console;
use crate::contest::{INPUT, OUTPUT};

/// Score a schedule for `party`, or show which rule it breaks
///
/// A schedule is a solver's output for one test. If the schedule is valid, this command prints its
/// score. Otherwise it says which rule is broken and where, and the exit status is 1. With --range,
/// it scores many numbered schedules at once.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench check
  party-bench check party.01.in party.01.out --trace
  party-bench check --range 1-12 --dir tests")]
pub(super) struct CheckArgs {
    #[command(flatten)]
    files: Files,
    /// Also list each purchase and party, with its time and gain
    ///
    /// The table comes before the score. For an invalid schedule, it ends where the rule is
    /// broken. By default, only the score is printed.
    #[arg(long, verbatim_doc_comment)]
    trace: bool,
    /// Score the tests with these numbers, such as 1-12 or 1-3,7
    ///
    /// For each number NN, the schedule party.NN.out is scored on the test party.NN.in. The table
    /// of results is printed and written to party.log. The exit status is 1 if any file is
    /// missing or invalid. Without this flag, one schedule is scored.
    ///
    /// Examples: --range 1-12, --range 1-3,7
    #[arg(long, value_name = "NUMBERS", value_parser = range::parse, verbatim_doc_comment)]
    #[arg(conflicts_with_all = ["instance", "trace"])]
    range: Option<Ranges>,
    /// Folder with the files for --range [default: the current folder]
    ///
    /// The folder must hold both the party.NN.in and the party.NN.out files. Subfolders are not
    /// searched.
    #[arg(long, requires = "range", conflicts_with = "instance", verbatim_doc_comment)]
    dir: Option<PathBuf>,
}

/// The paths of a test and its schedule. The user gives both or neither.
#[derive(clap::Args)]
pub(super) struct Files {
    /// File with the test [default: party.in]
    ///
    /// Give both IN and OUT, or neither.
    #[arg(value_name = "IN", requires = "schedule", verbatim_doc_comment)]
    instance: Option<PathBuf>,
    /// File with the schedule [default: party.out]
    ///
    /// This is the output that a solver wrote for the test IN.
    #[arg(value_name = "OUT", verbatim_doc_comment)]
    schedule: Option<PathBuf>,
}

impl Files {
    pub(super) fn instance(&self) -> &Path {
        self.instance.as_deref().unwrap_or(Path::new(INPUT))
    }

    pub(super) fn schedule(&self) -> &Path {
        self.schedule.as_deref().unwrap_or(Path::new(OUTPUT))
    }
}

pub(super) fn run(args: CheckArgs) -> anyhow::Result<Status> {
    if let Some(numbers) = args.range {
        return range::run(numbers, args.dir.as_deref().unwrap_or(Path::new(".")));
    }
    let instance = Instance::read(args.files.instance())?;
    let schedule = problem::read_schedule(args.files.schedule())?;
    if args.trace {
        output::print(crate::contest::trace(&instance, &schedule))?;
    }
    match problem::check(&instance, &schedule) {
        Ok(score) => output::print(format_args!("{score}\n")).map(|()| Status::Success),
        Err(fault) => Ok(report_fault(&args.files.schedule().to_string_lossy(), fault)),
    }
}

/// Prints on stderr why the schedule called `name` is invalid.
pub(super) fn report_fault(name: &str, fault: impl Display) -> Status {
    console::say(&format!("invalid: {}, {fault}", escape::line(name)));
    Status::Failure
}
