//! Chooses a run's next jobs from its results so far: for a tuning, and for a race against a baseline.
//!
//! This crate is internal to party-bench, and its API can change in any release.

mod budget;
mod features;
mod finalists;
mod findings;
mod formulas;
mod history;
mod optimizer;
mod pipeline;
mod race;
mod rounds;
mod search;
mod space;
#[cfg(test)]
mod tests;
mod tuner;

use anyhow::Result;
use harness::run::{ActiveRun, RunStatus};
use harness::store::{Run, RunKind};

/// Runs the jobs that `run` needs, as its kind decides. This is the `execute` of [`harness::run::run`].
pub fn execute(active: &ActiveRun<'_>, mut run: Run) -> Result<RunStatus> {
    match run.manifest().kind.clone() {
        RunKind::Grid => active.run_missing(&mut run, &()),
        RunKind::Race(race) => race::race(active, run, race),
        RunKind::Tuning(tuning) => tuner::tune(active, run, tuning),
    }
}
