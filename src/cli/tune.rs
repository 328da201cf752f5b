//! `party-bench tune`: searches for the best values of a strategy's parameters.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow};
use harness::judge::ParameterRange;
use harness::run::{self, Conclusion, Invocation, Request, RunStatus, TuningRequest};
use harness::solvers::{SolverChoices, TunedParameters};
use os::interrupt;
use report::{Language, TuningResult};
use util::{escape, integer};

use super::run::plan;
use super::run_flags::{Common, STRATEGIES, SlurmFlags, TestFlags};
use super::{Context, Status, output, results};
use crate::cli::console::say;

/// Search for the parameter values that give a strategy the best results
///
/// A setting is one value for each parameter that is being tuned. This command tries many settings
/// on the tests, in rounds, and recommends one of them: the winner. If every tuned parameter has a
/// current value, the last round compares the winner with the current values. Unless the winner
/// beats them, the command tells you to keep them. `party-bench report` then shows the effect of
/// each parameter.
///
/// You can stop a tuning with Ctrl-C and continue it with --resume. The exit status is 1 if every
/// job failed or the last round is unfinished.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench tune --strategy mine --param width=1..64 --param mode=a,b,c --budget 2000
  party-bench tune --strategy mine --param start=0.01..10000.0:log --seed 1
  party-bench tune --strategy mine --param start=0.01..10000.0:log --by N,M
  party-bench tune --suite prelim12 --strategy beam --param width --time-budget 10m
  party-bench tune --resume --budget 4000")]
#[command(mut_arg("json", |json| json
    .help("Print one JSON object instead of the summary")
    .long_help("\
Print one JSON object instead of the summary

The object has the recommended values, the winner's gain over the current values, and the
importance of each parameter. Without this flag, the summary is printed as text.")))]
pub(super) struct TuneArgs {
    /// Tune this parameter within this range, such as width=1..64
    ///
    /// Repeat the flag for each parameter. A program gets the value in the placeholder {NAME} of
    /// its command. If the command has no such placeholder, the program gets the environment
    /// variable NAME. By default, the tuning uses all the ranges that the built-in strategy
    /// declares, or that `ranges` in the config lists for the program.
    ///
    /// Examples:
    ///   --param width=1..64           Integers, with both ends included.
    ///   --param rate=0.0..1.0         Real numbers.
    ///   --param heat=0.01..100.0:log  A logarithmic scale. Integer ranges take :log too.
    ///   --param mode=a,b,c            One value from a list.
    ///   --param width                 The range that the strategy or the config declares.
    ///   --param 'history=1..5000 if method=late,tabu'
    ///                                 Only while `method` has one of these values. Otherwise
    ///                                 the parameter keeps its current value.
    #[arg(long = "param", value_name = "NAME=RANGE", value_parser = parameter)]
    #[arg(verbatim_doc_comment)]
    parameters: Vec<(String, Option<ParameterRange>)>,
    /// Never try a setting that meets this condition, such as 'end > start'
    ///
    /// Repeat the flag for each condition. A condition compares parameters and numbers with one of
    /// <, <=, >, >=, = and !=. It may use arithmetic, `and` and `or`. The conditions in the
    /// program's `forbid` in the config apply too.
    ///
    /// Examples: --forbid 'end > start', --forbid 'method=late and restarts > 4'
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true, verbatim_doc_comment)]
    forbid: Vec<String>,
    /// Let the values depend on these attributes of the test, such as N,M
    ///
    /// A number becomes a short formula, and a choice gets one or two thresholds. A parameter
    /// stays a constant if no attribute clearly helps. The result is printed for the config, and
    /// as functions for a submission. For a custom problem, `attributes` in the config names the
    /// attributes. By default, every test gets the same values.
    ///
    /// Example: --param start=0.01..1000.0:log --by N,M
    #[arg(long, value_name = "ATTRIBUTES", value_delimiter = ',', verbatim_doc_comment)]
    by: Vec<String>,
    /// Print the functions of --by in cpp, rust, python or java
    ///
    /// The default is the program's language, or C++ if that is unknown. To print a finished
    /// tuning in another language, add --resume. That runs no job.
    ///
    /// Example: --resume --language java
    #[arg(long, value_name = "LANGUAGE", ignore_case = true, hide_possible_values = true)]
    #[arg(verbatim_doc_comment)]
    language: Option<Language>,
    /// Total number of jobs that the tuning may run [default: 1000]
    ///
    /// The total includes the jobs from before a --resume. The default is 1000, but with
    /// --time-budget alone the number of jobs is not limited. If you give both flags, the tuning
    /// stops when the first budget runs out.
    #[arg(long, value_name = "JOBS", value_parser = integer::positive::<NonZeroUsize>)]
    #[arg(verbatim_doc_comment)]
    budget: Option<NonZeroUsize>,
    /// Stop the tuning after about this long, such as 90s, 20m or 8h
    ///
    /// This is wall-clock time, and the unit is required. After --resume, the time counts from
    /// zero again. By default, only --budget limits the tuning.
    ///
    /// Examples: --time-budget 90s, --time-budget 20m, --time-budget 8h
    #[arg(long, alias = "time", value_name = "TIME", value_parser = duration, verbatim_doc_comment)]
    time_budget: Option<Duration>,
    /// Random seed for the search [default: random]
    ///
    /// An uninterrupted tuning tries the same settings again if it has --jobs 1, the same seed
    /// and --budget, and the solver gets the same scores. By default, the seed is random.
    #[arg(long, value_name = "S", value_parser = integer::any::<u64>, verbatim_doc_comment)]
    seed: Option<u64>,
    /// Continue the latest tuning, or the tuning that --name gives
    ///
    /// The tuning keeps its earlier results and options. You may give a larger --budget or
    /// different ranges. To change a range, give --param again for every tuned parameter. Without
    /// this flag, a new tuning starts.
    #[arg(long, verbatim_doc_comment)]
    resume: bool,
    #[command(flatten)]
    tests: TestFlags,
    #[command(flatten)]
    common: Common,
    /// Tune this built-in strategy, or this program of the config
    ///
    /// SPEC is a name, optionally followed by a colon and parameter values. If the config has
    /// exactly one program, that program is the default.
    ///
    /// Examples: --strategy mine, --strategy beam:effort=2
    #[arg(short, long, value_name = "SPEC", help_heading = STRATEGIES, verbatim_doc_comment)]
    strategy: Option<String>,
    /// Tune your own program, and list its results under NAME
    ///
    /// COMMAND is split into words as a shell would split it, but no shell runs it. Write a
    /// {placeholder} where the value of a parameter belongs. Without this flag, the tuning uses
    /// --strategy, or else the only program of the config.
    ///
    /// Example: --program 'mine=./solver {width}' --param width=1..64
    #[arg(short, long, value_name = "NAME=COMMAND", help_heading = STRATEGIES)]
    #[arg(conflicts_with = "strategy", verbatim_doc_comment)]
    program: Option<String>,
    #[command(flatten)]
    slurm: SlurmFlags,
}

pub(super) fn run(args: TuneArgs, context: &Context<'_>) -> Result<Status> {
    let TuneArgs {
        parameters,
        forbid,
        by,
        language,
        budget,
        time_budget,
        seed,
        resume,
        tests,
        common,
        strategy,
        program,
        slurm,
    } = args;
    let shared = common.request();
    let request = Request {
        source: tests.source(),
        choice: tests.choice(),
        solvers: SolverChoices {
            strategies: Vec::from_iter(strategy),
            programs: Vec::from_iter(program),
            ..shared.solvers
        },
        slurm: slurm.options()?,
        seed,
        tuning: Some(TuningRequest {
            parameters: TunedParameters { ranges: parameters, forbidden: forbid, by },
            budget,
            time: time_budget,
        }),
        ..shared
    };
    let invocation =
        Invocation { is_resumed: resume, slurm_mode: slurm.mode(), ..common.invocation() };
    os::catch_interruptions()?;
    results::check_log()?;
    let Conclusion { locked, run, ending } =
        run::run(plan(context, request, invocation)?, &tune::execute)?;

    let resume = format!(
        "to continue, run: party-bench tune --resume {}",
        escape::option("name", &locked.name())
    );
    let result = run.as_ref().and_then(TuningResult::of);
    let stop = match ending {
        RunStatus::Stopped(error) if interrupt::check().is_ok() => {
            Some(anyhow!("{error:#}\nThe finished jobs are saved; {resume}"))
        }
        _ => None,
    };
    if let Some((run, result)) =
        run.as_ref().zip(result.as_ref()).filter(|(_, result)| stop.is_none() || result.jobs > 0)
    {
        let summary =
            report::tuning_summary(result).text() + &report::tuning_code(result, language);
        results::save_log(run, &summary)?;
        output::print(if common.json { report::pretty(result)? } else { summary })?;
    }
    if language.is_some() && result.as_ref().is_some_and(|result| result.solver.by.is_empty()) {
        say("--language has no effect, because only a tuning with --by prints functions");
    }
    stop.map_or(Ok(()), Err)?;
    if interrupt::check().is_err() {
        say(&format!("interrupted; {resume}"));
        return Ok(Status::Interrupted);
    }
    let result = result.context("the tuning ended without a result")?;
    if result.parameters.is_none() {
        let cause = result
            .failure_kinds
            .first()
            .map(|(_, record)| format!(": {}: {}", record.verdict, record.message));
        say(&format!(
            "the solver failed with every setting that was tried{}",
            escape::line(&cause.unwrap_or_default())
        ));
    } else if !result.finished {
        say(&format!("the last round of the tuning is unfinished; {resume}"));
    }
    Ok(if result.finished { Status::Success } else { Status::Failure })
}

fn parameter(text: &str) -> Result<(String, Option<ParameterRange>), String> {
    let (name, range) =
        text.split_once('=').map_or((text, None), |(name, range)| (name, Some(range)));
    Ok((name.trim().to_owned(), range.map(str::parse).transpose()?))
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let time = humantime::parse_duration(text).ok().filter(|time| !time.is_zero());
    time.ok_or("expected a time with its unit, such as 90s, 20m or 8h")
}
