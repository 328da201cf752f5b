//! Doing a share of a run's work on this machine.

use anyhow::Result;

use super::bounds;
use crate::harness::job::{Conditions, Executor, Job, LoadedTest, Record, remove_tree};
use crate::harness::judge::Problem;
use crate::harness::process::Workers;
use crate::harness::store::{BoundEffort, Run, RunWriter, Store, Workload};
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
    pub(super) store: &'run Store,
    pub(super) workers: &'run Workers,
    pub(super) steering: &'run dyn Steering,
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
        let Self { run, writer, problem, workers, steering, .. } = *self;
        let manifest = run.manifest();
        let work = std::path::absolute(writer.work_folder())?;
        let conditions =
            Conditions { rules: &manifest.rules, limits: manifest.limits, work, cancellation };
        let executor = Executor::new(conditions, &manifest.solvers, &run.programs_folder())?;
        let progress = run.progress(jobs.len());
        workers.drain(jobs, workers.count(), cancellation, |worker: &mut Worker<'_>, &job| {
            if !steering.admits(job) {
                return Ok(());
            }
            let test = &manifest.tests[job.test];
            let (record, output) = if let Some(why) = &test.unreadable {
                (executor.bad_input(job, &test.name, why), None)
            } else {
                let kept = worker.last_test.take().filter(|&(test, _)| test == job.test);
                let loaded =
                    kept.map_or_else(|| load(run, job.test, problem), |(_, kept)| Ok(kept))?;
                let (_, loaded) = worker.last_test.insert((job.test, loaded));
                let Some(result) = executor.run(&mut worker.runner, job, loaded)? else {
                    return Ok(());
                };
                result
            };
            run.store_output(job, output.as_ref())?;
            writer.add_record(&record)?;
            progress.add(job, &record);
            steering.observe(job, &record);
            Ok(())
        })
    }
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
