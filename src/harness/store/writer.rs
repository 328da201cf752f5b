//! Writing results into a folder: a run's own, or that of one of its cluster tasks.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::document::write_document;
use super::error::StoreError;
use super::journal::{BoundRecord, Journal};
use super::layout;
use super::lock::Lock;
use super::manifest::Manifest;
use super::run::{Run, has_survived};
use crate::harness::job::{Job, JobResult, Record, remove_tree};
use crate::{atomic, os};

/// A power cut costs at most the jobs that ended within this time.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// A locked folder's journals.
pub(crate) struct RunWriter {
    folder: PathBuf,
    records: Journal,
    bounds: Journal,
    _lock: Lock,
}

impl RunWriter {
    /// Makes `folder` if it is missing.
    pub(crate) fn open(folder: &Path) -> Result<Self, StoreError> {
        let [records, bounds] =
            [layout::JOURNAL, layout::BOUNDS].map(|name| Journal::at(folder.join(name)));
        Ok(Self { folder: folder.to_owned(), records, bounds, _lock: Lock::take(folder)? })
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where jobs get their private folders.
    pub(crate) fn work_folder(&self) -> PathBuf {
        self.folder.join(layout::WORK)
    }

    /// From here on the folder is a run, which others can list and open.
    pub(crate) fn write_manifest(&self, manifest: &Manifest) -> Result<(), StoreError> {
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
    pub(crate) fn sync(&self) -> Result<(), StoreError> {
        self.records.sync().and(self.bounds.sync())
    }

    /// Does `work` while another thread keeps the journals synced, so that no job waits for the
    /// disk. The first failure to sync calls `on_failure`, and is the result.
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

impl Run {
    /// Frees the room of all outputs and all stderr.
    pub(crate) fn drop_outputs(&self) {
        remove_tree(&self.folder().join(layout::OUTPUTS));
    }

    /// Stores the output and the stderr of `job`. Where there is none, removes what an earlier
    /// attempt may have stored just before it was killed.
    pub(crate) fn store_files(&self, job: Job, result: &JobResult<'_>) -> Result<(), StoreError> {
        let path = self.output_path(job);
        match &result.output {
            None => drop(fs::remove_file(&path)),
            Some(output) => {
                let store = || match output.movable_file() {
                    Some(file) => os::rename(file, &path),
                    None => atomic::write(&path, output.bytes()),
                };
                atomic::in_folder(&path, store).map_err(StoreError::writing(&path))?;
            }
        }
        let path = self.stderr_path(job);
        if result.stderr.is_empty() {
            let _ = fs::remove_file(path);
            return Ok(());
        }
        atomic::write_unannounced(&path, result.stderr.as_bytes())
            .map_err(StoreError::writing(&path))
    }

    /// Gives `job` the files that `theirs` has in the run `other`, in place of any that it has.
    pub(crate) fn share_files(
        &self,
        job: Job,
        other: &Self,
        theirs: Job,
    ) -> Result<(), StoreError> {
        [Self::output_path, Self::stderr_path].into_iter().try_for_each(|path| {
            let _ = fs::remove_file(path(self, job));
            share_file(&path(other, theirs), &path(self, job))
        })
    }

    /// Takes the copies of the tests and of the sources from `other`, which has the same ones.
    pub(crate) fn share_copies(&self, other: &Self) -> Result<(), StoreError> {
        let inputs = self.manifest().tests.iter().map(|test| layout::input(&test.hash));
        let sources = self.manifest().sources.values().flat_map(|files| files.values());
        inputs.chain(sources.map(layout::source)).try_for_each(|copy| {
            share_file(&other.folder().join(&copy), &self.folder().join(&copy))
        })
    }

    /// Whether `job` has a record, and the output that it tells of.
    pub(crate) fn has_whole_result(&self, job: Job) -> bool {
        self.record(job).is_some_and(|record| has_survived(&self.output_path(job), record))
    }
}

/// Gives one run another's file, without a copy where the disk allows. Stored files are replaced
/// but never edited, so the two cannot disturb each other. A file that the user has deleted stays
/// missing.
pub(super) fn share_file(from: &Path, to: &Path) -> Result<(), StoreError> {
    if to.exists() || !from.exists() {
        return Ok(());
    }
    atomic::in_folder(to, || fs::hard_link(from, to))
        .or_else(|_| atomic::write(to, fs::read(from)?))
        .map_err(StoreError::writing(to))
}
