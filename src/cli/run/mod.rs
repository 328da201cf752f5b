//! `party-bench run`: runs strategies on tests, and shows the results.

mod args;
mod choice;
mod watch;

use anyhow::{Error, Result, anyhow};
pub(super) use args::RunArgs;
pub(super) use choice::plan;
use harness::run::{self, Conclusion, Invocation, NothingFailed, Request, RunStatus};
use harness::store::Run;
use os::interrupt;
use util::escape;

use super::{Context, Status, output, results};
use crate::cli::console::{self, say};

pub(super) fn run(args: RunArgs, context: &Context<'_>) -> Result<Status> {
    let (request, invocation, json) = (args.request()?, args.invocation(), args.common.json);
    let result = if args.watch {
        watch::watch(request, invocation, json, context)
    } else {
        run_and_show(request, invocation, json, context).map(|(status, _)| status)
    };
    result.or_else(|error| {
        say(&error.downcast::<NothingFailed>()?.to_string());
        Ok(Status::Success)
    })
}

/// Also returns the run, unless it was interrupted before its jobs began.
pub(super) fn run_and_show(
    request: Request,
    invocation: Invocation<'_>,
    json: bool,
    context: &Context<'_>,
) -> Result<(Status, Option<Run>)> {
    os::catch_interruptions()?;
    results::check_log()?;
    let plan = plan(context, request, invocation)?;
    let baseline = plan.request.baseline.clone();
    show(run::run(plan, &tune::execute)?, baseline, json, context)
}

fn show(
    Conclusion { locked, run, ending }: Conclusion,
    baseline: Option<String>,
    json: bool,
    context: &Context<'_>,
) -> Result<(Status, Option<Run>)> {
    let command_line =
        |flag| format!("party-bench run {flag} {}", escape::option("name", &locked.name()));
    let resume = format!("to continue, run: {}", command_line("--resume"));
    let with_advice = |error: Error| anyhow!("{error:#}\nThe finished jobs are saved; {resume}");
    let status = match ending {
        RunStatus::Detached { script } => {
            script.map_or(Ok(()), output::print)?;
            say(&format!("to get the results, run: {}", command_line("--collect")));
            Status::Success
        }
        RunStatus::Ended { missing } => {
            let published = run
                .as_ref()
                .map(|run| results::publish(run, baseline.as_deref(), json, &context.store));
            let status = published.transpose().map_err(with_advice)?;
            if !missing.is_empty() {
                say(&format!("the run is unfinished, with {missing} missing; {resume}"));
            }
            status.filter(|_| missing.is_empty()).unwrap_or(Status::Failure)
        }
        RunStatus::Stopped(error) => {
            // An error before the first result, such as a missing `sbatch`, leaves the old log.
            let published = run
                .iter()
                .filter(|run| run.records().len() > 0 || interrupt::check().is_err())
                .try_for_each(|run| results::publish_unfinished(run, json, &context.store));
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
