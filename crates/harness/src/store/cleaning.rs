//! Giving back the room that old runs take.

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

/// Inside the store. A run is moved here first, so that a removal that is cut short leaves no half of it.
const BIN: &str = ".removed";

/// What goes of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Removal {
    /// With the jobs' stderr. The records, the tests and the sources stay.
    Outputs,
    Whole,
}

impl Removal {
    /// What goes of the run in this folder.
    pub fn path(self, run: &Path) -> PathBuf {
        if self == Self::Whole { run.to_owned() } else { run.join(layout::OUTPUTS) }
    }
}

/// Weighs what removing runs frees. A file that runs share is freed with the last of them.
#[derive(Default)]
pub struct DiskUsage {
    /// How many of each shared file's names have been met.
    names_met: HashMap<FileIdentity, u64>,
}

impl DiskUsage {
    /// In bytes, if the runs that were weighed before go too. None of them may be gone yet.
    pub fn weigh(&mut self, run: &Path, removal: Removal) -> u64 {
        let entries = WalkDir::new(removal.path(run)).follow_root_links(false).into_iter();
        let mut is_last_name = |identity: FileIdentity| {
            identity.link_count() == 1 || {
                let met = self.names_met.entry(identity).or_default();
                *met += 1;
                *met == identity.link_count()
            }
        };
        let files = entries.flatten().filter(|entry| entry.file_type().is_file());
        let freed = files.filter(|file| FileIdentity::of(file.path()).is_ok_and(&mut is_last_name));
        freed.filter_map(|file| file.metadata().ok()).map(|file| file.len()).sum()
    }
}

impl Store {
    /// Fails with [`StoreError::Busy`] if another process works on the run in `folder`.
    pub fn remove(&self, folder: &Path, removal: Removal) -> Result<(), StoreError> {
        let lock = Lock::take(folder)?;
        if removal == Removal::Outputs {
            let mark = folder.join(layout::CLEANED);
            atomic::write_durably(&mark, "").map_err(StoreError::writing(&mark))?;
        }
        // NFS and Windows drives move no folder that holds an open file.
        let _lock = (removal == Removal::Outputs).then_some(lock);
        self.throw_away(&removal.path(folder))
    }

    /// Removes a folder of this store, if it is there.
    pub fn throw_away(&self, folder: &Path) -> Result<(), StoreError> {
        let bin = self.root().join(BIN);
        let place = bin.join(format!("{:x}", fastrand::u64(..)));
        if folder.symlink_metadata().is_ok() {
            atomic::in_folder(&place, || os::rename(folder, &place))
                .or_else(|_| fs::remove_dir_all(folder))
                .map_err(StoreError::writing(folder))?;
        }
        remove_tree(&bin);
        Ok(())
    }
}
