//! A run from start to end. [`run`] reads from top to bottom: prepare, execute, finish.

mod build;
mod build_stamp;
mod choice;
mod import;
mod inputs;
mod merge;
mod old_version;
mod own_build;
mod picture;
mod plan;
mod prepare;
mod recheck;
mod request;
mod self_writes;
mod snapshot;
mod watch;

use anyhow::{Error, Result};
pub use choice::{NothingFailed, TestChoice};
pub use import::{Import, ImportReport};
pub use merge::merge;
use os::interrupt;
pub use own_build::OwnBuild;
pub use picture::{Picture, Visualizer};
pub use plan::{MAX_JOBS, RunPlan};
pub use recheck::{Recheck, rules_in_config};
pub use request::{Invocation, Request, TuningRequest};
pub use watch::Watch;

use self::inputs::InputCopies;
use crate::executor::slurm::{Batch, SlurmCollector, SlurmMode};
use crate::executor::{Executor, Outcome, Reusable, Scheduler, WorkOrder, WorkQueue};
use crate::job::remove_tree;
use crate::store::{
    Copier, LockedRun, Run, RunKind, RunWriter, StoreError, Workload, unfinished_jobs,
};
use crate::{Context, Event, Progress, Stage};

/// A run that this process has locked and prepared.
pub struct ActiveRun<'run> {
    pub plan: &'run RunPlan<'run>,
    pub writer: &'run RunWriter,
    inputs: InputCopies<'run>,
}

/// How the work on a run ended.
pub enum RunStatus {
    /// No job is running. Lost Slurm tasks and judge errors can leave some work `missing`.
    Ended { missing: Workload },
    /// The jobs continue without this process. If there is a `script`, the user must still submit it.
    Detached { script: Option<String> },
    /// An interruption or an error stopped the work. The finished jobs are kept.
    Stopped(Error),
}

/// A run that this process has stopped working on, and still has locked.
pub struct Conclusion {
    pub locked: LockedRun,
    /// `None` if the run stopped before it had a manifest.
    pub run: Option<Run>,
    pub ending: RunStatus,
}

/// Makes or resumes the run that `plan` describes. An error leaves no new run behind.
///
/// `execute` calls [`ActiveRun::run_missing`]: once for a grid or a race, and for each round of a
/// tuning.
pub fn run(
    mut plan: RunPlan<'_>,
    execute: &dyn Fn(&ActiveRun<'_>, Run) -> Result<RunStatus>,
) -> Result<Conclusion> {
    // Prepare: lock a folder, build the programs and load the tests.
    let locked = plan.take_folder()?;
    let copier = Copier::new(&locked, &plan.context.store);
    let prepared = match prepare::prepare(&plan, &locked, &copier) {
        Err(error) if interrupt::check().is_ok() && !is_write_failure(&error) => {
            if !plan.invocation.is_resumed {
                locked.abandon();
            }
            return Err(error);
        }
        prepared => prepared,
    };

    // Execute: collect the jobs that an earlier process left on a cluster, and run the rest.
    let inputs = InputCopies::new(&plan.cases, &copier);
    let active = ActiveRun { plan: &plan, writer: &locked.writer, inputs };
    let ending = prepared.and_then(|mut run| match active.collect(&mut run)? {
        RunStatus::Ended { .. } if plan.invocation.slurm_mode != SlurmMode::Collect => {
            execute(&active, run)
        }
        ending => Ok(ending),
    });
    let ending = ending.unwrap_or_else(RunStatus::Stopped);

    // Finish: read the results back, and update the best scores.
    let run = locked.has_manifest().then(|| Run::open(locked.folder())).transpose()?;
    if let (Some(run), RunStatus::Ended { .. }) = (&run, &ending) {
        finish(run, plan.context);
    }
    Ok(Conclusion { locked, run, ending })
}

/// Updates the best scores from `run`. If the run is finished, removes its copies of the programs.
pub fn finish(run: &Run, context: &Context<'_>) {
    context.try_keep_bests(run);
    if unfinished_jobs(run) == 0 && !run.manifest().kind.is_searching() {
        remove_tree(&run.programs_folder());
    }
}

impl ActiveRun<'_> {
    /// Gives the work that `run` lacks to the plan's executor. Even on an error, `run` then has every
    /// record that came back.
    pub fn run_missing(&self, run: &mut Run, scheduler: &dyn Scheduler) -> Result<RunStatus> {
        let RunPlan { context, request, invocation, executor, .. } = self.plan;
        let mut missing = Workload::missing(run, self.plan.bound_effort());
        if missing.is_empty() {
            return Ok(RunStatus::Ended { missing });
        }
        let reusable = request.reuse.then(|| Reusable::find(run, &missing.jobs, &context.store));
        let reusable = reusable.transpose()?;
        if !matches!(run.manifest().kind, RunKind::Tuning(_)) {
            let done = || run.records().filter(|(_, record)| record.is_final()).count();
            let (done, reused) =
                (invocation.is_resumed.then(done), reusable.as_ref().map(Reusable::len));
            context.events.emit(Event::WorkPlanned { run, missing: &missing, done, reused });
        }
        missing.bounds.iter().try_for_each(|&test| self.inputs.ensure(run, test))?;
        scheduler.order(&mut missing.jobs);
        self.execute(&**executor, run, missing, (scheduler, reusable.unwrap_or_default()))
    }

    /// Waits for the Slurm tasks of `run`, whichever executor will run the remaining jobs.
    fn collect(&self, run: &mut Run) -> Result<RunStatus> {
        if Batch::all(run.folder())?.is_empty() {
            return Ok(RunStatus::Ended {
                missing: Workload::missing(run, self.plan.bound_effort()),
            });
        }
        let (mode, will_submit) =
            (self.plan.invocation.slurm_mode, self.plan.request.slurm.is_some());
        let missing = Workload::missing(run, None);
        self.execute(
            &SlurmCollector { mode, will_submit },
            run,
            missing,
            (&(), Reusable::default()),
        )
    }

    fn execute(
        &self,
        executor: &dyn Executor,
        run: &mut Run,
        work: Workload,
        (scheduler, reusable): (&dyn Scheduler, Reusable),
    ) -> Result<RunStatus> {
        let (RunPlan { context, problem, .. }, effort) = (self.plan, self.plan.bound_effort());
        // A search is one stage for all its rounds.
        let stage = Stage::Jobs { run, remaining_jobs: work.jobs.len() };
        let is_stage = !run.manifest().kind.is_searching();
        let _progress = is_stage.then(|| Progress::start(context.events, stage));
        let inputs = &self.inputs;
        let copy_test = &|test| inputs.ensure(run, test);
        let order = WorkOrder { work, effort, scheduler, reusable, copy_test };
        let queue = WorkQueue::new(context, &**problem, run, self.writer, order);
        let outcome = executor.execute(&queue);
        let results = std::mem::take(&mut *queue.results());
        results.add_to(run);
        Ok(match outcome? {
            Outcome::Finished => RunStatus::Ended { missing: Workload::missing(run, effort) },
            Outcome::Detached { script } => RunStatus::Detached { script },
        })
    }
}

/// Usually a full disk. Such a run is kept for a resume, unlike a run whose program does not build.
fn is_write_failure(error: &Error) -> bool {
    matches!(error.downcast_ref(), Some(StoreError::Write { .. }))
}
