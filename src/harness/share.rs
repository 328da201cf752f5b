//! Dividing a run's work, and putting it in order.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::bounds;
use super::store::{Job, Manifest, Run, Test};
use crate::plural::counted;

/// Work for one process, longest first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Share {
    pub(crate) jobs: Vec<Job>,
    /// The tests to bound, by index.
    pub(crate) bounds: Vec<usize>,
}

impl Share {
    /// What `run` still lacks. Bounds count only if there is a budget for them.
    pub(crate) fn missing(run: &Run, bound_budget: Option<Duration>) -> Self {
        let manifest = run.manifest();
        let jobs = own_jobs(manifest);
        // A test's bound goes with its first job, so that exactly one shard computes it.
        let first_jobs = jobs.iter().filter(|job| job.strategy == 0 && job.repeat == 1);
        let bounds = first_jobs.map(|job| job.test).collect();
        Self { jobs, bounds }.without_finished(run, bound_budget)
    }

    pub(crate) fn without_finished(mut self, run: &Run, bound_budget: Option<Duration>) -> Self {
        self.jobs.retain(|&job| run.record(job).is_none());
        let mut contents = HashSet::new();
        self.bounds.retain(|&index| {
            let test = &run.manifest().tests[index];
            let is_lacking = |budget| {
                !run.bound_record(index).is_some_and(|known| bounds::serves(known, budget))
            };
            test.shape.is_some()
                && bound_budget.is_some_and(is_lacking)
                && contents.insert(&test.hash)
        });
        self
    }

    pub(crate) fn len(&self) -> usize {
        self.jobs.len() + self.bounds.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// At most `count` balanced parts, none of them empty.
    pub(crate) fn split(self, manifest: &Manifest, count: usize) -> Vec<Self> {
        let mut parts = vec![Self::default(); count.min(self.len())];
        for (part, jobs) in parts.iter_mut().zip(deal(manifest, self.jobs, count)) {
            part.jobs = jobs;
        }
        for (test, part) in self.bounds.into_iter().zip((0..parts.len()).rev().cycle()) {
            parts[part].bounds.push(test);
        }
        parts
    }
}

impl fmt::Display for Share {
    /// Such as `3 jobs and 1 bound`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.jobs.len(), self.bounds.len()) {
            (jobs, 0) => write!(formatter, "{}", counted(jobs, "job")),
            (0, bounds) => write!(formatter, "{}", counted(bounds, "bound")),
            (jobs, bounds) => {
                write!(formatter, "{} and {}", counted(jobs, "job"), counted(bounds, "bound"))
            }
        }
    }
}

/// The jobs that belong to a run: all of them, or its shard's.
pub(crate) fn own_jobs(manifest: &Manifest) -> Vec<Job> {
    let (index, count) =
        manifest.shard.map_or((1, 1), |shard| (shard.index as usize, shard.count as usize));
    let hands = deal(manifest, manifest.jobs().collect(), count);
    hands.into_iter().nth(index.saturating_sub(1)).unwrap_or_default()
}

/// How many of its own jobs `run` lacks. Those of other shards do not count.
pub(crate) fn unfinished_jobs(run: &Run) -> usize {
    own_jobs(run.manifest()).into_iter().filter(|&job| run.record(job).is_none()).count()
}

/// A guess at a test's running time: a term for its parties, and one for paths from its shops.
///
/// Shards made by different releases merge only while this and [`deal`] stay as they are.
fn weight(test: &Test) -> u64 {
    test.shape.map_or(0, |shape| (200 * shape.p + shape.n * shape.n * (shape.k + 10)) as u64)
}

/// Deals `jobs` into at most `count` hands, each longest first.
///
/// Strategies differ in speed by unknown factors, so they are dealt one after another, which
/// spreads each evenly. In every round the heaviest job goes to the lightest hand.
fn deal(manifest: &Manifest, mut jobs: Vec<Job>, count: usize) -> Vec<Vec<Job>> {
    let heaviest_first = |job: &Job| (Reverse(weight(&manifest.tests[job.test])), *job);
    jobs.sort_by_key(|job| (job.strategy, heaviest_first(job)));
    let mut hands = vec![(0, Vec::new()); count.min(jobs.len())];
    for round in jobs.chunks_mut(count) {
        round.sort_by_key(heaviest_first);
        hands.sort_by_key(|&(load, _)| load);
        for ((load, hand), &job) in hands.iter_mut().zip(&*round) {
            *load += weight(&manifest.tests[job.test]);
            hand.push(job);
        }
    }
    hands.iter_mut().for_each(|(_, hand)| hand.sort_by_key(heaviest_first));
    hands.into_iter().map(|(_, hand)| hand).collect()
}
