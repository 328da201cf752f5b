//! `party-bench tune`: the best values for a solver's parameters.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow};
use harness::judge::ParameterRange;
use harness::run::{self, Conclusion, Ending, Invocation, Request, TuningRequest};
use harness::solvers::SolverChoices;
use os::interrupt;
use report::TuningResult;
use util::{escape, integer};

use super::run::plan;
use super::run_flags::{Common, SlurmFlags, TestFlags, WHO};
use super::{Context, Status, output, results};
use crate::cli::console::say;

/// Search for the best values of a strategy's parameters, and compare them with the current ones
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench tune --strategy mine --param start=0.01..10000.0:log --param width=1..64 --param mode=a,b,c --budget 2000 --seed 1
  party-bench tune --suite prelim12 --strategy beam --param width --time 10m
  party-bench tune --resume --budget 4000

The exit status is 1 if no job was ok.")]
#[command(mut_arg("json", |json| json.help("Print one JSON object instead of the summary")))]
pub(super) struct TuneArgs {
    /// Whole as in 1..64, real as in 0.0..1.0, either with :log, or a list a,b,c. It fills {NAME}
    /// in the command, or else is an environment variable [default: the declared ranges]
    #[arg(long = "param", value_name = "NAME=RANGE", value_parser = parameter)]
    parameters: Vec<(String, Option<ParameterRange>)>,
    /// Jobs in all, those before a --resume included [default: 1000, unless --time is given]
    #[arg(long, value_name = "JOBS", value_parser = integer::positive::<NonZeroUsize>)]
    budget: Option<NonZeroUsize>,
    /// Stop after about this long, such as 90s, 20m or 8h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time: Option<Duration>,
    /// With the same seed, jobs and scores, the search is the same [default: any]
    #[arg(long, value_name = "S", value_parser = integer::any::<u64>)]
    seed: Option<u64>,
    /// Go on with the latest tuning, or with the one given by --name
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    tests: TestFlags,
    #[command(flatten)]
    common: Common,
    /// A built-in strategy, or a program of the config [default: the config's only program]
    #[arg(short, long, value_name = "SPEC", help_heading = WHO)]
    strategy: Option<String>,
    /// A program of your own; no shell runs the command
    #[arg(short, long, value_name = "NAME=COMMAND", help_heading = WHO, conflicts_with = "strategy")]
    program: Option<String>,
    #[command(flatten)]
    slurm: SlurmFlags,
}

pub(super) fn run(args: TuneArgs, context: &Context<'_>) -> Result<Status> {
    let TuneArgs {
        parameters,
        budget,
        time,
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
        slurm: slurm.options(None)?,
        seed,
        tuning: Some(TuningRequest { parameters, budget, time }),
        ..shared
    };
    let invocation =
        Invocation { is_resumed: resume, slurm_mode: slurm.mode(), ..common.invocation() };
    os::catch_interruptions()?;
    results::check_log()?;
    let Conclusion { locked, run, ending } =
        run::run(plan(context, request, invocation)?, &tune::execute)?;

    let resume =
        format!("to go on: party-bench tune --resume {}", escape::option("name", &locked.name()));
    let result = run.as_ref().and_then(TuningResult::of);
    let stop = match ending {
        Ending::Stopped(error) if interrupt::check().is_ok() => {
            Some(anyhow!("{error:#}\nNothing that finished is lost; {resume}"))
        }
        _ => None,
    };
    if let Some((run, result)) =
        run.as_ref().zip(result.as_ref()).filter(|(_, result)| stop.is_none() || result.jobs > 0)
    {
        let summary = report::tuning_summary(result).text();
        results::save_log(run, &summary)?;
        output::print(if common.json { report::pretty(result)? } else { summary })?;
    }
    stop.map_or(Ok(()), Err)?;
    if interrupt::check().is_err() {
        say(&format!("interrupted; {resume}"));
        return Ok(Status::Interrupted);
    }
    let result = result.context("the tuning left no result")?;
    if result.parameters.is_none() {
        let why = result
            .failure_kinds
            .first()
            .map(|(_, record)| format!(": {}: {}", record.verdict, record.message));
        say(&format!("every setting failed{}", escape::line(&why.unwrap_or_default())));
    } else if !result.finished {
        say(&format!("the last round is unfinished; {resume}"));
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
