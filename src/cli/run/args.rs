//! The flags of `run`, some of which `trial` shares.

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::bound::DEFAULT_BUDGET;
use crate::cli::seconds;
use crate::harness::config::LimitChoices;
use crate::harness::judge::{Seeds, TestSource};
use crate::harness::run::{Invocation, Request, SlurmMode};
use crate::harness::slurm::SlurmOptions;
use crate::harness::solvers::SolverChoices;
use crate::harness::store::Shard;
use crate::problem::limits::TIME_LIMIT;
use crate::whole;

const WHO: &str = "Who runs";
const LIMITS: &str = "Limits for one job, its children included";
const CLUSTER: &str = "Beyond one machine";

/// Run strategies and programs on tests, check every output, and write party.log
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench run --suite final40
  party-bench run --dir tests --strategy beam --program 'mine=./solver --fast'
  party-bench run --suite prelim12 --strategy beam --sweep beam.effort=0,1 --bounds
  party-bench run --resume
  party-bench run --suite final40 --slurm --partition short --time 10")]
pub(in crate::cli) struct RunArgs {
    /// A built-in suite, or a suite file
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "dir")]
    suite: Option<String>,
    /// A folder to search for party.NN.in files, or for the tests of a declared problem
    #[arg(long)]
    dir: Option<PathBuf>,
    /// For a declared problem: tests that are only a number, such as 1-100
    #[arg(long, value_name = "FIRST-LAST", conflicts_with_all = ["suite", "dir"])]
    seeds: Option<Seeds>,
    /// Run what is missing from the latest run, or from the one given by --name
    #[arg(long)]
    resume: bool,
    /// Also prove an upper bound on each test's score
    #[arg(long)]
    bounds: bool,
    /// Time for one test's bound, after which it is looser; implies --bounds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    bound_time: Option<u64>,
    #[command(flatten)]
    pub(super) common: Common,
    /// A strategy such as `beam:width=8`, or a program of the config [default: all of them]
    #[arg(short, long = "strategy", value_name = "SPEC", help_heading = WHO)]
    strategies: Vec<String>,
    /// A program of your own; no shell runs the command
    #[arg(short, long = "program", value_name = "NAME=COMMAND", help_heading = WHO)]
    programs: Vec<String>,
    /// A strategy for each value of a parameter or {placeholder}; several make a grid
    #[arg(long = "sweep", value_name = "NAME.PARAMETER=A,B", help_heading = WHO)]
    sweeps: Vec<String>,
    /// Run every job this many times, with {seed} and $PARTY_SEED counting from 1
    #[arg(long, value_name = "COUNT", help_heading = WHO)]
    #[arg(value_parser = whole::positive::<NonZeroU32>)]
    repeat: Option<NonZeroU32>,
    /// Run only share I of N, for `merge` to join
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = CLUSTER)]
    shard: Option<Shard>,
    #[command(flatten)]
    cluster: Cluster,
}

#[derive(clap::Args)]
pub(in crate::cli) struct Common {
    /// The run's name in runs/ [default: the date and time]
    #[arg(long)]
    name: Option<String>,
    /// A remark to keep with the run
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
    /// Jobs at a time [default: one for each core]
    #[arg(short, long, value_name = "J", value_parser = whole::positive::<NonZeroUsize>)]
    jobs: Option<NonZeroUsize>,
    /// Print a JSON object for each job instead of the comparison
    #[arg(long)]
    pub(in crate::cli) json: bool,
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
    #[arg(value_parser = whole::positive::<NonZeroU64>)]
    memory_limit: Option<NonZeroU64>,
    /// The size of the output [default: 256]
    #[arg(long, value_name = "MB", help_heading = LIMITS)]
    #[arg(value_parser = whole::positive::<NonZeroU64>)]
    output_limit: Option<NonZeroU64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = CLUSTER)]
struct Cluster {
    /// Submit the jobs as a Slurm array; --jobs is then the CPUs of each task [default: 1]
    #[arg(long)]
    slurm: bool,
    /// Tasks in the array [default: up to 32]
    #[arg(long, value_name = "N", requires = "slurm")]
    #[arg(value_parser = whole::positive::<NonZeroUsize>)]
    shards: Option<NonZeroUsize>,
    /// Tasks that may run at once
    #[arg(long, value_name = "N", requires = "slurm", value_parser = whole::positive::<NonZeroU32>)]
    max_running: Option<NonZeroU32>,
    /// The partition to submit to
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,
    /// The time limit of each task as sbatch spells it, such as 30 or 2:00:00
    #[arg(long, requires = "slurm")]
    time: Option<String>,
    /// More options for sbatch, such as --sbatch='--account=lab --mem=2G'
    #[arg(long, value_name = "OPTIONS", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Submit and return at once
    #[arg(long, requires = "slurm")]
    detach: bool,
    /// Prepare the run and print the batch script, but do not submit it
    #[arg(long, requires = "slurm", conflicts_with = "detach")]
    print_script: bool,
    /// Like --resume, but only wait for the array and gather its results
    #[arg(long, conflicts_with_all = ["detach", "print_script"])]
    collect: bool,
    /// Finish a Slurm run on this machine
    #[arg(long, requires = "resume", conflicts_with = "slurm")]
    local: bool,
}

impl RunArgs {
    pub(super) fn request(&self) -> Result<Request> {
        let (strategies, programs, sweeps) =
            (self.strategies.clone(), self.programs.clone(), self.sweeps.clone());
        let common = self.common.request();
        Ok(Request {
            source: (self.suite.clone().map(TestSource::Suite))
                .or(self.dir.clone().map(TestSource::Dir))
                .or(self.seeds.clone().map(TestSource::Seeds)),
            solvers: SolverChoices { strategies, programs, sweeps, ..common.solvers },
            repeats: self.repeat,
            shard: self.shard,
            bound_ms: self.bound_time.or(self.bounds.then_some(DEFAULT_BUDGET.as_millis() as u64)),
            slurm: self.cluster.slurm.then(|| self.cluster.options()).transpose()?,
            ..common
        })
    }

    pub(super) fn invocation(&self) -> Invocation<'_> {
        let Cluster { detach, print_script, collect, local, .. } = self.cluster;
        let slurm_mode = match () {
            () if collect => SlurmMode::Collect,
            () if detach => SlurmMode::Detach,
            () if print_script => SlurmMode::Script,
            () if local => SlurmMode::Local,
            () => SlurmMode::Whole,
        };
        Invocation { is_resumed: self.resume || collect, slurm_mode, ..self.common.invocation() }
    }
}

impl Common {
    pub(in crate::cli) fn invocation(&self) -> Invocation<'_> {
        Invocation { name: self.name.as_deref(), jobs: self.jobs, ..Invocation::default() }
    }

    pub(in crate::cli) fn request(&self) -> Request {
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

impl Cluster {
    fn options(&self) -> Result<SlurmOptions> {
        let split = |text: &String| {
            shlex::split(text).with_context(|| format!("--sbatch has an unclosed quote: {text}"))
        };
        let options = SlurmOptions {
            shards: self.shards,
            max_running: self.max_running,
            cpus: None,
            partition: self.partition.clone(),
            time: self.time.clone(),
            extra: self.sbatch.iter().map(split).collect::<Result<Vec<_>>>()?.concat(),
        };
        options.check().map(|()| options)
    }
}

fn shard(text: &str) -> Result<Shard> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let (index, count) = numbers.context("expected I/N, such as 2/8")?;
    ensure!((1..=count).contains(&index), "I counts from 1 to N");
    Ok(Shard { index, count })
}
