//! Freeing the disk space that old runs use.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use os::FileIdentity;
use util::atomic;
use walkdir::WalkDir;

use super::error::StoreError;
use super::layout;
use super::lock::Lock;
use super::lookup::Store;
use crate::job::remove_tree;

/// A folder in the store. A run is moved here first, so that an interrupted removal leaves no partial
/// run.
const TRASH: &str = ".removed";

/// Which part of a run to remove.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Removal {
    /// The outputs and the jobs' stderr. The records, the tests and the sources stay.
    Outputs,
    EntireRun,
}

impl Removal {
    /// The path to remove for the run in the folder `run`.
    pub fn path(self, run: &Path) -> PathBuf {
        if self == Self::EntireRun { run.to_owned() } else { run.join(layout::OUTPUTS) }
    }
}

/// Measures the disk space that removing runs frees. A shared file counts for the last run that has it.
#[derive(Default)]
pub struct DiskUsage {
    /// How many hard links to each shared file have been seen.
    links_seen: HashMap<FileIdentity, u64>,
}

impl DiskUsage {
    /// The bytes freed, assuming that the runs of earlier calls are removed too. Measure all the runs
    /// before removing any.
    pub fn freed_bytes(&mut self, run: &Path, removal: Removal) -> u64 {
        self.freed_in(&removal.path(run))
    }

    /// Like [`Self::freed_bytes`], for any folder.
    pub fn freed_in(&mut self, folder: &Path) -> u64 {
        let entries = WalkDir::new(folder).follow_root_links(false).into_iter();
        let mut is_last_link = |identity: FileIdentity| {
            identity.link_count() == 1 || {
                let seen = self.links_seen.entry(identity).or_default();
                *seen += 1;
                *seen == identity.link_count()
            }
        };
        let files = entries.flatten().filter(|entry| entry.file_type().is_file());
        let freed = files.filter(|file| FileIdentity::of(file.path()).is_ok_and(&mut is_last_link));
        freed.filter_map(|file| file.metadata().ok()).map(|file| file.len()).sum()
    }
}

impl Store {
    /// Fails with [`StoreError::Busy`] if another process works on the run in `folder`.
    pub fn remove(&self, folder: &Path, removal: Removal) -> Result<(), StoreError> {
        let lock = Lock::take(folder)?;
        if removal == Removal::Outputs {
            let marker = folder.join(layout::CLEANED);
            atomic::write_durably(&marker, "").map_err(StoreError::writing(&marker))?;
        }
        // NFS and Windows drives cannot move a folder that holds an open file.
        let _lock = (removal == Removal::Outputs).then_some(lock);
        self.remove_folder(&removal.path(folder))
    }

    /// Removes a folder of this store, if it is there.
    pub fn remove_folder(&self, folder: &Path) -> Result<(), StoreError> {
        let trash = self.root().join(TRASH);
        let target = trash.join(format!("{:x}", fastrand::u64(..)));
        if folder.symlink_metadata().is_ok() {
            atomic::in_folder(&target, || os::rename(folder, &target))
                .or_else(|_| fs::remove_dir_all(folder))
                .map_err(StoreError::writing(folder))?;
        }
        remove_tree(&trash);
        Ok(())
    }
}
