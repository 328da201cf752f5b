//! The flags of `run`.

use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use harness::executor::slurm::SlurmMode;
use harness::run::{Invocation, Request};
use harness::solvers::SolverChoices;
use harness::store::Shard;
use party::bound::DEFAULT_BUDGET;
use util::integer;

use crate::cli::run_flags::{CLUSTER, Common, SlurmFlags, TestFlags, WHO};
use crate::cli::seconds;

/// Run strategies and programs on tests, check every output, and write party.log
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench run --suite final40
  party-bench run --dir tests --strategy beam --program 'mine=./solver --fast'
  party-bench run --suite prelim12 --strategy beam --sweep beam.effort=0,1 --bounds
  party-bench run --strategy mine --baseline yesterday --until-decided
  party-bench run --strategy mine --test 7 --test 20-25
  party-bench run --strategy mine --worst 10 --watch
  party-bench run --resume
  party-bench run --suite final40 --slurm --partition short --time 10")]
pub(in crate::cli) struct RunArgs {
    #[command(flatten)]
    tests: TestFlags,
    /// Run what is missing from the latest run, or from the one given by --name
    #[arg(long)]
    resume: bool,
    /// Build and run again whenever a source is saved, and say whether the change is better
    #[arg(long, conflicts_with_all = ["resume", "collect", "slurm", "shard", "bounds", "bound_time"])]
    pub(super) watch: bool,
    /// Take the result of an earlier run where the program, test, seed, judge and limits are the same
    #[arg(long)]
    reuse: bool,
    /// Also prove an upper bound on each test's score
    #[arg(long)]
    bounds: bool,
    /// Time for one test's bound, after which it is looser; implies --bounds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    bound_time: Option<u64>,
    /// Compare with this STRATEGY, RUN or RUN/STRATEGY, as `compare` does
    #[arg(short, long, value_name = "NAME")]
    baseline: Option<String>,
    /// Take the tests in a shuffled order, and stop once each strategy is better or worse than the baseline
    #[arg(long, requires = "baseline", conflicts_with_all = ["shard", "bounds", "bound_time"])]
    until_decided: bool,
    /// Of that order [default: any]
    #[arg(long, value_name = "S", requires = "until_decided", value_parser = integer::any::<u64>)]
    seed: Option<u64>,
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
    #[arg(value_parser = integer::positive::<NonZeroU32>)]
    repeat: Option<NonZeroU32>,
    /// Run only share I of N, for `merge` to join
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = CLUSTER)]
    shard: Option<Shard>,
    #[command(flatten)]
    slurm: SlurmFlags,
    /// The time limit of each task as sbatch spells it, such as 30 or 2:00:00
    #[arg(long, help_heading = CLUSTER, requires = "slurm")]
    time: Option<String>,
    /// Submit and return at once
    #[arg(long, help_heading = CLUSTER, requires = "slurm")]
    detach: bool,
    /// Prepare the run and print the batch script, but do not submit it
    #[arg(long, help_heading = CLUSTER, requires = "slurm", conflicts_with = "detach")]
    print_script: bool,
    /// Like --resume, but only wait for the array and gather its results
    #[arg(long, help_heading = CLUSTER, conflicts_with_all = ["detach", "print_script"])]
    collect: bool,
}

impl RunArgs {
    pub(super) fn request(&self) -> Result<Request> {
        let (strategies, programs, sweeps) =
            (self.strategies.clone(), self.programs.clone(), self.sweeps.clone());
        let common = self.common.request();
        Ok(Request {
            source: self.tests.source(),
            choice: self.tests.choice(),
            reuse: self.reuse,
            solvers: SolverChoices { strategies, programs, sweeps, ..common.solvers },
            repeats: self.repeat,
            shard: self.shard,
            bound_ms: self.bound_time.or(self.bounds.then_some(DEFAULT_BUDGET.as_millis() as u64)),
            slurm: self.slurm.options(self.time.clone())?,
            baseline: self.baseline.clone(),
            until_decided: self.until_decided,
            seed: self.seed,
            ..common
        })
    }

    pub(super) fn invocation(&self) -> Invocation<'_> {
        let slurm_mode = match () {
            () if self.collect => SlurmMode::Collect,
            () if self.detach => SlurmMode::Detach,
            () if self.print_script => SlurmMode::Script,
            () => self.slurm.mode(),
        };
        Invocation {
            is_resumed: self.resume || self.collect,
            slurm_mode,
            ..self.common.invocation()
        }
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
