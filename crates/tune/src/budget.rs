//! How many jobs a tuning has left, and how they are divided into rounds and blocks.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use harness::run::{MAX_JOBS, TuningRequest};

/// The number of jobs if a tuning has neither a job budget nor a time budget.
const DEFAULT_JOBS: usize = 1000;
/// More rounds refit the model more often, but each fit takes time, and on Slurm each round is an array.
const ROUNDS: usize = 20;
/// Where rounds are cheap, they start with this many jobs, and then add one part in `GROWTH` to the jobs
/// so far. A tuning with a huge budget then has a good leader early.
const FIRST_ROUND_SIZE: usize = 40;
const GROWTH: usize = 8;
/// A round's manifest lists all its jobs, and choosing them must not delay Ctrl-C.
const MAX_ROUND_SIZE: usize = 2000;
/// However many workers there are, at most one job in this many is chosen from the same results.
const MIN_ROUNDS: usize = 8;
/// The minimum and maximum number of settings that share a test. Larger blocks spend fewer jobs on
/// estimating each test's offset, but cover fewer tests.
const BLOCK_SIZES: [usize; 2] = [4, 10];
/// Until a job has finished, a time budget is assumed to allow this many jobs in each round, or one for
/// each worker.
const FIRST_JOBS: usize = 20;
/// The fraction of the time budget that the search gets.
const SEARCH_TIME: f64 = 0.9;

pub(crate) struct TuningBudget {
    jobs: Option<usize>,
    time: Option<Duration>,
    began: Instant,
    /// The number of jobs that were done before the tuning was resumed.
    pub(crate) done_before: usize,
    workers: usize,
    are_rounds_cheap: bool,
}

impl TuningBudget {
    pub(crate) fn new(
        request: &TuningRequest,
        done_before: usize,
        workers: usize,
        are_rounds_cheap: bool,
    ) -> Self {
        let default = request.time.is_none().then_some(DEFAULT_JOBS);
        let (jobs, time) = (request.budget.map(NonZeroUsize::get).or(default), request.time);
        Self { jobs, time, began: Instant::now(), done_before, workers, are_rounds_cheap }
    }

    /// The total number of jobs, given that `done` are done. Under a time budget it is an estimate.
    pub(crate) fn total(&self, done: usize) -> usize {
        let by_time = self.time.map(|time| match done - self.done_before {
            0 => done + ROUNDS * FIRST_JOBS.max(self.workers),
            new => {
                let expected = new as f64 * time.div_duration_f64(self.began.elapsed()).max(1.0);
                (self.done_before as f64 + expected).min(MAX_JOBS as f64) as usize
            }
        });
        self.jobs.into_iter().chain(by_time).min().unwrap_or(done)
    }

    /// When the time for the search is over.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.began.checked_add(self.time?.mul_f64(SEARCH_TIME))
    }

    /// How many jobs finish in `time`, given that `done` are done.
    pub(crate) fn jobs_in(&self, time: Duration, done: usize) -> usize {
        ((done - self.done_before) as f64 * time.div_duration_f64(self.began.elapsed())) as usize
    }

    /// No round is planned while more jobs than this are unfinished.
    pub(crate) fn max_unfinished(&self, done: usize) -> usize {
        self.total(done) / MIN_ROUNDS
    }

    /// The size of each block of the next round, after `planned` jobs of which `done` are done. The round
    /// should have at least `wanted` jobs, and `reserve` jobs are kept for the last round. An empty round
    /// ends the search.
    pub(crate) fn next_blocks(
        &self,
        [done, planned]: [usize; 2],
        wanted: usize,
        reserve: usize,
    ) -> Vec<usize> {
        let total = self.total(done);
        let early = (planned / GROWTH).max(FIRST_ROUND_SIZE);
        let size = (total / ROUNDS).min(if self.are_rounds_cheap { early } else { usize::MAX });
        let size = size.max(wanted.min(total / MIN_ROUNDS)).clamp(1, MAX_ROUND_SIZE);
        // With only a time budget, `SEARCH_TIME` leaves the time for the last round.
        let left = self.jobs.unwrap_or(MAX_JOBS).saturating_sub(planned + reserve);
        let is_over = self.deadline().is_some_and(|deadline| Instant::now() >= deadline);
        let block = (total / 100).clamp(BLOCK_SIZES[0], BLOCK_SIZES[1]);
        let size = if is_over { 0 } else { size.next_multiple_of(block).min(left) };
        (0..size).step_by(block).map(|start| block.min(size - start)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(jobs: usize, wanted: usize, are_rounds_cheap: bool) -> Vec<usize> {
        let request = TuningRequest { budget: NonZeroUsize::new(jobs), ..TuningRequest::default() };
        let (budget, mut sizes) = (TuningBudget::new(&request, 0, 1, are_rounds_cheap), Vec::new());
        while let size @ 1.. =
            budget.next_blocks([sizes.iter().sum(); 2], wanted, jobs / 10).iter().sum()
        {
            sizes.push(size);
        }
        sizes
    }

    #[test]
    fn rounds_use_all_but_the_reserve_and_grow_with_the_workers() {
        assert_eq!(sizes(2000, 2, false), [100; 18]);
        assert_eq!(sizes(2000, 500, true), [250, 250, 250, 250, 250, 250, 250, 50]);
        assert_eq!(sizes(3, 8, true), [3]);
    }

    #[test]
    fn a_huge_budget_starts_with_small_rounds() {
        let sizes = sizes(1_000_000, 2, true);
        assert_eq!((sizes[0], sizes.iter().max()), (FIRST_ROUND_SIZE, Some(&MAX_ROUND_SIZE)));
    }
}
