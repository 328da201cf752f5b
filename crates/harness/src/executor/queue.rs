//! A run's missing work, as an executor sees it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use os::interrupt;

use super::reuse::Reusable;
use crate::job::{Job, Record};
use crate::judge::Problem;
use crate::store::{BoundEffort, BoundRecord, Run, RunWriter, Workload};
use crate::{Context, Event};

/// Chooses the order of the jobs, and can stop the run early. `()` lets every job run.
pub trait Scheduler: Sync {
    /// `jobs` arrives sorted with the longest job first.
    fn order(&self, _jobs: &mut [Job]) {}

    /// Called just before `job` is given to the executor. A job that is refused stays missing.
    fn admits(&self, _job: Job) -> bool {
        true
    }

    fn observe(&self, _job: Job, _record: &Record) {}

    /// The maximum number of jobs that an executor may take before it gives back any of their records.
    fn batch_size(&self) -> usize {
        usize::MAX
    }
}

impl Scheduler for () {}

/// Makes sure that the run has its copy of the test with this index.
type CopyTest<'run> = dyn Fn(usize) -> Result<()> + Sync + 'run;

/// The work for a [`WorkQueue`], and how its jobs are given out.
pub(crate) struct WorkOrder<'run> {
    pub(crate) work: Workload,
    /// `None` unless bounds are wanted.
    pub(crate) effort: Option<BoundEffort>,
    pub(crate) scheduler: &'run dyn Scheduler,
    pub(crate) reusable: Reusable,
    pub(crate) copy_test: &'run CopyTest<'run>,
}

impl WorkOrder<'_> {
    /// All of `work` runs, and the run already has its tests.
    pub(crate) fn plain(work: Workload, effort: Option<BoundEffort>) -> Self {
        Self { work, effort, scheduler: &(), reusable: Reusable::default(), copy_test: &|_| Ok(()) }
    }
}

/// Gives out jobs and takes back records, on any number of threads.
pub struct WorkQueue<'run> {
    pub(crate) context: &'run Context<'run>,
    pub(crate) problem: &'run dyn Problem,
    /// The run as it was before this work began.
    pub(crate) run: &'run Run,
    pub(crate) writer: &'run RunWriter,
    pub(crate) work: Workload,
    /// `None` unless bounds are wanted.
    pub(crate) effort: Option<BoundEffort>,
    scheduler: &'run dyn Scheduler,
    reusable: Reusable,
    copy_test: &'run CopyTest<'run>,
    /// How many of the jobs have been given out, reused or refused.
    position: AtomicUsize,
    results: Mutex<Results>,
}

/// What an executor has given back.
#[derive(Clone, Default)]
pub(crate) struct Results {
    records: Vec<(Job, Arc<Record>)>,
    bounds: Vec<BoundRecord>,
}

impl<'run> WorkQueue<'run> {
    /// The results go to `writer`.
    pub(crate) fn new(
        context: &'run Context<'run>,
        problem: &'run dyn Problem,
        run: &'run Run,
        writer: &'run RunWriter,
        WorkOrder { work, effort, scheduler, reusable, copy_test }: WorkOrder<'run>,
    ) -> Self {
        let (position, results) = Default::default();
        Self {
            context,
            problem,
            run,
            writer,
            work,
            effort,
            scheduler,
            reusable,
            copy_test,
            position,
            results,
        }
    }

    /// The next job to run, for an executor that can start jobs one by one.
    pub(crate) fn next_job(&self) -> Result<Option<Job>> {
        while let Some(&job) = self.work.jobs.get(self.position.fetch_add(1, Ordering::Relaxed)) {
            interrupt::check()?;
            if self.scheduler.admits(job) {
                (self.copy_test)(job.test)?;
                match self.reusable.take(self.run, job)? {
                    Some(record) => self.add_record(job, record)?,
                    None => return Ok(Some(job)),
                }
            }
        }
        Ok(None)
    }

    /// The next jobs to run, for an executor that must submit many jobs together. The executor should
    /// call this again once it has their records, until the batch is empty.
    pub(crate) fn next_batch(&self) -> Result<Vec<Job>> {
        let jobs = std::iter::from_fn(|| self.next_job().transpose());
        jobs.take(self.scheduler.batch_size()).collect()
    }

    pub(crate) fn add_record(&self, job: Job, record: Record) -> Result<()> {
        self.writer.add_record(&record)?;
        let is_searching = self.run.manifest().kind.is_searching();
        self.emit(if is_searching {
            Event::Advanced
        } else {
            Event::JobFinished { job, record: &record }
        });
        self.scheduler.observe(job, &record);
        self.results().records.push((job, Arc::new(record)));
        Ok(())
    }

    pub(crate) fn add_bound(&self, bound: BoundRecord) -> Result<()> {
        self.writer.add_bound(&bound)?;
        self.results().bounds.push(bound);
        Ok(())
    }

    pub(crate) fn emit(&self, event: Event<'_>) {
        self.context.events.emit(event);
    }

    pub(crate) fn results(&self) -> MutexGuard<'_, Results> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Results {
    pub(crate) fn add_to(self, run: &mut Run) {
        self.records.into_iter().for_each(|(job, record)| run.add_record(job, record));
        self.bounds.into_iter().for_each(|bound| run.add_bound(bound));
    }
}
