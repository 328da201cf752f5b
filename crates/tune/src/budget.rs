//! How many jobs a tuning has left, and how they are divided into rounds.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use harness::run::{MAX_JOBS, TuningRequest};

/// The number of jobs if a tuning has neither a job budget nor a time budget.
const DEFAULT_JOBS: usize = 1000;
/// More rounds refit the model more often, but each round ends with idle cores and is a separate Slurm
/// array.
const ROUNDS: usize = 20;
/// With this many jobs for each core, the idle time at the end of a round is small.
const MIN_JOBS_PER_CORE: usize = 8;
/// A round's manifest lists all its jobs, and the model must be fitted often, so even a huge budget has
/// no larger rounds.
const MAX_ROUND_SIZE: usize = 5000;
/// A budget is never spent in fewer rounds, however many cores there are.
const MIN_ROUNDS: usize = 8;
/// Under a time budget, the first round has about this many jobs, or one per core. It measures the
/// speed.
const FIRST_JOBS: usize = 20;
/// The fraction of the time budget that the search gets.
const SEARCH_TIME: f64 = 0.9;

pub(super) struct TuningBudget {
    jobs: Option<usize>,
    time: Option<Duration>,
    began: Instant,
    /// The number of jobs that were done before the tuning was resumed.
    done_before: usize,
    cores: usize,
}

impl TuningBudget {
    pub(super) fn new(request: &TuningRequest, done_before: usize, cores: usize) -> Self {
        let jobs = request
            .budget
            .map(NonZeroUsize::get)
            .or(request.time.is_none().then_some(DEFAULT_JOBS));
        Self { jobs, time: request.time, began: Instant::now(), done_before, cores }
    }

    /// The total number of jobs, given that `done` are done. Under a time budget it is an estimate.
    pub(super) fn total(&self, done: usize) -> usize {
        let by_time = self.time.map(|time| match done - self.done_before {
            0 => done + ROUNDS * FIRST_JOBS.max(self.cores),
            new => {
                let expected = new as f64 * time.div_duration_f64(self.began.elapsed()).max(1.0);
                (self.done_before as f64 + expected).min(MAX_JOBS as f64) as usize
            }
        });
        self.jobs.into_iter().chain(by_time).min().unwrap_or(done)
    }

    pub(super) fn done_before(&self) -> usize {
        self.done_before
    }

    pub(super) fn is_search_time_over(&self) -> bool {
        self.time.is_some_and(|time| self.began.elapsed() >= time.mul_f64(SEARCH_TIME))
    }

    /// The size of the next round, keeping `reserve` jobs for the last round. 0 ends the search.
    pub(super) fn round_size(&self, done: usize, reserve: usize) -> usize {
        let total = self.total(done);
        let busy = (MIN_JOBS_PER_CORE * self.cores).min(total / MIN_ROUNDS);
        let size = total.div_ceil(ROUNDS).min(MAX_ROUND_SIZE).max(busy).max(2);
        // With only a time budget, `SEARCH_TIME` leaves the time for the last round.
        let left = self.jobs.unwrap_or(MAX_JOBS).saturating_sub(done + reserve);
        if self.is_search_time_over() { 0 } else { size.min(left) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(jobs: usize, cores: usize) -> Vec<usize> {
        let request = TuningRequest { budget: NonZeroUsize::new(jobs), ..TuningRequest::default() };
        let (budget, mut sizes) = (TuningBudget::new(&request, 0, cores), Vec::new());
        while let size @ 1.. = budget.round_size(sizes.iter().sum(), jobs / 10) {
            sizes.push(size);
        }
        sizes
    }

    #[test]
    fn rounds_use_all_but_the_reserve_and_grow_with_the_cores() {
        assert_eq!(sizes(2000, 2), [100; 18]);
        assert_eq!(sizes(2000, 64), [250, 250, 250, 250, 250, 250, 250, 50]);
        assert_eq!(sizes(3, 8), [2, 1]);
    }
}
