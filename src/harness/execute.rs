//! Doing a share of a run's work on this machine.

use std::time::Duration;

use anyhow::Result;

use super::entrants::fingerprint;
use super::progress::say;
use super::share::Share;
use super::store::{Launch, Ledger, Run};
use super::workers::Workers;
use super::{bounds, job};

/// Bounds come after the jobs, so that they disturb no measurement and delay no result.
pub(crate) fn execute(
    run: &Run,
    ledger: &Ledger,
    share: &Share,
    bound_budget: Option<Duration>,
    workers: &Workers,
) -> Result<()> {
    if !share.jobs.is_empty() {
        job::run_all(run, ledger, &share.jobs, workers)?;
        let programs =
            run.manifest().strategies.iter().filter(|one| matches!(one.launch, Launch::Program(_)));
        if let Some(change) = fingerprint::find_change(programs) {
            say(&format!("warning: {change}, so the jobs may not all have met the same version"));
        }
    }
    bound_budget.map_or(Ok(()), |budget| bounds::add(run, ledger, &share.bounds, budget, workers))
}
