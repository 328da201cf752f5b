//! The files that a run keeps for each job: its output and its stderr.

use std::fs;
use std::path::Path;

use util::atomic;

use super::error::StoreError;
use super::layout;
use super::run::Run;
use crate::job::{Job, JobResult, remove_tree};

/// Removes all the outputs and all the stderr of `run`.
pub fn drop_outputs(run: &Run) {
    remove_tree(&run.folder().join(layout::OUTPUTS));
}

/// Like [`drop_outputs`], but only for `round`, which is a round of a tuning's search.
pub fn drop_round_outputs(round: &Run) {
    remove_tree(&layout::outputs(round.folder(), round.manifest()));
}

/// Stores the output and the stderr of `job`. If either is missing, removes the file that an earlier
/// attempt may have stored just before it was killed.
pub(crate) fn store_files(run: &Run, job: Job, result: &JobResult<'_>) -> Result<(), StoreError> {
    let path = run.output_path(job);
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
    let path = run.stderr_path(job);
    if result.stderr.is_empty() {
        let _ = fs::remove_file(path);
        return Ok(());
    }
    atomic::write_unreferenced(&path, result.stderr.as_bytes()).map_err(StoreError::writing(&path))
}

/// Replaces the files of `job` with the files of the job `theirs` in the run `other`.
pub(crate) fn share_files(run: &Run, job: Job, other: &Run, theirs: Job) -> Result<(), StoreError> {
    [Run::output_path, Run::stderr_path].into_iter().try_for_each(|path| {
        let _ = fs::remove_file(path(run, job));
        share_file(&path(other, theirs), &path(run, job))
    })
}

/// Hard-links a file from one run into another, or copies it if that fails. Stored files are replaced
/// but never edited, so the runs cannot affect each other. A file that the user has deleted stays
/// missing.
pub(super) fn share_file(from: &Path, to: &Path) -> Result<(), StoreError> {
    if to.exists() || !from.exists() {
        return Ok(());
    }
    atomic::in_folder(to, || fs::hard_link(from, to))
        .or_else(|_| atomic::write(to, fs::read(from)?))
        .map_err(StoreError::writing(to))
}
