//! `party-bench trial`: the jury's mode 4.

use std::io::ErrorKind;
use std::path::Path;
use std::{fs, io};

use anyhow::{Context as _, Result};
use harness::job::Job;
use harness::judge::{GeneratorRequest, TestSource};
use harness::store::Run;
use os::spelling;
use party::problem::generator::DEFAULT_SEED;
use util::{atomic, integer};

use super::run_flags::Common;
use super::{Context, Status, run};
use crate::contest::GROUP_OPTION;

/// Generate tests into party-tests/, run one program on each, and write party.log
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench trial --count 12
  party-bench trial --count 4 --group 1 --program 'python3 solver.py'")]
pub(super) struct TrialArgs {
    /// How many tests to generate
    #[arg(long, value_name = "T", value_parser = integer::up_to::<u32, 1_000_000>)]
    count: u32,
    /// The program, which reads party.in and writes party.out
    #[arg(short, long, value_name = "COMMAND", default_value = "./party.exe")]
    program: String,
    /// The contest group of every test [default: 1 to 4 in turn]
    #[arg(short, long, value_name = "G", value_parser = integer::up_to::<u8, 4>)]
    group: Option<u8>,
    /// The first test's seed; the others count on from it
    #[arg(short, long, value_name = "S", default_value_t = DEFAULT_SEED)]
    #[arg(value_parser = integer::any::<u64>)]
    seed: u64,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(
    TrialArgs { count, program, group, seed, common }: TrialArgs,
    context: &Context<'_>,
) -> Result<Status> {
    let mut request = common.request();
    let options = [(GROUP_OPTION.to_owned(), group.into())].into_iter().collect();
    request.source = Some(TestSource::Generated(GeneratorRequest { count, seed, options }));
    request.solvers.programs = vec![format!("{}={program}", name_of(&program))];
    let (status, run) = run::run_and_show(request, common.invocation(), common.json, context)?;
    run.iter().try_for_each(leave_outputs)?;
    Ok(status)
}

/// The file name of the command's first word.
fn name_of(command: &str) -> String {
    let first = spelling::split(command).into_iter().flatten().next().unwrap_or_default();
    Path::new(&first)
        .file_name()
        .map_or("program".to_owned(), |name| name.to_string_lossy().replace('=', "_"))
}

/// Puts `party.NN.out` beside each test for `check --range`, and leaves none from an earlier trial.
fn leave_outputs(run: &Run) -> Result<()> {
    for (index, test) in run.manifest().tests.iter().enumerate() {
        let path = test.path.with_extension("out");
        let is_absent = |error: &io::Error| error.kind() == ErrorKind::NotFound;
        match fs::read(run.output_path(Job { test: index, solver: 0, repeat: 1 })) {
            Ok(schedule) => atomic::write(&path, schedule),
            Err(error) if is_absent(&error) => fs::remove_file(&path)
                .or_else(|error| if is_absent(&error) { Ok(()) } else { Err(error) }),
            Err(error) => Err(error),
        }
        .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
