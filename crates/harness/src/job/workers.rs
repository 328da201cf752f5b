//! The pool of threads that every stage of a run shares.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use os::interrupt::{self, Cancellation};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// More than any machine has cores, and few enough that a slip of the finger cannot exhaust the
/// system.
const MOST_THREADS: usize = 1024;

/// A rayon pool that takes work in a given order.
pub struct Workers(ThreadPool);

impl Workers {
    /// By default, a thread for each physical core that this process may use. Two jobs on one core
    /// slow each other down, which costs a solver with an eye on the clock some of its score.
    pub fn new(count: Option<NonZeroUsize>) -> Result<Self> {
        let count = count.map_or_else(usual_count, NonZeroUsize::get);
        let pool = ThreadPoolBuilder::new().num_threads(count.min(MOST_THREADS)).build();
        Ok(Self(pool.context("cannot start the workers; try a lower --jobs")?))
    }

    /// Keeps each thread, and so its jobs, on a logical processor of its own.
    pub fn bind_to_cores(&self) -> Result<()> {
        let processors = spread(&os::cores());
        ensure!(!processors.is_empty(), "this system cannot pin a job to a core; leave out --pin");
        ensure!(
            self.count() <= processors.len(),
            "--pin needs a processor for each job, and this process may use {}; lower --jobs",
            processors.len()
        );
        let bound = self.0.broadcast(|thread| os::bind_to(processors[thread.index()]));
        bound.into_iter().collect::<Result<(), _>>().context("cannot pin a job to a core")
    }

    pub fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `work` where parallel iterators use this pool.
    pub fn install<Value: Send>(&self, work: impl FnOnce() -> Value + Send) -> Value {
        self.0.install(work)
    }

    /// Starts `items` strictly in order, as [`Self::drain`] does.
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

    /// Works on the items that `next` gives, on at most `threads` threads, each with a state of its
    /// own. A parallel iterator would split the list instead, and start a long job last.
    ///
    /// The first error cancels the work and is returned, and so is an interruption.
    pub fn drain<Item, State: Default>(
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

/// A container's quota of CPU time may allow fewer than there are.
fn usual_count() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    NonZeroUsize::new(os::cores().len()).map_or(allowed, |cores| cores.get().min(allowed))
}

/// The processors of `cores`, so that no core gets a second job before each has one.
fn spread(cores: &[Vec<usize>]) -> Vec<usize> {
    let most = cores.iter().map(Vec::len).max().unwrap_or(0);
    (0..most)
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
