//! The flags of `run`.

use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use harness::executor::slurm::SlurmMode;
use harness::run::{Invocation, Request};
use harness::solvers::SolverChoices;
use harness::store::Shard;
use party::bound::DEFAULT_BUDGET;
use util::integer;

use crate::cli::run_flags::{CLUSTER, Common, STRATEGIES, SlurmFlags, TestFlags};
use crate::cli::seconds;

/// Run strategies on tests, score every output, and store the results
///
/// A strategy is a built-in solver or a program of yours, with fixed parameter values. One strategy
/// on one test is a job. This command builds your programs, runs the jobs in parallel, and prints a
/// summary: each strategy's mean score, its points against the best scores ever seen, and the
/// change since its previous run. It writes the full results to party.log, and stores the run in
/// runs/ for `compare`, `show` and the other commands.
///
/// You can stop a run with Ctrl-C and continue it with --resume. The exit status is 1 if a job
/// failed, a job is missing, or a score exceeds its bound.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench run --suite final40
  party-bench run --dir tests --strategy beam --program 'mine=./solver --fast'
  party-bench run --suite prelim12 --strategy beam --sweep beam.effort=0,1 --bounds
  party-bench run --strategy mine --baseline yesterday --until-decided
  party-bench run --strategy mine --test 7 --test 20-25
  party-bench run --strategy mine --worst 10 --watch
  party-bench run --resume
  party-bench run --suite final40 --slurm --partition short --slurm-time 10")]
#[command(mut_arg("slurm_time", |flag| flag.alias("time")))]
pub(in crate::cli) struct RunArgs {
    #[command(flatten)]
    tests: TestFlags,
    /// Continue an unfinished run
    ///
    /// This continues the latest run, or the run that --name gives. Only the missing jobs run,
    /// with the options that the run started with. A failed job does not run again, unless its
    /// verdict is `judge-error`. Nothing is built again, and the command refuses to continue if a
    /// program, a test or a limit has changed. Without this flag, a new run starts.
    #[arg(long, verbatim_doc_comment)]
    resume: bool,
    /// Build and run again each time you save a source file or the config
    ///
    /// After each run, one line says whether the results are better or worse than in the run
    /// before. If you save during a run, that run is stopped and deleted. With `--name try`, the
    /// runs are named try-1, try-2 and so on. Press Ctrl-C to stop watching. Without this flag,
    /// the command ends after one run.
    #[arg(long, conflicts_with_all = ["resume", "collect", "slurm", "shard", "bounds", "bound_time"])]
    #[arg(verbatim_doc_comment)]
    pub(super) watch: bool,
    /// Copy the results of identical jobs from earlier runs
    ///
    /// A job is identical if its program's files, parameters, test, seed, judge and limits are
    /// all the same. The files include those that the sources import, and an environment variable
    /// counts if a source names it. party-bench does not notice other variables, or a data file
    /// that your program opens, unless `sources` in the config lists that file. Without this flag,
    /// every job runs.
    #[arg(long, verbatim_doc_comment)]
    reuse: bool,
    /// Also prove an upper bound on each test's score (`party` only)
    ///
    /// The bounds are computed after the jobs. The results then show each strategy's gap: how far
    /// its score is below the bound. To add bounds to a finished run, use `--resume --bounds`. By
    /// default, no bounds are computed.
    #[arg(long, verbatim_doc_comment)]
    bounds: bool,
    /// Time limit for each test's bound; implies --bounds [default: 18]
    ///
    /// If the time runs out, the bound is still correct, but it may be higher than necessary. The
    /// default is 18 seconds.
    ///
    /// Example: --bound-time 60
    #[arg(long, value_name = "SECONDS", value_parser = seconds, verbatim_doc_comment)]
    bound_time: Option<u64>,
    /// Compare the results with this strategy or stored run
    ///
    /// The summary then says whether each other strategy is better or worse than the baseline, or
    /// shows no clear difference. If the baseline is a strategy that you did not select, it is
    /// added to the run. By default, there is no baseline.
    ///
    /// Examples:
    ///   --baseline dp         The strategy `dp`, in this run.
    ///   --baseline before/dp  The strategy `dp` in the stored run `before`.
    ///   --baseline before     For each strategy, the strategy of the same name in the run
    ///                         `before`, or else the leading strategy of that run.
    #[arg(short, long, value_name = "NAME", verbatim_doc_comment)]
    baseline: Option<String>,
    /// Stop as soon as the comparison with --baseline is decided
    ///
    /// The tests run in random order. The run stops when a statistical test shows that each
    /// strategy is better or worse than the baseline, or when no tests are left. The run then
    /// counts as finished. This test needs more evidence than an ordinary comparison: about a dozen
    /// tests, even if one strategy wins them all. With --slurm, the tests are submitted in several
    /// arrays, one after another. Without this flag, all tests run.
    #[arg(long, requires = "baseline", conflicts_with_all = ["shard", "bounds", "bound_time"])]
    #[arg(verbatim_doc_comment)]
    until_decided: bool,
    /// Random seed for the order in which --until-decided takes the tests
    ///
    /// Give the same seed to get the same order again. By default, the seed is random. This flag
    /// does not change the seed that a solver gets; see --repeat for that.
    #[arg(long, value_name = "S", requires = "until_decided", value_parser = integer::any::<u64>)]
    #[arg(verbatim_doc_comment)]
    seed: Option<u64>,
    #[command(flatten)]
    pub(super) common: Common,
    /// Run this built-in strategy, or this program of the config
    ///
    /// SPEC is a name, optionally followed by a colon and parameter values. Repeat the flag to
    /// run several strategies. Without --strategy and --program, every program of the config
    /// runs, and for `party` every built-in strategy too. `party-bench list strategies` shows the
    /// built-in strategies.
    ///
    /// Examples:
    ///   --strategy beam                   A built-in strategy with its default values.
    ///   --strategy beam:width=8,effort=2  The same strategy with two parameters set.
    ///   --strategy mine                   The program [programs.mine] of the config.
    ///   --strategy yesterday/mine         An old version: `mine` as the run `yesterday` had it.
    ///                                     With --reuse, it runs only on the tests that it lacks.
    #[arg(short, long = "strategy", value_name = "SPEC", help_heading = STRATEGIES)]
    #[arg(verbatim_doc_comment)]
    strategies: Vec<String>,
    /// Run your own program, and list its results under NAME
    ///
    /// COMMAND is split into words as a shell would split it, but no shell runs it. For pipes or
    /// redirection, use `sh -c '...'`. Each job runs in a private folder. For `party`, the
    /// program reads party.in and writes party.out there, unless you give --stdio. Repeat the
    /// flag to run several programs. Without --strategy and --program, every program of the
    /// config runs, and for `party` every built-in strategy too.
    ///
    /// Examples: --program mine=./solver, --program 'py=python3 solver.py --fast'
    #[arg(short, long = "program", value_name = "NAME=COMMAND", help_heading = STRATEGIES)]
    #[arg(verbatim_doc_comment)]
    programs: Vec<String>,
    /// Run a strategy once for each listed value of a parameter
    ///
    /// NAME is a strategy. PARAMETER is one of its parameters, or a {placeholder} in a program's
    /// command. If you repeat the flag, every combination of the values runs. The other
    /// strategies still run, so add --strategy NAME to run only the sweep. By default, each
    /// strategy runs with one value for each parameter.
    ///
    /// Examples:
    ///   --strategy beam --sweep beam.width=1,10,100 --sweep beam.effort=0,1
    ///   --program 'mine=./solver {depth}' --sweep mine.depth=2,4,8
    #[arg(long = "sweep", value_name = "NAME.PARAMETER=A,B", help_heading = STRATEGIES)]
    #[arg(verbatim_doc_comment)]
    sweeps: Vec<String>,
    /// Run each strategy this many times on each test [default: 1]
    ///
    /// Use this for a solver that makes random choices. The repeats are numbered from 1, and the
    /// solver gets the number as its random seed: in the placeholder {seed} of its command, and
    /// in the environment variable PARTY_SEED. A strategy's score on a test is the mean over the
    /// repeats.
    #[arg(long, value_name = "COUNT", help_heading = STRATEGIES, verbatim_doc_comment)]
    #[arg(value_parser = integer::positive::<NonZeroU32>)]
    repeat: Option<NonZeroU32>,
    /// Divide the jobs into N shards, and run only shard I
    ///
    /// I counts from 1. Run each shard with the same flags but its own --name, on any machine.
    /// Then join the shards with `party-bench merge`. By default, all jobs run.
    ///
    /// Example: --shard 2/8 --name part2
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = CLUSTER)]
    #[arg(verbatim_doc_comment)]
    shard: Option<Shard>,
    #[command(flatten)]
    slurm: SlurmFlags,
    /// Submit the Slurm array and exit without waiting
    ///
    /// Get the results later with `party-bench run --collect`. Without this flag, the command
    /// waits for the array to end. This flag needs --slurm.
    #[arg(long, help_heading = CLUSTER, requires = "slurm", verbatim_doc_comment)]
    detach: bool,
    /// Prepare the run and print its sbatch script, without submitting it
    ///
    /// Submit the script yourself with sbatch, and then get the results with
    /// `party-bench run --collect`. Without this flag, party-bench submits the script. This flag
    /// needs --slurm.
    #[arg(long, help_heading = CLUSTER, requires = "slurm", conflicts_with = "detach")]
    #[arg(verbatim_doc_comment)]
    print_script: bool,
    /// Wait for a submitted Slurm array, and merge its results
    ///
    /// Use this after --detach or --print-script. It works on the latest run, or on the run that
    /// --name gives. Unlike --resume, it never submits missing jobs.
    #[arg(long, help_heading = CLUSTER, conflicts_with_all = ["detach", "print_script"])]
    #[arg(verbatim_doc_comment)]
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
            slurm: self.slurm.options()?,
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
    let (index, count) = numbers.context("expected I/N, such as 2/8 for shard 2 of 8")?;
    ensure!((1..=count).contains(&index), "in I/N, the shard number I must be from 1 to N");
    Ok(Shard { index, count })
}
