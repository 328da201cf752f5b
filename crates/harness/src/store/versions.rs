//! What the store keeps so that old versions can run: executables of party-bench, and private builds.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use util::hash::ContentHash;
use util::{atomic, gitignore};

use super::error::StoreError;
use super::layout;
use super::lock::Lock;
use super::lookup::Store;
use crate::program::fingerprint::OWN_KEY;

/// Holds a folder for each version. Inside the store, a name that begins with a dot is never a run.
const FOLDER: &str = ".versions";

impl Store {
    /// The private folder of the version with this hash.
    pub(crate) fn version_path(&self, hash: &ContentHash) -> PathBuf {
        self.root().join(FOLDER).join(hash.short())
    }

    /// Where the executable of party-bench with this hash is kept.
    pub(crate) fn executable_path(&self, hash: &ContentHash) -> PathBuf {
        self.version_path(hash).join(OWN_KEY).with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// Copies `file` if it has this hash and the store has no intact copy. Returns whether the store now
    /// has one. A link would not do, because installing a new build may overwrite the file in place.
    pub(crate) fn keep_executable(&self, file: &Path, hash: &ContentHash) -> bool {
        let path = self.executable_path(hash);
        let has_hash = |file: &Path| ContentHash::of_file(file).is_ok_and(|found| found == *hash);
        let copy = || {
            let draft = path.with_extension(format!("{:x}", fastrand::u64(..)));
            gitignore::create_folder(self.root())?;
            let copied = atomic::in_folder(&draft, || fs::copy(file, &draft));
            let is_kept = copied.is_ok() && has_hash(&draft) && os::rename(&draft, &path).is_ok();
            if is_kept {
                Ok(())
            } else {
                fs::remove_file(draft).and(Err(std::io::ErrorKind::Other.into()))
            }
        };
        has_hash(&path) || copy().is_ok()
    }

    /// Like [`Self::keep_executable`], but trusts a copy that is there. Hashing it would slow every run.
    pub(crate) fn keep_own_executable(&self, hash: &ContentHash) {
        if !self.executable_path(hash).exists() {
            let _ = os::own_executable().map(|own| self.keep_executable(&own, hash));
        }
    }

    /// The folders of the versions that no run needs, apart from the runs in `cleaned` and those that were
    /// cleaned earlier.
    pub fn unused_versions(&self, cleaned: &[PathBuf]) -> Result<Vec<PathBuf>, StoreError> {
        let mut used = HashSet::new();
        for (folder, manifest) in self.manifests()? {
            if cleaned.contains(&folder) || folder.join(layout::CLEANED).exists() {
                continue;
            }
            for solver in &manifest.solvers {
                used.extend(solver.old_version.as_ref().map(|version| version.path.clone()));
                let own = solver.files.get(OWN_KEY).filter(|_| solver.program().is_none());
                used.extend(own.map(|hash| self.version_path(hash)));
            }
        }
        let entries = fs::read_dir(self.root().join(FOLDER)).into_iter().flatten().flatten();
        let is_being_built =
            |folder: &Path| folder.join(layout::LOCK).exists() && Lock::take(folder).is_err();
        Ok(entries
            .map(|it| it.path())
            .filter(|it| !used.contains(it) && !is_being_built(it))
            .collect())
    }
}
