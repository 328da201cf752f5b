//! `party-bench run`: the main job.

mod args;

use anyhow::{Error, Result, anyhow};
pub(super) use args::RunArgs;

use super::{Context, Status, output, results};
use crate::console::{self, say};
use crate::harness::run::{self, ActiveRun, Conclusion, Ending, Invocation, Request};
use crate::harness::store::Run;
use crate::os::{self, interrupt};
use crate::{escape, tune};

pub(super) fn run(args: RunArgs, context: &Context<'_>) -> Result<Status> {
    Ok(run_and_show(args.request()?, args.invocation(), args.common.json, context)?.0)
}

/// Also gives the run, unless it was interrupted before it began.
pub(super) fn run_and_show(
    request: Request,
    invocation: Invocation<'_>,
    json: bool,
    context: &Context<'_>,
) -> Result<(Status, Option<Run>)> {
    os::catch_interruptions()?;
    results::check_log()?;
    let mut baseline = None;
    let execute = |active: &ActiveRun<'_>, run: Run| {
        baseline.clone_from(&active.request().baseline);
        if run.manifest().race.is_some() {
            tune::race(active, run)
        } else {
            active.attend(run, &())
        }
    };
    let Conclusion { locked, run, ending } =
        run::run(&context.store, request, invocation, &|rules| context.problem(rules), execute)?;

    let command_line =
        |flag| format!("party-bench run {flag} {}", escape::option("name", &locked.name()));
    let resume = format!("to go on: {}", command_line("--resume"));
    let with_advice = |error: Error| anyhow!("{error:#}\nNothing that finished is lost; {resume}");
    let status = match ending {
        Ending::LeftToCluster { script } => {
            script.map_or(Ok(()), output::print)?;
            say(&format!("to get the results: {}", command_line("--collect")));
            Status::Success
        }
        Ending::Ended { missing } => {
            let published = run.as_ref().map(|run| {
                let status = results::publish(run, json)?;
                baseline.map_or(Ok(()), |name| {
                    results::show_against(run, &name, json, &context.store)
                })?;
                Ok(status)
            });
            let status = published.transpose().map_err(with_advice)?;
            if !missing.is_empty() {
                say(&format!("the run is unfinished, with {missing} missing; {resume}"));
            }
            status.filter(|_| missing.is_empty()).unwrap_or(Status::Failure)
        }
        Ending::Stopped(error) => {
            // An error before the first result, such as a missing `sbatch`, keeps the last log.
            let published = run
                .iter()
                .filter(|run| run.records().len() > 0 || interrupt::check().is_err())
                .try_for_each(|run| results::publish_unfinished(run, json));
            if interrupt::check().is_ok() {
                return Err(with_advice(error));
            }
            published.unwrap_or_else(console::warn);
            say(&format!("interrupted; {resume}"));
            Status::Interrupted
        }
    };
    Ok((status, run))
}
