//! A job's private folder, and what the job left in it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::harness::entrants::{INPUT, OUTPUT};
use crate::harness::process::os;
use crate::harness::store::{Limits, StoreError};

/// With more room than this, the disk did not cut a schedule short.
const AMPLE_BYTES: u128 = 1 << 20;
/// More than a block, so that writing it needs a new one.
const PROBE_BYTES: usize = 8192;

/// What stands where `party.out` should be.
pub(super) enum Output {
    /// `is_movable` if the file is the job's alone, so that the store can take it as it is.
    Schedule {
        text: Vec<u8>,
        is_movable: bool,
    },
    TooLarge,
    /// Nothing that could be read, for this reason.
    Absent(String),
}

/// Removed when dropped.
pub(super) struct JobFolder(PathBuf);

impl JobFolder {
    /// A new folder under `parent`, with a copy of the test and a symbolic link to each of `links`.
    pub(super) fn new(parent: &Path, input: &[u8], links: &[PathBuf]) -> Result<Self, StoreError> {
        let create = || {
            let builder = || tempfile::Builder::new().prefix("job-").tempdir_in(parent);
            let folder = Self(
                builder().or_else(|_| fs::create_dir_all(parent).and_then(|()| builder()))?.keep(),
            );
            fs::write(folder.0.join(INPUT), input)?;
            for target in links {
                os::link(target, &folder.0.join(target.file_name().unwrap_or_default()))?;
            }
            Ok(folder)
        };
        create().map_err(StoreError::writing(parent))
    }

    /// Absolute.
    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    pub(super) fn output_path(&self) -> PathBuf {
        self.0.join(OUTPUT)
    }

    /// Never waits and never reads past the limit, whatever the job made of `party.out`.
    pub(super) fn output(&self, limits: &Limits, is_stdout: bool) -> Output {
        let path = self.output_path();
        let read = || {
            let entry = fs::symlink_metadata(&path)?;
            let is_movable = entry.is_file() && os::is_only_link(&entry);
            let file = if entry.is_symlink() { fs::metadata(&path)? } else { entry };
            Ok(if !file.is_file() {
                Output::Absent(format!("{OUTPUT} is not a regular file"))
            } else if file.len() > limits.output_bytes() {
                Output::TooLarge
            } else if is_stdout && file.len() == 0 {
                Output::Absent("the program printed nothing".to_owned())
            } else {
                let mut text = Vec::with_capacity(file.len() as usize);
                os::open_without_waiting(&path)?.take(file.len()).read_to_end(&mut text)?;
                Output::Schedule { text, is_movable }
            })
        };
        read().unwrap_or_else(|error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => {
                Output::Absent(format!("the program did not write {OUTPUT}"))
            }
            _ => Output::Absent(format!("cannot read {OUTPUT}: {error}")),
        })
    }

    /// Fails if the job may have been refused a write: by a full disk, a quota or an inherited
    /// limit on file size. Its result would then say nothing about the program. Even a valid
    /// schedule may be only the start of one.
    pub(super) fn check_room(&self, job_failed: bool) -> Result<(), StoreError> {
        let parent = self.0.parent().unwrap_or(&self.0);
        let is_tight = os::free_bytes(parent).is_some_and(|free| free < AMPLE_BYTES);
        let written = fs::symlink_metadata(self.output_path()).map_or(0, |output| output.len());
        // A refused write leaves a whole number of sectors.
        let is_round = written > 0 && written.is_multiple_of(512);
        if !(job_failed || is_tight || is_round) {
            return Ok(());
        }
        let probe = |mut file: File| {
            file.seek(SeekFrom::Start(written))?;
            file.write_all(&[1; PROBE_BYTES])
        };
        tempfile::tempfile_in(parent).and_then(probe).map_err(StoreError::writing(parent))
    }
}

impl Drop for JobFolder {
    fn drop(&mut self) {
        remove(&self.0);
    }
}

/// Removes a tree, even if a job has locked its own folders. What resists is left: it costs only
/// space.
pub(super) fn remove(folder: &Path) {
    if fs::remove_dir_all(folder).is_err() {
        unlock(folder);
        let _ = fs::remove_dir_all(folder);
    }
}

fn unlock(folder: &Path) {
    if folder.symlink_metadata().is_ok_and(|entry| entry.is_dir())
        && os::open_to_owner(folder).is_ok()
    {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|entry| unlock(&entry.path()));
    }
}
