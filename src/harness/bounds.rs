//! Upper bounds for a run's tests, cached by the test's content and the method's version.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::process::os;
use super::progress;
use super::stop::{self, Stop};
use super::store::{
    BoundRecord, ContentHash, FORMAT, Ledger, Run, Store, read_document, write_document,
};
use super::workers::Workers;
use crate::Deadline;
use crate::bound::{METHOD_VERSION, upper_bound};
use crate::problem::{Instance, Score};

/// One computation may take a gigabyte; this leaves as much again for everything else.
const BYTES_PER_THREAD: u64 = 2 << 30;

#[derive(Serialize, Deserialize)]
struct Cached {
    format: u32,
    #[serde(flatten)]
    record: BoundRecord,
}

/// Whether `known` is as good as what this release would compute within `budget`.
pub(crate) fn serves(known: &BoundRecord, budget: Duration) -> bool {
    known.method == METHOD_VERSION
        && known.cut_short_ms.is_none_or(|had| u128::from(had) >= budget.as_millis())
}

/// The bound that `budget` affords, with the budget in milliseconds if it cut the work short.
pub(crate) fn within(instance: &Instance, budget: Duration) -> (Score, Option<u64>) {
    let deadline = Deadline::after(budget);
    let bound = upper_bound(instance, deadline);
    (bound, deadline.has_passed().then_some(budget.as_millis() as u64))
}

/// Journals a bound for each of `tests`, from the cache where it can.
pub(crate) fn add(
    run: &Run,
    ledger: &Ledger,
    tests: &[usize],
    budget: Duration,
    workers: &Workers,
) -> Result<()> {
    let bar = progress::bar("bounds", tests.len());
    let threads = (os::memory_bytes() / BYTES_PER_THREAD).max(1) as usize;
    workers.drain(tests, threads, |(): &mut (), &test, stop| {
        let hash = &run.manifest().tests[test].hash;
        let cached = read_document(&cache_path(hash)).ok().map(|cached: Cached| cached.record);
        let record = match cached.filter(|known| known.hash == *hash && serves(known, budget)) {
            Some(known) => known,
            None => {
                let Some(record) = compute(run, test, budget, stop)? else { return Ok(()) };
                write_document(
                    &cache_path(hash),
                    &Cached { format: FORMAT, record: record.clone() },
                )?;
                record
            }
        };
        bar.inc(1);
        Ok(ledger.add_bound(&record)?)
    })
}

fn cache_path(hash: &ContentHash) -> PathBuf {
    Store::here().root().join(format!(".bounds/{hash}-v{METHOD_VERSION}.json"))
}

/// Gives `None` once `stop` is requested. The computation cannot be cancelled, so it has a thread
/// of its own, which is left to end with the process.
fn compute(run: &Run, test: usize, budget: Duration, stop: &Stop) -> Result<Option<BoundRecord>> {
    let (instance, _) = run.read_input(test)?;
    let hash = run.manifest().tests[test].hash.clone();
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let (bound, cut_short_ms) = within(&instance, budget);
        sender.send(BoundRecord { hash, bound, method: METHOD_VERSION, cut_short_ms })
    })?;
    while !stop.is_requested() {
        match receiver.recv_timeout(stop::POLLING_INTERVAL) {
            Ok(record) => return Ok(Some(record)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                bail!("cannot bound {}", run.manifest().tests[test].name)
            }
        }
    }
    Ok(None)
}
