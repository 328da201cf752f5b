//! Running jobs on this machine.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use os::Runner;
use os::interrupt::Cancellation;

use super::{Executor, Outcome, WorkQueue, bounds};
use crate::job::{Conditions, Job, JobRunner, LoadedTest, Workers, Workspace, remove_tree};
use crate::judge::Problem;
use crate::store::{Manifest, Run, outputs};
use crate::suite::Test;

/// Runs each job as a child process, one for each thread of the pool.
pub(crate) struct LocalExecutor {
    workers: Arc<Workers>,
    /// How many calls of `execute` are using the run's work folder.
    users: Mutex<usize>,
}

/// What a thread keeps from job to job.
#[derive(Default)]
struct Worker<'run> {
    runner: Runner,
    /// Cached, because the jobs of one test are adjacent in the queue.
    last_test: Option<(usize, LoadedTest<'run>)>,
}

impl Executor for LocalExecutor {
    /// Bounds come after the jobs, so that they disturb no measurement and delay no result.
    fn execute(&self, queue: &WorkQueue<'_>) -> Result<Outcome> {
        let cancellation = &Cancellation::default();
        let work = || {
            if !queue.work.jobs.is_empty() {
                self.in_work_folder(queue, || self.run_jobs(queue, cancellation))?;
            }
            bounds::prove_all(queue, &self.workers, cancellation)
        };
        queue.writer.while_syncing(|| cancellation.request(), work).map(|()| Outcome::Finished)
    }

    /// Each thread of the pool serves the calls in their order.
    fn can_overlap(&self) -> bool {
        true
    }
}

impl LocalExecutor {
    pub(crate) fn new(workers: Arc<Workers>) -> Self {
        Self { workers, users: Mutex::default() }
    }

    /// Removes the work folder before and after `work`, unless another call is using it.
    fn in_work_folder(
        &self,
        queue: &WorkQueue<'_>,
        work: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let set_users = |change: fn(usize) -> usize| {
            let mut users = self.users.lock().unwrap_or_else(PoisonError::into_inner);
            if *users == 0 || change(*users) == 0 {
                remove_tree(&queue.writer.work_folder());
            }
            *users = change(*users);
        };
        set_users(|users| users + 1);
        let result = work();
        set_users(|users| users - 1);
        result
    }

    fn run_jobs(&self, queue: &WorkQueue<'_>, cancellation: &Cancellation) -> Result<()> {
        let Manifest { rules, limits, solvers, .. } = queue.run.manifest();
        let workspace = Workspace::at(std::path::absolute(queue.writer.work_folder())?);
        let events = queue.context.events;
        let conditions = Conditions { rules, limits: *limits, workspace, cancellation, events };
        let jobs = JobRunner::new(conditions, solvers, &queue.run.programs_folder())?;
        let work = |worker: &mut _, job| Worker::run(worker, job, queue, &jobs);
        self.workers.drain(|| queue.next_job(), self.workers.count(), cancellation, work)
    }
}

impl<'run> Worker<'run> {
    /// Runs `job`, stores its files and adds its record to `queue`, unless the work is cancelled.
    fn run(&mut self, job: Job, queue: &WorkQueue<'run>, jobs: &JobRunner<'_>) -> Result<()> {
        let test = &queue.run.manifest().tests[job.test];
        let result = if let Some(why) = &test.unreadable {
            jobs.bad_input(job, &test.name, why)
        } else {
            let loaded = match self.last_test.take() {
                Some((test, loaded)) if test == job.test => loaded,
                _ => load_test(queue.run, job.test, queue.problem)?,
            };
            let (_, loaded) = self.last_test.insert((job.test, loaded));
            let Some(result) = jobs.run(&mut self.runner, job, loaded)? else { return Ok(()) };
            result
        };
        outputs::store_files(queue.run, job, &result)?;
        drop(result.output);
        queue.add_record(job, result.record)
    }
}

/// Loads the test of `run` with this index. The test must be readable.
pub(crate) fn load_test<'run>(
    run: &'run Run,
    test: usize,
    problem: &'run dyn Problem,
) -> Result<LoadedTest<'run>> {
    let (input, description) = (run.read_input(test)?, &run.manifest().tests[test]);
    let Test { answer, best_output, .. } = description;
    let (answer, best_output) = (run.read_attachment(*answer)?, run.read_attachment(*best_output)?);
    Ok(LoadedTest { description, judge: problem.judge(&input)?, input, answer, best_output })
}
