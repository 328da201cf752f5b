//! Dividing a run's work, and putting it in order.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use util::plural::counted;

use super::journal::BoundRecord;
use super::manifest::Manifest;
use super::run::Run;
use crate::job::Job;
use crate::judge::Problem;

/// How much effort to spend on proving a bound.
#[derive(Clone, Copy, Debug)]
pub struct BoundEffort {
    /// The version of the problem's method.
    pub method: u32,
    /// The time budget for each test.
    pub budget: Duration,
}

impl BoundEffort {
    /// `None` if there is no budget, or the problem has no bounds.
    pub(crate) fn new(problem: &dyn Problem, budget: Option<Duration>) -> Option<Self> {
        Some(Self { method: problem.bounder()?.method, budget: budget? })
    }

    /// Whether `known` is as good as what this effort would give.
    pub(crate) fn is_met_by(self, known: &BoundRecord) -> bool {
        known.method == self.method
            && known
                .cut_short_ms
                .is_none_or(|budget_ms| u128::from(budget_ms) >= self.budget.as_millis())
    }
}

/// Work for one process, longest first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Workload {
    pub jobs: Vec<Job>,
    /// The indices of the tests that need a bound.
    pub bounds: Vec<usize>,
}

impl Workload {
    /// The work that `run` still lacks. Bounds are included only with an `effort`.
    pub fn missing(run: &Run, effort: Option<BoundEffort>) -> Self {
        let manifest = run.manifest();
        let jobs = own_jobs(manifest);
        // A test's bound goes with its first job, so that exactly one shard computes it.
        let first_jobs = jobs.iter().filter(|job| job.solver == 0 && job.repeat == 1);
        let bounds = first_jobs.map(|job| job.test).collect();
        Self { jobs, bounds }.without_finished(run, effort)
    }

    pub fn without_finished(mut self, run: &Run, effort: Option<BoundEffort>) -> Self {
        self.jobs.retain(|&job| !run.is_done(job));
        let mut contents = HashSet::new();
        self.bounds.retain(|&index| {
            let test = &run.manifest().tests[index];
            let is_missing = |effort: BoundEffort| {
                !run.bound_record(index).is_some_and(|known| effort.is_met_by(known))
            };
            test.unreadable.is_none()
                && effort.is_some_and(is_missing)
                && contents.insert(test.hash)
        });
        self
    }

    pub fn len(&self) -> usize {
        self.jobs.len() + self.bounds.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// At most `count` balanced parts, none of them empty.
    pub fn split(self, manifest: &Manifest, count: usize) -> Vec<Self> {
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

impl fmt::Display for Workload {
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
fn own_jobs(manifest: &Manifest) -> Vec<Job> {
    let (index, count) =
        manifest.shard.map_or((1, 1), |shard| (shard.index as usize, shard.count as usize));
    let parts = deal(manifest, manifest.jobs(), count);
    parts.into_iter().nth(index.saturating_sub(1)).unwrap_or_default()
}

/// The number of unfinished jobs in `run`. The jobs of other shards do not count.
pub fn unfinished_jobs(run: &Run) -> usize {
    own_jobs(run.manifest()).into_iter().filter(|&job| !run.is_done(job)).count()
}

/// Divides `jobs` into at most `count` parts, each sorted with the longest job first.
///
/// Solvers differ in speed by unknown factors, so the jobs are assigned solver by solver, which spreads
/// each solver evenly. In every round the heaviest job goes to the part with the lowest load.
///
/// Shards from different releases can be merged only while this function and the tests' weights stay
/// unchanged.
fn deal(manifest: &Manifest, mut jobs: Vec<Job>, count: usize) -> Vec<Vec<Job>> {
    let heaviest_first = |job: &Job| (Reverse(manifest.tests[job.test].weight), *job);
    jobs.sort_by_key(|job| (job.solver, heaviest_first(job)));
    let mut parts = vec![(0, Vec::new()); count.min(jobs.len())];
    for round in jobs.chunks_mut(count) {
        round.sort_by_key(heaviest_first);
        parts.sort_by_key(|&(load, _)| load);
        for ((load, part), &job) in parts.iter_mut().zip(&*round) {
            *load += manifest.tests[job.test].weight;
            part.push(job);
        }
    }
    parts.iter_mut().for_each(|(_, part)| part.sort_by_key(heaviest_first));
    parts.into_iter().map(|(_, part)| part).collect()
}
