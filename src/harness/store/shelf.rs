//! Finding runs in `runs/`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::run::read_manifest;
use super::{Run, StoreError, layout};
use crate::suggest;

/// The folder that holds the runs. Entries whose names begin with a dot are not runs.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    root: PathBuf,
}

impl Store {
    /// `runs/` in the current folder.
    pub(crate) fn here() -> Self {
        Self::at(Path::new("runs"))
    }

    pub(crate) fn at(root: &Path) -> Self {
        Self { root: root.to_owned() }
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Opens a run given by its name or by the path of its folder.
    pub(crate) fn open(&self, run: &str) -> Result<Run, StoreError> {
        match [self.root.join(run), PathBuf::from(run)].iter().find(|folder| holds_run(folder)) {
            // A run is named after its folder, which `.` and `..` do not tell.
            Some(folder) if folder.file_name().is_none() => {
                Run::open(&folder.canonicalize().map_err(StoreError::reading(folder))?)
            }
            Some(folder) => Run::open(folder),
            None => {
                let folders = self.folders()?;
                let names = folders.iter().filter_map(|folder| folder.file_name()?.to_str());
                Err(StoreError::Unknown { name: run.to_owned(), hint: suggest::hint(run, names) })
            }
        }
    }

    pub(crate) fn open_or_latest(&self, run: Option<&str>) -> Result<Run, StoreError> {
        run.map_or_else(|| self.latest(), |run| self.open(run))
    }

    /// The runs' folders, oldest first. Those whose manifest does not open come before all others.
    pub(crate) fn folders(&self) -> Result<Vec<PathBuf>, StoreError> {
        let mut folders = self.entries()?;
        folders.retain(|folder| holds_run(folder));
        folders.sort_by_cached_key(|folder| {
            (read_manifest(folder).ok().map(|manifest| manifest.date), folder.clone())
        });
        Ok(folders)
    }

    /// Whatever could be a run, even one that has no manifest yet.
    pub(super) fn entries(&self) -> Result<Vec<PathBuf>, StoreError> {
        let entries = match fs::read_dir(&self.root) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(StoreError::reading(&self.root))?,
        };
        let visible = entries
            .flatten()
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        Ok(visible.map(|entry| entry.path()).collect())
    }

    /// The run that was created last.
    pub(crate) fn latest(&self) -> Result<Run, StoreError> {
        Run::open(self.folders()?.last().ok_or_else(|| StoreError::Empty(self.root.clone()))?)
    }
}

pub(super) fn holds_run(folder: &Path) -> bool {
    folder.join(layout::MANIFEST).is_file()
}
