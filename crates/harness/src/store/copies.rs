//! A run's own copies of its tests and of its programs' sources, each under its hash.
//!
//! Most copies are the same as in an earlier run, and are hard links to that run's files. This saves
//! time and disk space, and is safe because a stored file is replaced but never edited.

use std::fs;
use std::path::{Path, PathBuf};

use util::atomic::{self, Draft};
use util::hash::ContentHash;

use super::error::StoreError;
use super::layout;
use super::locked_run::LockedRun;
use super::lookup::Store;
use super::outputs::share_file;
use super::run::Run;
use crate::judge::Input;
use crate::suite::Test;

/// How many of the latest runs are searched for a file. The last run alone may have had only one test.
const MAX_EARLIER_RUNS: usize = 4;

/// Makes the copies of one run.
pub(crate) struct Copier {
    folder: PathBuf,
    /// The latest first.
    earlier_runs: Vec<PathBuf>,
}

impl Copier {
    pub(crate) fn new(locked: &LockedRun, store: &Store) -> Self {
        let folder = locked.folder().to_owned();
        let others = store.folders().unwrap_or_default().into_iter().rev();
        Self {
            earlier_runs: others.filter(|other| *other != folder).take(MAX_EARLIER_RUNS).collect(),
            folder,
        }
    }

    /// Resuming repairs a copy that did not reach the disk.
    pub(crate) fn keep_input(&self, test: &Test, input: &Input) -> Result<(), StoreError> {
        test.answer.iter().try_for_each(|hash| self.keep_attachment(hash, &input.answer))?;
        self.keep(&layout::input(&test.hash), &input.bytes)
    }

    /// Keeps a test's answer or its best output.
    pub(crate) fn keep_attachment(
        &self,
        hash: &ContentHash,
        bytes: &[u8],
    ) -> Result<(), StoreError> {
        self.keep(&layout::attachment(hash), bytes)
    }

    fn keep(&self, copy: &Path, bytes: &[u8]) -> Result<(), StoreError> {
        let Some(path) = self.path_to_write(copy, bytes) else { return Ok(()) };
        atomic::write_unreferenced(&path, bytes).map_err(StoreError::writing(&path))
    }

    /// Once this returns, the sources are on the disk. Unlike a test, a source may soon have no other
    /// copy.
    pub(crate) fn keep_sources<'a>(
        &self,
        sources: impl IntoIterator<Item = (&'a ContentHash, &'a Vec<u8>)>,
    ) -> Result<(), StoreError> {
        let mut drafts = Vec::new();
        for (hash, bytes) in sources {
            let Some(path) = self.path_to_write(&layout::source(hash), bytes) else { continue };
            let draft = atomic::in_folder(&path, || Draft::new(&path, bytes));
            drafts.push(draft.map_err(StoreError::writing(&path))?);
        }
        Draft::sync_all(&drafts)
            .and_then(|()| drafts.into_iter().try_for_each(Draft::publish))
            .map_err(StoreError::writing(&self.folder))
    }

    /// Where `copy` must be written. `None` if it is already intact, or has been linked from an earlier
    /// run.
    fn path_to_write(&self, copy: &Path, bytes: &[u8]) -> Option<PathBuf> {
        let path = self.folder.join(copy);
        let is_intact = |file: &Path| fs::read(file).is_ok_and(|stored| stored == bytes);
        let try_link = |theirs: PathBuf| {
            is_intact(&theirs) && atomic::in_folder(&path, || fs::hard_link(&theirs, &path)).is_ok()
        };
        let mut candidates = self.earlier_runs.iter().map(|run| run.join(copy));
        (!is_intact(&path) && !candidates.any(try_link)).then_some(path)
    }
}

/// Gives `run` the copies of the tests and of the sources from `other`, which has the same ones.
pub(crate) fn share_copies(run: &Run, other: &Run) -> Result<(), StoreError> {
    let tests = &other.manifest().tests;
    let attachments = tests.iter().flat_map(|test| test.answer.iter().chain(&test.best_output));
    let inputs = tests.iter().map(|test| layout::input(&test.hash));
    let inputs = inputs.chain(attachments.map(layout::attachment));
    let sources = run.manifest().sources.values().flat_map(|files| files.values());
    let mut copies = inputs.chain(sources.map(layout::source));
    copies.try_for_each(|copy| share_file(&other.folder().join(&copy), &run.folder().join(&copy)))
}
