//! The best score ever seen on each test, with the schedule that earned it.
//!
//! They are kept apart from the runs, by the test's content, so they outlive a deleted run and
//! follow a renamed test.

mod entry;
mod export;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::PathBuf;

pub(crate) use entry::Best;
pub(crate) use export::export;
use rayon::prelude::*;

use super::ignored;
use super::store::{ContentHash, Job, Lock, Record, Run, Store, StoreError, Verdict};
use crate::problem::{self, Instance};

/// Inside the store, where a name that begins with a dot is never a run.
const FOLDER: &str = ".best";

/// A folder with a file for each test.
#[derive(Clone, Debug)]
pub(crate) struct Bests {
    folder: PathBuf,
}

impl Bests {
    /// Those that are kept beside the runs of `store`.
    pub(crate) fn of(store: &Store) -> Self {
        Self { folder: store.root().join(FOLDER) }
    }

    /// The best on the test with this content, if any job has been `ok` on it.
    pub(crate) fn get(&self, test: &ContentHash) -> Result<Option<Best>, StoreError> {
        Ok(entry::open(&self.path(test))?.map(|(best, _)| best))
    }

    /// Keeps each score of `run` that beats the best so far. Any number of processes may do this
    /// at once.
    pub(crate) fn update(&self, run: &Run) -> Result<(), StoreError> {
        let mut by_test: HashMap<&ContentHash, Vec<(Job, &Record)>> = HashMap::new();
        for (job, record) in run.records().filter(|(_, record)| record.verdict == Verdict::Ok) {
            by_test.entry(&run.manifest().tests[job.test].hash).or_default().push((job, record));
        }
        by_test.into_par_iter().try_for_each(|(test, mut jobs)| {
            let standing = self.get(test)?.map(|best| best.score);
            jobs.retain(|(_, record)| Some(record.score) > standing);
            jobs.sort_by_key(|(_, record)| std::cmp::Reverse(record.score));
            match first_confirmed(run, &jobs) {
                Some((best, schedule)) => self.offer(test, &best, &schedule),
                None => Ok(()),
            }
        })
    }

    /// Takes in every run of `store` that opens, since one that was killed or copied there has
    /// not offered its scores.
    pub(crate) fn catch_up(&self, store: &Store) -> Result<(), StoreError> {
        let folders = store.folders()?;
        folders.iter().flat_map(|folder| Run::open(folder)).try_for_each(|run| self.update(&run))
    }

    fn offer(&self, test: &ContentHash, best: &Best, schedule: &[u8]) -> Result<(), StoreError> {
        let store = self.folder.parent().unwrap_or(&self.folder);
        ignored::create_folder(store).map_err(StoreError::writing(store))?;
        // Where there are no locks, a score lost in a race is still in its run for `catch_up`.
        let _lock = Lock::wait_for(&self.folder)?;
        // Another process may have done better since we last looked.
        if self.get(test)?.is_some_and(|standing| standing.score >= best.score) {
            return Ok(());
        }
        entry::write(&self.path(test), best, schedule)
    }

    fn path(&self, test: &ContentHash) -> PathBuf {
        self.folder.join(format!("{test}.best"))
    }
}

/// The first of `jobs`, all on one test, whose stored schedule still earns its recorded score.
/// A best is kept for good, so it must not rest on a file that was changed after the run.
fn first_confirmed(run: &Run, jobs: &[(Job, &Record)]) -> Option<(Best, Vec<u8>)> {
    let instance = Instance::read(run.input_path(jobs.first()?.0.test)).ok()?;
    jobs.iter().find_map(|&(job, record)| {
        let schedule = problem::read_schedule(&run.output_path(job)).ok()?;
        let best = Best {
            score: problem::check(&instance, &schedule).ok()?,
            test: record.test.clone(),
            strategy: record.strategy.clone(),
            run: run.name(),
            date: run.manifest().date.clone(),
        };
        (best.score == record.score).then_some((best, schedule))
    })
}
