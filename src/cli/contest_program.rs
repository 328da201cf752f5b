//! `party`: the contest program.

use strategies::Registry;

use super::Status;
use super::solve::{BEST_STRATEGY, SolveFlags};

/// Solves the contest problem `party`: reads a test and writes its schedule
#[derive(clap::Parser)]
#[command(
    name = "party",
    version,
    after_help = "Examples:\n  party\n  party party.07.in party.07.out"
)]
pub(super) struct PartyArgs {
    #[command(flatten)]
    flags: SolveFlags,
}

pub(super) fn run(args: PartyArgs) -> anyhow::Result<Status> {
    args.flags.solve(BEST_STRATEGY, &Registry::builtin())
}
