//! The flags that `run` shares with `trial` and `tune`.

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use anyhow::{Context, Result};
use harness::config::LimitChoices;
use harness::executor::slurm::{SlurmMode, SlurmOptions};
use harness::judge::{Seeds, TestSource};
use harness::run::{Invocation, Request, TestChoice};
use harness::solvers::SolverChoices;
use report::Filter;
use util::integer;

use super::seconds;

const TESTS: &str = "Tests to run";
pub(super) const STRATEGIES: &str = "Strategies to run";
const LIMITS: &str = "Limits for each job (child processes included)";
pub(super) const CLUSTER: &str = "Running on several machines";

#[derive(clap::Args)]
pub(super) struct TestFlags {
    /// Use the tests of a built-in suite or a suite file
    ///
    /// A suite is a named list of tests for `party`. `party-bench list suites` shows the built-in
    /// suites. Generated tests are written to party-tests/. Without --suite, --dir or --seeds,
    /// the config says which tests to use.
    ///
    /// Examples: --suite final40, --suite mazes.toml
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "dir", help_heading = TESTS)]
    #[arg(verbatim_doc_comment)]
    suite: Option<String>,
    /// Use the tests in this folder and its subfolders
    ///
    /// For `party`, the tests are the files named party.NN.in. For a custom problem, they are the
    /// files that match `files` in the config, or by default all files that are not hidden.
    /// Without --suite, --dir or --seeds, the config says which tests to use.
    #[arg(long, help_heading = TESTS, verbatim_doc_comment)]
    dir: Option<PathBuf>,
    /// Use these numbers as the tests of a custom problem, such as 1-100
    ///
    /// The config's `generator` makes a test from each number. Without a generator, the input is
    /// only the number, for a tester that makes the test itself. Without --suite, --dir or
    /// --seeds, the config says which tests to use.
    ///
    /// Examples: --seeds 1-100, --seeds 1,5,20-29
    #[arg(long, value_name = "NUMBERS", conflicts_with_all = ["suite", "dir"], help_heading = TESTS)]
    #[arg(verbatim_doc_comment)]
    seeds: Option<Seeds>,
    /// Use only this test: a name, a number, a range or a pattern
    ///
    /// Repeat the flag to add more tests. By default, all tests are used. If you combine --test,
    /// --filter, --failed and --worst, a test must meet all of them.
    ///
    /// Examples:
    ///   --test party.07.in  By name. You may leave out the folder and the file extension.
    ///   --test 7            By the last number in the file name. If no name has a number,
    ///                       the tests are counted from 1.
    ///   --test 2-3,9        By a list of numbers and ranges.
    ///   --test 'big/*'      By a pattern.
    #[arg(short, long = "test", value_name = "NAME", help_heading = TESTS, verbatim_doc_comment)]
    tests: Vec<String>,
    /// Use only the tests that meet this condition, such as 'N>=100'
    ///
    /// A condition compares an attribute of the test with a value, using <, <=, >, >=, =, != or ~
    /// (contains). For `party`, the attributes are group, N, P, K, crowding and the options of
    /// `gen`, such as terrain. A custom problem lists its attributes in the config. The attribute
    /// `test` is the test's name. If you repeat the flag, a test must meet every condition. By
    /// default, all tests are used.
    ///
    /// Examples:
    ///   --filter 'N>=100'            Quote < and > for the shell.
    ///   --filter terrain=maze,walls  The attribute has any of these values.
    ///   --filter 'test~party.1'      The name contains this text.
    #[arg(short, long = "filter", value_name = "CONDITION", value_parser = filter, help_heading = TESTS)]
    #[arg(verbatim_doc_comment)]
    filters: Vec<String>,
    /// Use only the tests that failed in RUN [default RUN: the latest]
    ///
    /// A test failed if any job on it had a verdict other than `ok`. RUN is a run's name or
    /// folder. If you give none of --suite, --dir and --seeds, the tests come from the same
    /// suite, folder or seeds as in that run. If no job failed, nothing runs and the exit status
    /// is 0.
    ///
    /// This flag chooses only the tests. Give the same --program or --strategy as before.
    ///
    /// Examples: --failed, --failed yesterday
    #[arg(long, value_name = "RUN", num_args = 0..=1, default_missing_value = "", help_heading = TESTS)]
    #[arg(verbatim_doc_comment)]
    failed: Option<String>,
    /// Use only the K tests on which the strategies lost the most points
    ///
    /// The loss on a test is measured against the best score ever stored for that test. The
    /// losses come from the latest run that used all its tests. Runs of selected tests are
    /// ignored, so you can repeat the command on the same tests. By default, all tests are used.
    ///
    /// Example: --worst 10
    #[arg(long, value_name = "K", value_parser = integer::positive::<NonZeroUsize>, help_heading = TESTS)]
    #[arg(verbatim_doc_comment)]
    worst: Option<NonZeroUsize>,
}

#[derive(clap::Args)]
pub(super) struct Common {
    /// Name of the run [default: the date and time]
    ///
    /// The run is stored in runs/NAME/, and other commands refer to it by this name. An existing
    /// run is never overwritten. The default name is the date and time in UTC.
    #[arg(long, verbatim_doc_comment)]
    name: Option<String>,
    /// Store a note with the run
    ///
    /// `party-bench list runs` shows the note. By default, a run has no note.
    ///
    /// Example: --note 'faster cooling'
    #[arg(long, value_name = "TEXT", verbatim_doc_comment)]
    note: Option<String>,
    /// Number of jobs to run at once [default: one per physical core]
    ///
    /// The default is `jobs` in the config, or else one job for each physical processor core.
    /// With more jobs than cores, a solver that stops by wall-clock time gets less work done.
    #[arg(short, long, value_name = "J", value_parser = integer::positive::<NonZeroUsize>)]
    #[arg(verbatim_doc_comment)]
    jobs: Option<NonZeroUsize>,
    /// Keep each job on its own processor core, for steadier times
    ///
    /// A job's threads and its tester share that one logical processor. Two pinned runs at the
    /// same time use the same processors. Without this flag or `pin = true` in the config, the
    /// operating system may move jobs between cores.
    #[arg(long, verbatim_doc_comment)]
    pin: bool,
    /// Print one line of JSON for each job instead of the summary
    ///
    /// Each line has the job's test, strategy, verdict, score, time and memory. party.log is
    /// still written. Without this flag, the summary is printed as text.
    #[arg(long, verbatim_doc_comment)]
    pub(super) json: bool,
    /// Read this config file [default: party-bench.toml]
    ///
    /// The config can set the tests, the limits, your programs and a custom problem. A flag
    /// overrides the same setting in the config. By default, party-bench.toml in the current
    /// folder is read if it exists. `party-bench init` writes that file.
    #[arg(long, value_name = "FILE", verbatim_doc_comment)]
    config: Option<PathBuf>,
    /// Make each --program read stdin and write stdout, not files
    ///
    /// Without this flag, a program for `party` reads party.in and writes party.out in its job's
    /// private folder. For a program in the config, set `stdio = true` there instead. A custom
    /// problem uses stdin and stdout by default, so it does not need this flag.
    #[arg(long, help_heading = STRATEGIES, verbatim_doc_comment)]
    stdio: bool,
    /// CPU time limit [default: 5 for `party`, 10 for a custom problem]
    ///
    /// The limit counts the CPU time of all the job's processes and threads. A job that exceeds
    /// it gets the verdict `timeout`. The default is `time-limit` in the config, or else 5
    /// seconds for `party` and 10 seconds for a custom problem.
    ///
    /// Example: --time-limit 2.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = LIMITS)]
    #[arg(verbatim_doc_comment)]
    time_limit: Option<u64>,
    /// Wall-clock time limit [default: 3 times the CPU limit, plus 1]
    ///
    /// A job that exceeds the limit gets the verdict `timeout`. The default is `wall-limit` in
    /// the config, or else 3 times the CPU time limit plus 1 second. For a custom problem,
    /// setting a wall-clock limit without a CPU time limit removes the CPU time limit.
    ///
    /// Example: --wall-limit 10
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = LIMITS)]
    #[arg(verbatim_doc_comment)]
    wall_limit: Option<u64>,
    /// Memory limit [default: 256 for `party`, 1024 for a custom problem]
    ///
    /// The limit counts the peak resident memory of all the job's processes together. A job that
    /// exceeds it gets the verdict `memory`. The default is `memory-limit` in the config, or else
    /// 256 MB for `party` and 1024 MB for a custom problem.
    #[arg(long, value_name = "MB", help_heading = LIMITS, verbatim_doc_comment)]
    #[arg(value_parser = integer::positive::<NonZeroU64>)]
    memory_limit: Option<NonZeroU64>,
    /// Limit on the size of the output [default: 256]
    ///
    /// A job with a larger output gets the verdict `invalid`. Other files that the job writes are
    /// not limited. The default is `output-limit` in the config, or else 256 MB.
    #[arg(long, value_name = "MB", help_heading = LIMITS, verbatim_doc_comment)]
    #[arg(value_parser = integer::positive::<NonZeroU64>)]
    output_limit: Option<NonZeroU64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = CLUSTER)]
pub(super) struct SlurmFlags {
    /// Run the jobs on a Slurm cluster, as a job array
    ///
    /// party-bench builds the programs here, submits the array, waits for it and merges the
    /// results. Each task of the array runs one shard (a part of the jobs). With this flag,
    /// --jobs sets how many CPUs each task gets and how many jobs it runs at once (1 by default).
    /// The current folder, your programs and party-bench must have the same paths on every node.
    /// Without this flag, the jobs run on this machine.
    #[arg(long, conflicts_with = "pin", verbatim_doc_comment)]
    slurm: bool,
    /// Number of tasks in the Slurm array [default: up to 32]
    ///
    /// The jobs are divided evenly among the tasks. By default, there is one task for every 8
    /// jobs, and at most 32 tasks. This flag needs --slurm.
    #[arg(long, value_name = "N", requires = "slurm", verbatim_doc_comment)]
    #[arg(value_parser = integer::positive::<NonZeroUsize>)]
    shards: Option<NonZeroUsize>,
    /// Maximum number of Slurm tasks that run at once
    ///
    /// By default, party-bench sets no maximum, and Slurm decides. This flag needs --slurm.
    #[arg(long, value_name = "N", requires = "slurm", value_parser = integer::positive::<NonZeroU32>)]
    #[arg(verbatim_doc_comment)]
    max_running: Option<NonZeroU32>,
    /// Slurm partition to submit to
    ///
    /// The name is passed to sbatch. By default, the cluster's default partition is used. This
    /// flag needs --slurm.
    #[arg(long, value_name = "NAME", requires = "slurm", verbatim_doc_comment)]
    partition: Option<String>,
    /// Time limit of each Slurm task, such as 30 (minutes) or 2:00:00
    ///
    /// The value is passed to sbatch, so it has sbatch's format. A task runs many jobs, and the
    /// limit is for all of them together. By default, the partition's default limit applies. This
    /// flag needs --slurm.
    ///
    /// Examples:
    ///   --slurm-time 30       30 minutes
    ///   --slurm-time 2:00:00  2 hours
    #[arg(long, value_name = "TIME", requires = "slurm", verbatim_doc_comment)]
    slurm_time: Option<String>,
    /// Pass more options to sbatch
    ///
    /// The text is split into words as a shell would split it. You may repeat the flag. By
    /// default, party-bench requests no particular amount of memory, so add --mem here if your
    /// cluster needs it. The options --array, --wait, --quiet, --test-only and --wrap are
    /// refused. This flag needs --slurm.
    ///
    /// Example: --sbatch='--account=lab --mem=2G'
    #[arg(long, value_name = "OPTIONS", requires = "slurm", allow_hyphen_values = true)]
    #[arg(verbatim_doc_comment)]
    sbatch: Vec<String>,
    /// With --resume, finish a Slurm run on this machine
    ///
    /// Without this flag, --resume submits the missing jobs of a Slurm run to Slurm again.
    #[arg(long, requires = "resume", conflicts_with = "slurm", verbatim_doc_comment)]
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

/// Checks the syntax but keeps the text, because a run stores a filter as the user typed it.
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
    /// Returns `None` without `--slurm`.
    pub(super) fn options(&self) -> Result<Option<SlurmOptions>> {
        let split = |text: &String| {
            shlex::split(text).with_context(|| format!("--sbatch has an unclosed quote: {text}"))
        };
        let options = SlurmOptions {
            shards: self.shards,
            max_running: self.max_running,
            cpus: None,
            partition: self.partition.clone(),
            time: self.slurm_time.clone(),
            extra: self.sbatch.iter().map(split).collect::<Result<Vec<_>>>()?.concat(),
        };
        options.check().map(|()| self.slurm.then_some(options))
    }

    pub(super) fn mode(&self) -> SlurmMode {
        if self.local { SlurmMode::Local } else { SlurmMode::Wait }
    }
}
