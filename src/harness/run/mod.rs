//! A whole run. [`run`] reads from top to bottom: plan, execute, finish.

mod bounds;
mod build;
mod execute;
mod invocation;
mod merge;
mod plan;
mod recheck;
mod request;
mod task;

use anyhow::{Error, Result};
pub(crate) use invocation::{Invocation, SlurmMode};
pub(crate) use merge::merge;
pub(crate) use plan::ProblemFor;
use plan::RunPlan;
pub(crate) use recheck::{Recheck, declared_today};
pub(crate) use request::Request;
pub(crate) use task::run_task;

use crate::console::{self, say};
use crate::harness::job::remove_tree;
use crate::harness::judge::Problem;
use crate::harness::process::Workers;
use crate::harness::slurm::{Collector, Submission};
use crate::harness::store::{Bests, LockedRun, Run, Store, StoreError, Workload, unfinished_jobs};
use crate::os::interrupt;

/// A run that this process is done with, and still holds.
pub(crate) struct Conclusion {
    pub(crate) locked: LockedRun,
    /// Absent if it stopped before it had a manifest.
    pub(crate) run: Option<Run>,
    pub(crate) ending: Ending,
}

pub(crate) enum Ending {
    /// All that could be done is done. Lost tasks and a judge's errors leave work `missing`.
    Ended { missing: Workload },
    /// With the script, if it is for the user to submit.
    LeftToCluster { script: Option<String> },
    /// By an interruption or an error. Nothing that finished is lost.
    Stopped(Error),
}

/// Makes or resumes a run. An error leaves no new run behind.
pub(crate) fn run(
    store: &Store,
    request: Request,
    invocation: Invocation<'_>,
    problem_for: ProblemFor<'_, '_>,
) -> Result<Conclusion> {
    // Plan: settle what is asked, take hold of a folder, build the programs and load the tests.
    let (locked, plan) = RunPlan::new(store, request, invocation, problem_for)?;
    let workers = Workers::new(plan.jobs)?;
    let prepared = match plan.prepare(&locked, store, &workers) {
        Err(error) if interrupt::check().is_ok() && !is_write_failure(&error) => {
            if !invocation.is_resumed {
                locked.abandon();
            }
            return Err(error);
        }
        prepared => prepared,
    };

    // Execute: do whatever the run lacks, here or on a cluster.
    let ending = prepared.and_then(|run| attend(run, &locked, &plan, store, &workers));
    let ending = ending.unwrap_or_else(Ending::Stopped);

    // Finish: read the results back, and keep the best of them.
    let run = locked.has_manifest().then(|| Run::open(locked.folder())).transpose()?;
    if let (Some(run), Ending::Ended { .. }) = (&run, &ending) {
        finish(run, store, &*plan.problem);
    }
    Ok(Conclusion { locked, run, ending })
}

/// Waits for the arrays that `run` has, and then sees to what is still missing.
fn attend(
    run: Run,
    locked: &LockedRun,
    plan: &RunPlan<'_>,
    store: &Store,
    workers: &Workers,
) -> Result<Ending> {
    use SlurmMode::{Collect, Detach, Script};
    let (slurm_mode, effort, slurm) =
        (plan.slurm_mode, plan.bound_effort(), plan.request.slurm.as_ref());
    let method = plan.problem.bounder().map_or(0, |bounder| bounder.method);

    let mut collector = Collector::new(run, &locked.writer, method)?;
    collector.find_arrays(slurm.is_some() && slurm_mode != Script)?;
    if let Detach | Script = slurm_mode
        && let Some(queue) = collector.glance()?
    {
        say(&queue);
        return Ok(Ending::LeftToCluster { script: None });
    }
    collector.wait()?;
    let mut run = collector.into_run();

    let missing = Workload::missing(&run, effort);
    if missing.is_empty() || slurm_mode == Collect {
        return Ok(Ending::Ended { missing });
    }
    let done = run.records().filter(|(_, record)| record.is_final()).count();
    let done = if plan.is_resumed { format!(", {done} done before") } else { String::new() };
    say(&format!("run {}: {missing} to do{done}", run.name()));

    if let Some(options) = slurm {
        let submission = Submission::prepare(&run, missing, effort.map(|it| it.budget), options)?;
        if slurm_mode == Script {
            return Ok(Ending::LeftToCluster { script: Some(submission.script) });
        }
        submission.submit()?;
        let mut collector = Collector::new(run, &locked.writer, method)?;
        if slurm_mode == Detach
            && let Ok(queue) = collector.glance()
        {
            queue.iter().for_each(|queue| say(queue));
            return Ok(Ending::LeftToCluster { script: None });
        }
        collector.wait()?;
        run = collector.into_run();
    } else {
        let stage = execute::Stage {
            run: &run,
            writer: &locked.writer,
            problem: &*plan.problem,
            store,
            workers,
        };
        stage.execute(&missing, effort)?;
        run = Run::open(run.folder())?;
    }
    Ok(Ending::Ended { missing: Workload::missing(&run, effort) })
}

/// Offers the scores of `run` as bests, and frees what only its jobs needed. The run itself is safe
/// by now, so a failure here is only a warning.
pub(crate) fn finish(run: &Run, store: &Store, problem: &dyn Problem) {
    if let Err(error) = Bests::of(store, &run.manifest().rules).update(run, problem) {
        console::warn(format_args!("the best scores are not updated: {error}"));
    }
    if unfinished_jobs(run) == 0 {
        remove_tree(&run.programs_folder());
    }
}

/// A full disk, as a rule. The run is worth keeping, unlike one whose program does not build.
fn is_write_failure(error: &Error) -> bool {
    matches!(error.downcast_ref(), Some(StoreError::Write { .. }))
}
