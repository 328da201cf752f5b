//! `party-bench trial`: generates tests and runs one program on them, as the jury's mode 4 does.

use std::io::ErrorKind;
use std::path::Path;
use std::{fs, io};

use anyhow::{Context as _, Result};
use harness::job::Job;
use harness::judge::{GeneratorRequest, TestSource};
use harness::store::Run;
use os::syntax;
use party::problem::generator::DEFAULT_SEED;
use util::{atomic, integer};

use super::run_flags::Common;
use super::{Context, Status, run};
use crate::contest::GROUP_OPTION;

/// Generate tests of `party`, and score one program on them
///
/// This command generates party-tests/party.01.in and so on, and replaces any files with those
/// names. It runs the program on each test, saves each output as party.NN.out beside its test, and
/// writes the results to party.log. The run is stored in runs/ like any other run.
///
/// The exit status is 1 if a job failed.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench trial --count 12
  party-bench trial --count 4 --group 1 --program 'python3 solver.py'")]
pub(super) struct TrialArgs {
    /// Number of tests to generate
    ///
    /// This flag is required. The number must be from 1 to 1000000.
    #[arg(long, value_name = "T", value_parser = integer::up_to::<u32, 1_000_000>)]
    #[arg(verbatim_doc_comment)]
    count: u32,
    /// Command that starts the program
    ///
    /// The program reads party.in and writes party.out in a private folder, unless you give
    /// --stdio. COMMAND is split into words as a shell would split it, but no shell runs it.
    ///
    /// Examples: --program ./solver, --program 'python3 solver.py'
    #[arg(
        short,
        long,
        value_name = "COMMAND",
        default_value = "./party.exe",
        verbatim_doc_comment
    )]
    program: String,
    /// Contest group of all the tests, from 1 to 4 [default: each in turn]
    ///
    /// A group sets the limits on the map size N and the number of parties P; see
    /// `party-bench gen --help`. By default, the tests take the groups 1, 2, 3 and 4 in turn.
    #[arg(short, long, value_name = "G", value_parser = integer::up_to::<u8, 4>)]
    #[arg(verbatim_doc_comment)]
    group: Option<u8>,
    /// Random seed for generating the first test
    ///
    /// The next tests get the seeds S+1, S+2 and so on. The same seed always gives the same
    /// tests.
    #[arg(short, long, value_name = "S", default_value_t = DEFAULT_SEED, verbatim_doc_comment)]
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
    run.iter().try_for_each(copy_outputs)?;
    Ok(status)
}

/// The file name of the command's first word.
fn name_of(command: &str) -> String {
    let first = syntax::split(command).into_iter().flatten().next().unwrap_or_default();
    Path::new(&first)
        .file_name()
        .map_or("program".to_owned(), |name| name.to_string_lossy().replace('=', "_"))
}

/// Puts `party.NN.out` beside each test for `check --range`, and removes an earlier trial's outputs.
fn copy_outputs(run: &Run) -> Result<()> {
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
