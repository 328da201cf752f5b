//! `party-bench check`: the jury's checker.

mod range;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use party::problem::{self, Instance};
use util::escape;
use util::integer::Ranges;

use super::{Status, output};
use crate::cli::console;
use crate::contest::{INPUT, OUTPUT};

/// Score a schedule, or say which rule it breaks
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench check
  party-bench check party.01.in party.01.out --trace
  party-bench check --range 1-12 --dir tests")]
pub(super) struct CheckArgs {
    #[command(flatten)]
    files: Files,
    /// Before the score, list each purchase and party with its time and gain
    #[arg(long)]
    trace: bool,
    /// Score party.NN.in against party.NN.out for these numbers, and write party.log
    #[arg(long, value_name = "FIRST-LAST", value_parser = range::parse)]
    #[arg(conflicts_with_all = ["instance", "trace"])]
    range: Option<Ranges>,
    /// The folder that holds the range's files [default: the current one]
    #[arg(long, requires = "range", conflicts_with = "instance")]
    dir: Option<PathBuf>,
}

/// A test and its schedule: both named, or neither.
#[derive(clap::Args)]
pub(super) struct Files {
    /// The test [default: party.in]
    #[arg(value_name = "IN", requires = "schedule")]
    instance: Option<PathBuf>,
    /// The schedule [default: party.out]
    #[arg(value_name = "OUT")]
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

/// Says on stderr why the schedule of this name is invalid.
pub(super) fn report_fault(name: &str, fault: impl Display) -> Status {
    console::say(&format!("invalid: {}, {fault}", escape::line(name)));
    Status::Failure
}
