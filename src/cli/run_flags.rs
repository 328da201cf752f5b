//! The flags that `run` shares with `trial` and `tune`.

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use anyhow::{Context, Result};
use harness::config::LimitChoices;
use harness::executor::slurm::{SlurmMode, SlurmOptions};
use harness::judge::{Seeds, TestSource};
use harness::run::{Invocation, Request, TestChoice};
use harness::solvers::SolverChoices;
use party::problem::limits::TIME_LIMIT;
use report::Filter;
use util::integer;

use super::seconds;

const WHICH: &str = "Which tests";
pub(super) const WHO: &str = "Who runs";
const LIMITS: &str = "Limits for one job, its children included";
pub(super) const CLUSTER: &str = "Beyond one machine";

#[derive(clap::Args)]
pub(super) struct TestFlags {
    /// A built-in suite, or a suite file
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "dir", help_heading = WHICH)]
    suite: Option<String>,
    /// A folder to search for party.NN.in files, or for the tests of a declared problem
    #[arg(long, help_heading = WHICH)]
    dir: Option<PathBuf>,
    /// For a declared problem: tests that are only a number, such as 1-100
    #[arg(long, value_name = "FIRST-LAST", conflicts_with_all = ["suite", "dir"], help_heading = WHICH)]
    seeds: Option<Seeds>,
    /// Only this test: a name, a number, a range such as 2-3, or a pattern; may be repeated
    #[arg(short, long = "test", value_name = "NAME", help_heading = WHICH)]
    tests: Vec<String>,
    /// Only the tests that pass, as in 'N>=100' or terrain=maze,walls; may be repeated
    #[arg(short, long = "filter", value_name = "CONDITION", value_parser = filter, help_heading = WHICH)]
    filters: Vec<String>,
    /// Only the tests on which a job of this run failed [default: the latest]
    #[arg(long, value_name = "RUN", num_args = 0..=1, default_missing_value = "", help_heading = WHICH)]
    failed: Option<String>,
    /// Only the K tests that lost most to the best scores, in the latest run of all tests
    #[arg(long, value_name = "K", value_parser = integer::positive::<NonZeroUsize>, help_heading = WHICH)]
    worst: Option<NonZeroUsize>,
}

#[derive(clap::Args)]
pub(super) struct Common {
    /// The run's name in runs/ [default: the date and time]
    #[arg(long)]
    name: Option<String>,
    /// A remark to keep with the run
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
    /// Jobs at a time [default: one for each physical core]
    #[arg(short, long, value_name = "J", value_parser = integer::positive::<NonZeroUsize>)]
    jobs: Option<NonZeroUsize>,
    /// Keep each job on a core of its own, for steadier times
    #[arg(long)]
    pin: bool,
    /// Print a JSON object for each job instead of the comparison
    #[arg(long)]
    pub(super) json: bool,
    /// The config file [default: party-bench.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Each --program uses stdin and stdout instead of files
    #[arg(long, help_heading = WHO)]
    stdio: bool,
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = LIMITS)]
    #[arg(help = format!("CPU time [default: {} for party]", TIME_LIMIT.as_secs()))]
    time_limit: Option<u64>,
    /// Time by the clock; for a declared problem, alone it lifts the CPU limit [default: three times the CPU time, and a second]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = LIMITS)]
    wall_limit: Option<u64>,
    /// Resident memory [default: 256 for party]
    #[arg(long, value_name = "MB", help_heading = LIMITS)]
    #[arg(value_parser = integer::positive::<NonZeroU64>)]
    memory_limit: Option<NonZeroU64>,
    /// The size of the output [default: 256]
    #[arg(long, value_name = "MB", help_heading = LIMITS)]
    #[arg(value_parser = integer::positive::<NonZeroU64>)]
    output_limit: Option<NonZeroU64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = CLUSTER)]
pub(super) struct SlurmFlags {
    /// Submit the jobs as a Slurm array; --jobs is then the CPUs of each task [default: 1]
    #[arg(long, conflicts_with = "pin")]
    slurm: bool,
    /// Tasks in the array [default: up to 32]
    #[arg(long, value_name = "N", requires = "slurm")]
    #[arg(value_parser = integer::positive::<NonZeroUsize>)]
    shards: Option<NonZeroUsize>,
    /// Tasks that may run at once
    #[arg(long, value_name = "N", requires = "slurm", value_parser = integer::positive::<NonZeroU32>)]
    max_running: Option<NonZeroU32>,
    /// The partition to submit to
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,
    /// More options for sbatch, such as --sbatch='--account=lab --mem=2G'
    #[arg(long, value_name = "OPTIONS", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Finish a Slurm run on this machine
    #[arg(long, requires = "resume", conflicts_with = "slurm")]
    local: bool,
}

impl TestFlags {
    pub(super) fn source(&self) -> Option<TestSource> {
        (self.suite.clone().map(TestSource::Suite))
            .or(self.dir.clone().map(TestSource::Dir))
            .or(self.seeds.clone().map(TestSource::Seeds))
    }

    pub(super) fn choice(&self) -> TestChoice {
        let (names, filters) = (self.tests.clone(), self.filters.clone());
        TestChoice { names, filters, failed: self.failed.clone(), worst: self.worst }
    }
}

/// A run stores a filter as it was typed.
fn filter(text: &str) -> Result<String, String> {
    text.parse::<Filter>().map(|_| text.to_owned())
}

impl Common {
    pub(super) fn invocation(&self) -> Invocation<'_> {
        Invocation {
            name: self.name.as_deref(),
            jobs: self.jobs,
            pin: self.pin,
            ..Invocation::default()
        }
    }

    pub(super) fn request(&self) -> Request {
        let limits = LimitChoices {
            cpu_ms: self.time_limit,
            wall_ms: self.wall_limit,
            memory_mb: self.memory_limit.map(NonZeroU64::get),
            output_mb: self.output_limit.map(NonZeroU64::get),
        };
        let solvers = SolverChoices { stdio: self.stdio, ..SolverChoices::default() };
        Request {
            solvers,
            limits,
            config: self.config.clone(),
            note: self.note.clone(),
            ..Request::default()
        }
    }
}

impl SlurmFlags {
    /// Absent without `--slurm`. `time` is the limit of each task.
    pub(super) fn options(&self, time: Option<String>) -> Result<Option<SlurmOptions>> {
        let split = |text: &String| {
            shlex::split(text).with_context(|| format!("--sbatch has an unclosed quote: {text}"))
        };
        let options = SlurmOptions {
            shards: self.shards,
            max_running: self.max_running,
            cpus: None,
            partition: self.partition.clone(),
            time,
            extra: self.sbatch.iter().map(split).collect::<Result<Vec<_>>>()?.concat(),
        };
        options.check().map(|()| self.slurm.then_some(options))
    }

    pub(super) fn mode(&self) -> SlurmMode {
        if self.local { SlurmMode::Local } else { SlurmMode::Wait }
    }
}
