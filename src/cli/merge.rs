//! `party-bench merge`: joins shards into one run.

use harness::run::{finish, merge};
use harness::store::Workload;

use super::{Context, Status, results};
use crate::cli::console::say;

/// Join the shards of a run into one run
///
/// A shard is a part of a run's jobs, made with `run --shard I/N`. This command stores the results
/// of all the shards as a new run, prints its summary and writes party.log. The shards must have
/// the same tests, strategies, programs and limits. You may delete them afterwards.
///
/// The exit status is 1 if a job failed, a job is missing, or a score exceeds its bound.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench merge part1 part2 part3 --name whole
  party-bench merge runs/part1 from-laptop/part2")]
pub(super) struct MergeArgs {
    /// Shards to join, by name or folder
    ///
    /// For a shard from another machine, copy its folder runs/NAME/ to this machine and give the
    /// path of the copy.
    #[arg(value_name = "RUN", required = true, verbatim_doc_comment)]
    shards: Vec<String>,
    /// Name of the merged run [default: the date and time]
    ///
    /// The run is stored in runs/NAME/. An existing run is never overwritten. The default name is
    /// the date and time in UTC.
    #[arg(long, verbatim_doc_comment)]
    name: Option<String>,
    /// Merge even if some shards are missing or unfinished
    ///
    /// You can then run the missing jobs with `party-bench run --resume`. Without this flag, a
    /// missing or unfinished shard is an error.
    #[arg(long, verbatim_doc_comment)]
    partial: bool,
    /// Print one line of JSON for each job instead of the summary
    ///
    /// The lines are the same as for `run --json`. Without this flag, the summary is printed as
    /// text.
    #[arg(long, verbatim_doc_comment)]
    json: bool,
}

pub(super) fn run(args: MergeArgs, context: &Context<'_>) -> anyhow::Result<Status> {
    os::catch_interruptions()?;
    results::check_log()?;
    let store = &context.store;
    let shards =
        args.shards.iter().map(|shard| store.open(shard)).collect::<Result<Vec<_>, _>>()?;
    let run = merge(store, &shards, args.name.as_deref(), args.partial)?;
    finish(&run, context);
    let status = results::publish(&run, None, args.json, store)?;
    let missing = Workload::missing(&run, None);
    if missing.is_empty() {
        return Ok(status);
    }
    say(&format!(
        "the run is unfinished, with {missing} missing; to continue, run: party-bench run --resume"
    ));
    Ok(Status::Failure)
}
