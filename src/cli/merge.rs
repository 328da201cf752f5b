//! `party-bench merge`: shards into one run.

use harness::run::{finish, merge};
use harness::store::Workload;

use super::{Context, Status, results};
use crate::cli::console::say;

/// Join the shards of a run, and write party.log
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench merge part1 part2 part3 --name whole
  party-bench merge runs/part1 from-laptop/part2")]
pub(super) struct MergeArgs {
    /// Runs made with --shard, by name or by folder
    #[arg(value_name = "RUN", required = true)]
    shards: Vec<String>,
    /// The merged run's name in runs/ [default: the date and time]
    #[arg(long)]
    name: Option<String>,
    /// Merge even if shards are missing or unfinished; `run --resume` then does the rest
    #[arg(long)]
    partial: bool,
    /// Print a JSON object for each job instead of the comparison
    #[arg(long)]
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
    let status = results::publish(&run, args.json)?;
    let missing = Workload::missing(&run, None);
    if missing.is_empty() {
        return Ok(status);
    }
    say(&format!(
        "the run is unfinished, with {missing} missing; `party-bench run --resume` does the rest"
    ));
    Ok(Status::Failure)
}
