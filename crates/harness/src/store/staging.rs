//! Making a run that enters the store only when it is complete.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;
use util::gitignore;

use super::error::StoreError;
use super::lock::Lock;
use super::locked_run::{LockedRun, check_name, is_vacant};
use super::lookup::Store;
use crate::job::remove_tree;

/// Inside the store, where a name that begins with a dot is never a run.
const FOLDER: &str = ".staging";

impl Store {
    /// Makes a run that `fill` completes, and returns its folder. An error or a kill leaves no part of the
    /// run in the store.
    pub(crate) fn create_complete(
        &self,
        name: Option<&str>,
        request: &impl Serialize,
        fill: impl FnOnce(&LockedRun) -> Result<()>,
    ) -> Result<PathBuf> {
        name.map(check_name).transpose()?;
        name.map(|name| self.free_folder(name, false)).transpose()?;
        gitignore::create_folder(self.root()).map_err(StoreError::writing(self.root()))?;
        let staging = self.root().join(FOLDER);
        let (_lock, drafts) = (Lock::wait_for(&staging)?, Self::at(&staging.join("runs")));
        // A process that was killed may have left its draft.
        remove_tree(drafts.root());

        let locked = drafts.create(name, request)?;
        let (filled, draft, own_name) = (fill(&locked), locked.folder().to_owned(), locked.name());
        // NFS and Windows drives cannot move a folder that holds an open file.
        drop(locked);
        let moved = filled.and_then(|()| {
            let folder = self.free_folder(&own_name, name.is_none())?;
            remove_tree(&folder);
            let moved = os::rename(&draft, &folder).and_then(|()| os::sync_folder(self.root()));
            moved.map_err(StoreError::writing(&folder))?;
            Ok(folder)
        });
        remove_tree(drafts.root());
        moved
    }

    /// The folder for a new run with this name. If that is taken and `may_number`, the name gets a number.
    fn free_folder(&self, name: &str, may_number: bool) -> Result<PathBuf, StoreError> {
        let is_free = |folder: &Path| !folder.exists() || is_vacant(folder);
        let (mut folder, mut number) = (self.folder_for(name), 1);
        while may_number && !is_free(&folder) {
            number += 1;
            folder = self.folder_for(&format!("{name}-{number}"));
        }
        if is_free(&folder) { Ok(folder) } else { Err(StoreError::Exists(folder)) }
    }
}
