//! `party`: the contest program.

use strategies::Registry;

use super::Status;
use super::solve::{BEST_STRATEGY, SolveFlags};

/// Solve one test of the contest problem `party`
///
/// This program reads a test, searches for a schedule with the strategy `beam`, and writes the
/// schedule. Without arguments, it reads party.in and writes party.out, as the contest requires. To
/// get the score, use `party-bench check`.
#[derive(clap::Parser)]
#[command(
    verbatim_doc_comment,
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
