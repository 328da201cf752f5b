//! The pool of threads that every stage of a run shares.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::os::interrupt::{self, Cancellation};

/// More than any machine has cores, and few enough that a slip of the finger cannot exhaust the
/// system.
const MOST_THREADS: usize = 1024;

/// A rayon pool that takes work in a given order.
pub(crate) struct Workers(ThreadPool);

impl Workers {
    /// By default, a thread for each core that this process may use.
    pub(crate) fn new(count: Option<NonZeroUsize>) -> Result<Self> {
        let count = count
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        let pool = ThreadPoolBuilder::new().num_threads(count.min(MOST_THREADS)).build();
        Ok(Self(pool.context("cannot start the workers; try a lower --jobs")?))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `work` where parallel iterators use this pool.
    pub(crate) fn install<Value: Send>(&self, work: impl FnOnce() -> Value + Send) -> Value {
        self.0.install(work)
    }

    /// Starts `items` strictly in order, on at most `threads` threads, each with a state of its
    /// own. A parallel iterator would split the list instead, and start a long job last.
    ///
    /// The first error cancels the work and is returned, and so is an interruption.
    pub(crate) fn drain<Item: Sync, State: Default>(
        &self,
        items: &[Item],
        threads: usize,
        cancellation: &Cancellation,
        work: impl Fn(&mut State, &Item) -> Result<()> + Sync,
    ) -> Result<()> {
        let (next, failure) = (AtomicUsize::new(0), OnceLock::new());
        self.0.broadcast(|thread| {
            let mut state = State::default();
            while thread.index() < threads
                && !cancellation.is_requested()
                && let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed))
            {
                if let Err(error) = work(&mut state, item) {
                    failure.get_or_init(|| error);
                    cancellation.request();
                }
            }
        });
        interrupt::check()?;
        failure.into_inner().map_or(Ok(()), Err)
    }
}
