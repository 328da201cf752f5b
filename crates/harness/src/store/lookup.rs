//! Finding runs in `runs/`.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use os::FileStamp;
use serde::Deserialize;
use util::hash::ContentHash;
use util::suggest;

use super::error::StoreError;
use super::manifest::Manifest;
use super::run::Run;
use super::{file_names, layout};
use crate::{Event, Events};

/// The folder that holds the runs. Entries whose names begin with a dot are not runs.
#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
}

impl Store {
    /// The default name of the store's folder.
    pub const FOLDER: &str = "runs";

    pub fn at(root: &Path) -> Self {
        Self { root: root.to_owned() }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Holds the pictures that visualizers have drawn. They can be drawn again.
    pub fn pictures_folder(&self) -> PathBuf {
        self.root.join(".pictures")
    }

    /// A text that changes whenever the run in `folder` does. Getting it reads no file.
    pub fn stamp(folder: &Path) -> String {
        let files = [layout::MANIFEST, layout::JOURNAL, layout::BOUNDS, layout::FINDINGS];
        let stamps = files.map(|name| FileStamp::of(&folder.join(name)));
        ContentHash::of(format!("{stamps:?}").as_bytes()).short()
    }

    /// The folder of the run with this name. Unlike [`Self::find`], this takes no path.
    pub fn find_by_name(&self, name: &str) -> Result<PathBuf, StoreError> {
        let folder = self.folder_for(name);
        let is_inside = folder.parent() == Some(&self.root)
            && !name.starts_with('.')
            && !name.contains(['/', '\\']);
        if is_inside && holds_run(&folder) {
            Ok(folder)
        } else {
            Err(unknown(name, &self.folders()?))
        }
    }

    /// Where the run with this name is, or would be.
    pub fn folder_for(&self, name: &str) -> PathBuf {
        file_names::run_folder(&self.root, name)
    }

    /// Opens a run given by its name or by the path of its folder.
    pub fn open(&self, run: &str) -> Result<Run, StoreError> {
        Run::open(&self.find(run)?)
    }

    /// The folder that [`Self::open`] reads.
    pub fn find(&self, run: &str) -> Result<PathBuf, StoreError> {
        // A path may end in the run's name even if the folder's name is an escaped form of it.
        let ending_in_name = run
            .rsplit_once('/')
            .map(|(parent, name)| file_names::run_folder(parent.as_ref(), name));
        let mut folders = [self.folder_for(run), run.into()].into_iter().chain(ending_in_name);
        match folders.find(|folder| holds_run(folder)) {
            // A run is named after its folder, and `.` and `..` do not show the folder's name.
            Some(folder) if folder.file_name().is_none() => {
                folder.canonicalize().map_err(StoreError::reading(&folder))
            }
            Some(folder) => Ok(folder),
            None => Err(unknown(run, &self.folders()?)),
        }
    }

    /// The runs' folders, oldest first, including those that cannot be opened.
    pub fn folders(&self) -> Result<Vec<PathBuf>, StoreError> {
        Ok(self.entries()?.into_iter().filter(|folder| holds_run(folder)).collect())
    }

    /// The runs whose manifests can be read, the latest first. The manifests are read lazily.
    pub fn manifests(&self) -> Result<impl Iterator<Item = (PathBuf, Manifest)>, StoreError> {
        let read =
            |folder: PathBuf| Manifest::read(&folder).ok().map(|manifest| (folder, manifest));
        Ok(self.folders()?.into_iter().rev().filter_map(read))
    }

    /// Like [`Self::folders`], but includes runs that have a request and no manifest yet.
    pub(super) fn entries(&self) -> Result<Vec<PathBuf>, StoreError> {
        let entries = match fs::read_dir(&self.root) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.and_then(Iterator::collect::<io::Result<Vec<_>>>),
        };
        let mut folders: Vec<PathBuf> = entries
            .map_err(StoreError::reading(&self.root))?
            .iter()
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
            .map(fs::DirEntry::path)
            .filter(|folder| holds_run(folder) || holds_request(folder))
            .collect();
        folders.sort_by_cached_key(|folder| (date_of(folder), folder.clone()));
        Ok(folders)
    }

    /// The run that was created last. It never falls back to an older run without an event.
    pub fn latest(&self, events: &dyn Events) -> Result<Run, StoreError> {
        for folder in self.entries()?.iter().rev() {
            if holds_run(folder) {
                return Run::open(folder).map_err(|cause| StoreError::Latest(Box::new(cause)));
            }
            events.emit(Event::RunSkipped(folder));
        }
        Err(StoreError::Empty(self.root.clone()))
    }
}

pub(super) fn unknown(name: &str, known: &[PathBuf]) -> StoreError {
    let names = Vec::from_iter(known.iter().map(|folder| file_names::run_name(folder)));
    StoreError::Unknown { name: name.to_owned(), hint: suggest::hint(name, &names) }
}

/// A run that has lost its manifest, or that we have no permission to read, is still a run.
pub(super) fn holds_run(folder: &Path) -> bool {
    let may_hold = |name| match fs::metadata(folder.join(name)) {
        Ok(entry) => entry.is_file(),
        Err(error) => error.kind() == io::ErrorKind::PermissionDenied,
    };
    may_hold(layout::MANIFEST) || (may_hold(layout::JOURNAL) && holds_request(folder))
}

pub(super) fn holds_request(folder: &Path) -> bool {
    folder.join(layout::REQUEST).is_file()
}

/// When a run was created: from its request, which is quick to read, or else its manifest or its folder.
fn date_of(folder: &Path) -> String {
    #[derive(Deserialize)]
    struct Dated {
        date: String,
    }
    let written_in =
        |name| serde_json::from_slice::<Dated>(&fs::read(folder.join(name)).ok()?).ok();
    let changed = || folder.metadata().and_then(|folder| folder.modified()).ok();
    [layout::REQUEST, layout::MANIFEST].into_iter().find_map(written_in).map_or_else(
        || {
            format_date(
                changed().map_or_else(SystemTime::now, |time| time.max(SystemTime::UNIX_EPOCH)),
            )
        },
        |dated| dated.date,
    )
}

/// Formats a time as a run's files store it.
pub(super) fn format_date(time: SystemTime) -> String {
    humantime::format_rfc3339_micros(time).to_string()
}
