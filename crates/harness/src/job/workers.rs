//! The pool of threads that every stage of a run shares.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use os::interrupt::{self, Cancellation};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// More than any machine has cores, but low enough that a typing mistake cannot exhaust the system.
const MAX_THREADS: usize = 1024;

/// A rayon pool that takes work in a given order.
pub struct Workers(ThreadPool);

impl Workers {
    /// By default, starts a thread for each physical core that this process may use. Two jobs on one
    /// core slow each other down, which lowers the score of a solver that runs until a wall-clock
    /// deadline.
    pub fn new(count: Option<NonZeroUsize>) -> Result<Self> {
        let count = count.map_or_else(default_count, NonZeroUsize::get);
        let pool = ThreadPoolBuilder::new().num_threads(count.min(MAX_THREADS)).build();
        Ok(Self(pool.context("cannot start the worker threads; try a lower --jobs")?))
    }

    /// Pins each thread, and so its jobs, to a separate logical processor.
    pub(crate) fn bind_to_cores(&self) -> Result<()> {
        let processors = spread(&os::cores());
        ensure!(!processors.is_empty(), "this system cannot pin a job to a core; leave out --pin");
        ensure!(
            self.count() <= processors.len(),
            "--pin needs one processor for each parallel job, \
             but party-bench may use only {}; lower --jobs",
            processors.len()
        );
        let bound = self.0.broadcast(|thread| os::bind_to(processors[thread.index()]));
        bound.into_iter().collect::<Result<(), _>>().context("cannot pin a job to a core")
    }

    pub fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `work` so that its parallel work uses this pool.
    pub fn install<Value: Send>(&self, work: impl FnOnce() -> Value + Send) -> Value {
        self.0.install(work)
    }

    /// Starts `items` strictly in order, as `drain` does.
    pub fn for_each<Item: Sync, State: Default>(
        &self,
        items: &[Item],
        threads: usize,
        cancellation: &Cancellation,
        work: impl Fn(&mut State, &Item) -> Result<()> + Sync,
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        self.drain(
            || Ok(items.get(next.fetch_add(1, Ordering::Relaxed))),
            threads,
            cancellation,
            work,
        )
    }

    /// Processes the items that `next` returns, on at most `threads` threads, each with its own state. A
    /// parallel iterator would split the list instead, and could start a long job last.
    ///
    /// The first error cancels the work and is returned. An interruption does the same.
    pub(crate) fn drain<Item, State: Default>(
        &self,
        next: impl Fn() -> Result<Option<Item>> + Sync,
        threads: usize,
        cancellation: &Cancellation,
        work: impl Fn(&mut State, Item) -> Result<()> + Sync,
    ) -> Result<()> {
        let failure = OnceLock::new();
        self.0.broadcast(|thread| {
            let mut state = State::default();
            while thread.index() < threads
                && !cancellation.is_requested()
                && let Some(item) = next().transpose()
            {
                if let Err(error) = item.and_then(|item| work(&mut state, item)) {
                    failure.get_or_init(|| error);
                    cancellation.request();
                }
            }
        });
        interrupt::check()?;
        failure.into_inner().map_or(Ok(()), Err)
    }
}

/// A container's CPU quota may allow fewer threads than there are cores.
fn default_count() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    NonZeroUsize::new(os::cores().len()).map_or(allowed, |cores| cores.get().min(allowed))
}

/// Orders the processors of `cores` so that every core gets one job before any core gets two.
fn spread(cores: &[Vec<usize>]) -> Vec<usize> {
    let max_per_core = cores.iter().map(Vec::len).max().unwrap_or(0);
    (0..max_per_core)
        .flat_map(|turn| cores.iter().filter_map(move |core| core.get(turn).copied()))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_core_gets_a_job_before_any_gets_two() {
        assert_eq!(super::spread(&[vec![0, 1], vec![2, 3], vec![4]]), [0, 2, 4, 1, 3]);
    }
}
