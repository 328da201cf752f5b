//! Doing a share of a run's work on this machine.

use anyhow::Result;

use super::bounds;
use super::frontend::Frontend;
use super::reuse::Reusable;
use crate::harness::job::{
    Conditions, Executor, Job, LoadedTest, Progress, Record, Workspace, remove_tree,
};
use crate::harness::judge::Problem;
use crate::harness::process::Workers;
use crate::harness::store::{BoundEffort, Manifest, Run, RunWriter, Store, Workload};
use crate::os::Runner;
use crate::os::interrupt::Cancellation;

/// A say in which jobs run, for whoever decides from their results. `()` has none.
pub(crate) trait Steering: Sync {
    /// They come with the longest first.
    fn order(&self, _jobs: &mut [Job]) {}

    /// Asked as its turn comes. A job that is refused stays missing.
    fn admits(&self, _job: Job) -> bool {
        true
    }

    fn observe(&self, _job: Job, _record: &Record) {}
}

impl Steering for () {}

/// What the work needs.
pub(super) struct Stage<'run> {
    pub(super) run: &'run Run,
    pub(super) writer: &'run RunWriter,
    pub(super) problem: &'run dyn Problem,
    pub(super) frontend: &'run dyn Frontend,
    pub(super) store: &'run Store,
    pub(super) workers: &'run Workers,
    pub(super) steering: &'run dyn Steering,
    pub(super) reusable: &'run Reusable,
}

/// What a thread keeps from job to job.
#[derive(Default)]
struct Worker<'run> {
    runner: Runner,
    /// The jobs of one test are neighbours in the queue.
    last_test: Option<(usize, LoadedTest<'run>)>,
}

impl Stage<'_> {
    /// Bounds come after the jobs, so that they disturb no measurement and delay no result.
    pub(super) fn execute(&self, share: &Workload, effort: Option<BoundEffort>) -> Result<()> {
        let cancellation = &Cancellation::default();
        let work = || {
            if !share.jobs.is_empty() {
                remove_tree(&self.writer.work_folder());
                let result = self.run_jobs(&share.jobs, cancellation);
                remove_tree(&self.writer.work_folder());
                result?;
            }
            let Some((bounder, effort)) = self.problem.bounder().zip(effort) else { return Ok(()) };
            let prover =
                bounds::Prover { run: self.run, store: self.store, bounder, effort, cancellation };
            prover.add(&share.bounds, self.writer, self.workers)
        };
        self.writer.while_syncing(|| cancellation.request(), work)
    }

    /// Runs `jobs` in the given order, and journals each as it ends.
    fn run_jobs(&self, jobs: &[Job], cancellation: &Cancellation) -> Result<()> {
        let Self { run, writer, problem, frontend, workers, steering, reusable, .. } = *self;
        let Manifest { rules, limits, solvers, .. } = run.manifest();
        let workspace = Workspace::at(std::path::absolute(writer.work_folder())?);
        let conditions = Conditions { rules, limits: *limits, workspace, cancellation };
        let executor = Executor::new(conditions, solvers, &run.programs_folder())?;
        let progress = display(frontend, run, jobs.len());
        workers.drain(jobs, workers.count(), cancellation, |worker: &mut Worker<'_>, &job| {
            if !steering.admits(job) {
                return Ok(());
            }
            let record = match reusable.take(run, job)? {
                None => worker.run(job, run, problem, &executor)?,
                reused => reused,
            };
            let Some(record) = record else { return Ok(()) };
            writer.add_record(&record)?;
            progress.add(job, &record);
            steering.observe(job, &record);
            Ok(())
        })
    }
}

impl<'run> Worker<'run> {
    /// Does `job` and stores its files. Gives nothing once the work is cancelled.
    fn run(
        &mut self,
        job: Job,
        run: &'run Run,
        problem: &'run dyn Problem,
        executor: &Executor<'_>,
    ) -> Result<Option<Record>> {
        let test = &run.manifest().tests[job.test];
        let result = if let Some(why) = &test.unreadable {
            executor.bad_input(job, &test.name, why)
        } else {
            let kept = self.last_test.take().filter(|&(test, _)| test == job.test);
            let loaded = kept.map_or_else(|| load(run, job.test, problem), |(_, kept)| Ok(kept))?;
            let (_, loaded) = self.last_test.insert((job.test, loaded));
            let Some(result) = executor.run(&mut self.runner, job, loaded)? else {
                return Ok(None);
            };
            result
        };
        run.store_files(job, &result)?;
        Ok(Some(result.record))
    }
}

/// For `to_come` more jobs of `run`. A search has a display of its own, in which failures are no news.
pub(super) fn display(frontend: &dyn Frontend, run: &Run, to_come: usize) -> Box<dyn Progress> {
    if run.manifest().is_searching() { Box::new(()) } else { frontend.progress(run, to_come) }
}

/// The readable test of `run` with this index.
pub(super) fn load<'run>(
    run: &'run Run,
    test: usize,
    problem: &'run dyn Problem,
) -> Result<LoadedTest<'run>> {
    let input = run.read_input(test)?;
    Ok(LoadedTest { name: &run.manifest().tests[test].name, judge: problem.judge(&input)?, input })
}
