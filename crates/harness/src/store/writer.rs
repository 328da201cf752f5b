//! Writing results into the folder of a run, or of one of its Slurm tasks.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::document::write_document;
use super::error::StoreError;
use super::journal::{BoundRecord, Journal};
use super::layout;
use super::lock::Lock;
use super::manifest::Manifest;
use crate::job::Record;

/// A power cut loses at most the jobs that ended within this time.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// A locked folder's journals.
pub struct RunWriter {
    folder: PathBuf,
    records: Journal,
    bounds: Journal,
    _lock: Lock,
}

impl RunWriter {
    /// Makes `folder` if it is missing.
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        let [records, bounds] =
            [layout::JOURNAL, layout::BOUNDS].map(|name| Journal::at(folder.join(name)));
        Ok(Self { folder: folder.to_owned(), records, bounds, _lock: Lock::take(folder)? })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where jobs get their private folders.
    pub(crate) fn work_folder(&self) -> PathBuf {
        self.folder.join(layout::WORK)
    }

    /// After this call the folder is a run, which other processes can list and open.
    pub fn write_manifest(&self, manifest: &Manifest) -> Result<(), StoreError> {
        write_document(&self.folder.join(layout::MANIFEST), manifest)
    }

    /// The job's output must be stored first, so that no record lacks one.
    pub(crate) fn add_record(&self, record: &Record) -> Result<(), StoreError> {
        self.records.append(record)
    }

    pub(crate) fn add_bound(&self, bound: &BoundRecord) -> Result<(), StoreError> {
        self.bounds.append(bound)
    }

    /// Once this returns, the entries so far survive a power cut.
    pub fn sync(&self) -> Result<(), StoreError> {
        self.records.sync().and(self.bounds.sync())
    }

    /// Runs `work` while another thread keeps the journals synced, so that no job waits for the disk.
    /// The first failure to sync calls `on_failure`, and is returned.
    pub(crate) fn while_syncing(
        &self,
        on_failure: impl FnOnce() + Send,
        work: impl FnOnce() -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let (is_working, has_ended) = mpsc::channel::<()>();
        let keep_synced = move || {
            while has_ended.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                self.sync()?;
            }
            self.sync()
        };
        std::thread::scope(|scope| {
            let syncing = std::thread::Builder::new()
                .spawn_scoped(scope, move || keep_synced().inspect_err(|_| on_failure()))?;
            let result = work();
            drop(is_working);
            syncing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            result
        })
    }
}
