//! Upper bounds for a run's tests, cached by the test's content and the method's version.

use std::sync::mpsc::{self, RecvTimeoutError};

use anyhow::{Result, bail};
use os::interrupt::{self, Cancellation};
use serde::Serialize;

use super::{WorkQueue, slurm};
use crate::job::Workers;
use crate::judge::{Bounder, Proof};
use crate::store::{
    BestOffer, Bests, BoundEffort, BoundRecord, FIRST_FORMAT, Run, Store, read_document,
    write_cached,
};
use crate::{Progress, Stage};

/// The solver name that is stored with a best score which a proof found.
const WITNESS_SOLVER: &str = "bound";

#[derive(Serialize)]
struct CachedBound<'record> {
    format: u32,
    #[serde(flatten)]
    record: &'record BoundRecord,
}

struct Prover<'run> {
    run: &'run Run,
    store: &'run Store,
    bounder: Bounder,
    effort: BoundEffort,
    cancellation: &'run Cancellation,
}

/// Adds each missing bound to `queue`, from the cache if possible.
pub(super) fn prove_all(
    queue: &WorkQueue<'_>,
    workers: &Workers,
    cancellation: &Cancellation,
) -> Result<()> {
    let Some((bounder, effort)) = queue.problem.bounder().zip(queue.effort) else { return Ok(()) };
    let (tests, store) = (&queue.work.bounds, &queue.context.store);
    let prover = Prover { run: queue.run, store, bounder, effort, cancellation };
    let progress = Progress::start(queue.context.events, Stage::Bounds(tests.len()));
    let memory = os::memory_bytes().min(slurm::task_memory_bytes().unwrap_or(u64::MAX));
    // Half of the memory is left for everything else.
    let threads = (memory / 2 / bounder.memory_bytes).max(1) as usize;
    workers.for_each(tests, threads, cancellation, |(): &mut (), &test| {
        let Some(record) = prover.bound(test)? else { return Ok(()) };
        progress.advance();
        queue.add_bound(record)
    })
}

impl Prover<'_> {
    fn bound(&self, test: usize) -> Result<Option<BoundRecord>> {
        let (hash, BoundEffort { method, budget }) =
            (self.run.manifest().tests[test].hash, self.effort);
        let cache = self.store.root().join(format!(".bounds/{hash}-v{method}.json"));
        let is_usable = |known: &BoundRecord| known.hash == hash && self.effort.is_met_by(known);
        if let Some(known) = read_document(&cache).ok().filter(is_usable) {
            return Ok(Some(known));
        }
        let Some(Proof { bound, ran_out_of_time, witness }) = self.prove(test)? else {
            return Ok(None);
        };
        // Store the best score before caching the bound, because a cached bound is never proved again.
        if let Some((score, output)) = witness {
            self.offer(BestOffer::new(self.run, test, WITNESS_SOLVER, score, output))?;
        }
        let cut_short_ms = ran_out_of_time.then_some(budget.as_millis() as u64);
        let record = BoundRecord { hash, bound, method, cut_short_ms };
        write_cached(&cache, &CachedBound { format: FIRST_FORMAT, record: &record })?;
        Ok(Some(record))
    }

    fn offer(&self, offer: BestOffer) -> Result<()> {
        Ok(Bests::of(self.store, &self.run.manifest().rules).offer(&offer)?)
    }

    /// Returns `None` if the work is cancelled. A proof cannot be cancelled, so it runs on its own
    /// thread, which is then left to end with the process.
    fn prove(&self, test: usize) -> Result<Option<Proof>> {
        let (input, prove, budget) =
            (self.run.read_input(test)?, self.bounder.prove, self.effort.budget);
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || drop(sender.send(prove(&input, budget))))?;
        while !self.cancellation.is_requested() {
            match receiver.recv_timeout(interrupt::POLLING_INTERVAL) {
                Ok(proof) => return proof.map(Some),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    bail!(
                        "cannot compute the bound of test {}",
                        self.run.manifest().tests[test].name
                    )
                }
            }
        }
        Ok(None)
    }
}
