//! A whole run. [`run`] reads from top to bottom: plan, execute, finish.

mod active;
mod bounds;
mod build;
mod choice;
mod commit;
mod execute;
mod frontend;
mod invocation;
mod lineup;
mod merge;
mod plan;
mod recheck;
mod request;
mod reuse;
mod snapshot;
mod task;
mod watch;

pub(crate) use active::{ActiveRun, Ending};
use anyhow::{Error, Result};
pub(crate) use choice::{NothingFailed, TestChoice};
pub(crate) use execute::Steering;
pub(crate) use frontend::Frontend;
pub(crate) use invocation::{Invocation, SlurmMode};
pub(crate) use merge::merge;
use plan::RunPlan;
pub(crate) use recheck::{Recheck, declared_today};
pub(crate) use request::{Request, TuningRequest};
pub(crate) use task::run_task;
pub(crate) use watch::Watch;

use crate::harness::job::remove_tree;
use crate::harness::judge::Problem;
use crate::harness::store::{LockedRun, Run, Store, StoreError, unfinished_jobs};
use crate::os::interrupt;

/// A run that this process is done with, and still holds.
pub(crate) struct Conclusion {
    pub(crate) locked: LockedRun,
    /// Absent if it stopped before it had a manifest.
    pub(crate) run: Option<Run>,
    pub(crate) ending: Ending,
}

/// Makes or resumes a run. An error leaves no new run behind.
///
/// `execute` calls [`ActiveRun::attend`]: once for a plain run, and for each round of a tuning.
pub(crate) fn run(
    store: &Store,
    request: Request,
    invocation: Invocation<'_>,
    frontend: &dyn Frontend,
    execute: impl FnOnce(&ActiveRun<'_>, Run) -> Result<Ending>,
) -> Result<Conclusion> {
    // Plan: settle what is asked, take hold of a folder, build the programs and load the tests.
    let (locked, plan) = RunPlan::new(store, request, invocation, frontend)?;
    let prepared = match plan.prepare(&locked, store) {
        Err(error) if interrupt::check().is_ok() && !is_write_failure(&error) => {
            if !invocation.is_resumed {
                locked.abandon();
            }
            return Err(error);
        }
        prepared => prepared,
    };

    // Execute: do whatever the run lacks, here or on a cluster.
    let active = ActiveRun { locked: &locked, plan: &plan, store };
    let ending = prepared.and_then(|run| execute(&active, run)).unwrap_or_else(Ending::Stopped);

    // Finish: read the results back, and keep the best of them.
    let run = locked.has_manifest().then(|| Run::open(locked.folder())).transpose()?;
    if let (Some(run), Ending::Ended { .. }) = (&run, &ending) {
        finish(run, store, &*plan.problem);
    }
    Ok(Conclusion { locked, run, ending })
}

/// Offers the scores of `run` as bests, and frees what only its jobs needed.
pub(crate) fn finish(run: &Run, store: &Store, problem: &dyn Problem) {
    active::keep_bests(run, store, problem);
    if unfinished_jobs(run) == 0 {
        remove_tree(&run.programs_folder());
    }
}

/// A full disk, as a rule. The run is worth keeping, unlike one whose program does not build.
fn is_write_failure(error: &Error) -> bool {
    matches!(error.downcast_ref(), Some(StoreError::Write { .. }))
}
