//! Writing results into a folder: a run's own, or that of one of its cluster tasks.

use std::fs;
use std::path::{Path, PathBuf};

use super::document::{in_folder, write_with_folder};
use super::journal::{self, Journal};
use super::{BoundRecord, Job, Lock, Record, Run, StoreError, layout};

/// All that a folder's journals hold.
#[derive(Default)]
pub(crate) struct Entries {
    pub(crate) records: Vec<Record>,
    pub(crate) bounds: Vec<BoundRecord>,
}

impl Entries {
    pub(crate) fn read(folder: &Path) -> Result<Self, StoreError> {
        let mut entries = Self::default();
        Follower::new(folder.to_owned()).read_into(&mut entries).map(|()| entries)
    }
}

/// Reads a folder's journals while another process writes them.
pub(crate) struct Follower {
    folder: PathBuf,
    records_read: u64,
    bounds_read: u64,
}

impl Follower {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, records_read: 0, bounds_read: 0 }
    }

    /// Adds what has come since the last call.
    pub(crate) fn read_into(&mut self, entries: &mut Entries) -> Result<(), StoreError> {
        entries
            .records
            .extend(journal::read(&self.folder.join(layout::JOURNAL), &mut self.records_read)?);
        entries
            .bounds
            .extend(journal::read(&self.folder.join(layout::BOUNDS), &mut self.bounds_read)?);
        Ok(())
    }
}

/// A locked folder's journals.
pub(crate) struct Ledger {
    folder: PathBuf,
    records: Journal,
    bounds: Journal,
    _lock: Lock,
}

impl Ledger {
    pub(crate) fn open(folder: &Path) -> Result<Self, StoreError> {
        Ok(Self::new(folder.to_owned(), Lock::take(folder)?))
    }

    pub(super) fn new(folder: PathBuf, lock: Lock) -> Self {
        let [records, bounds] =
            [layout::JOURNAL, layout::BOUNDS].map(|name| Journal::at(folder.join(name)));
        Self { folder, records, bounds, _lock: lock }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where jobs get their private folders.
    pub(crate) fn work_folder(&self) -> PathBuf {
        self.folder.join(layout::WORK)
    }

    /// The job's output must be stored first, so that no record lacks one.
    pub(crate) fn add_record(&self, record: &Record) -> Result<(), StoreError> {
        self.records.append(record)
    }

    pub(crate) fn add_bound(&self, bound: &BoundRecord) -> Result<(), StoreError> {
        self.bounds.append(bound)
    }
}

impl Run {
    /// Stores `schedule` as the output of `job`.
    pub(crate) fn write_output(&self, job: Job, schedule: &[u8]) -> Result<(), StoreError> {
        let path = self.output_path(job);
        write_with_folder(&path, schedule).map_err(StoreError::writing(&path))
    }

    /// Removes the output that an earlier attempt at `job` stored just before it was killed, if
    /// there is one.
    pub(crate) fn drop_output(&self, job: Job) {
        let _ = fs::remove_file(self.output_path(job));
    }

    /// Stores the output of `job` without copying it.
    pub(crate) fn move_output(&self, job: Job, file: &Path) -> Result<(), StoreError> {
        let path = self.output_path(job);
        in_folder(&path, || fs::rename(file, &path)).map_err(StoreError::writing(&path))
    }
}

/// Gives one run another's file, without a copy where the disk allows. Stored files are replaced
/// but never edited, so the two cannot disturb each other. A file that the user has deleted stays
/// missing.
pub(crate) fn share_file(from: &Path, to: &Path) -> Result<(), StoreError> {
    if to.exists() || !from.exists() {
        return Ok(());
    }
    in_folder(to, || fs::hard_link(from, to))
        .or_else(|_| fs::copy(from, to).map(drop))
        .map_err(StoreError::writing(to))
}
