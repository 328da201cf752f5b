//! Creating and locking a run's folder, or locking an existing folder for a resume.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use util::{atomic, gitignore};

use super::document::{FIRST_FORMAT, read_document, write_document};
use super::error::StoreError;
use super::lookup::{self, Store, holds_request, holds_run};
use super::run::Run;
use super::writer::RunWriter;
use super::{file_names, layout};

/// The usual limit on a file name, in bytes.
const MAX_NAME_BYTES: usize = 255;

/// Rejects a name that would lead outside `runs/`, or make a hidden folder.
pub(super) fn check_name(name: &str) -> Result<(), StoreError> {
    let why = if name.trim().is_empty() {
        "it is empty"
    } else if name.contains(['/', '\\']) {
        "it contains a slash or a backslash"
    } else if name.starts_with('.') {
        "it begins with a dot"
    } else if name.contains(char::is_control) {
        "it contains a control character"
    } else if file_names::portable(name).len() > MAX_NAME_BYTES {
        "it is too long"
    } else {
        return Ok(());
    };
    Err(StoreError::BadName { name: name.to_owned(), why })
}

/// What the user asked for. It is stored before anything slow begins, so that a run can be resumed
/// from any stage.
#[derive(Serialize, Deserialize)]
struct Stamped<Request> {
    format: u32,
    date: String,
    request: Request,
}

/// A run's folder, locked by this process. It has no manifest until its tests and programs are ready.
pub struct LockedRun {
    pub writer: RunWriter,
    /// When the run was created, in the manifest's format.
    pub date: String,
}

impl Store {
    /// Makes a new run, named after the time unless it is given a name.
    ///
    /// The folder is made under its final name, because Windows drives cannot rename a folder that holds
    /// an open lock.
    pub fn create(
        &self,
        name: Option<&str>,
        request: &impl Serialize,
    ) -> Result<LockedRun, StoreError> {
        name.map(check_name).transpose()?;
        gitignore::create_folder(self.root()).map_err(StoreError::writing(self.root()))?;
        let date = lookup::format_date(SystemTime::now());
        let timestamp =
            date[.."2000-01-01T00:00:00".len()].replace(['-', ':'], "").replace('T', "-");
        let mut folder = self.folder_for(name.unwrap_or(&timestamp));
        let mut attempt = 1;
        while let Err(error) = fs::create_dir(&folder) {
            match name {
                _ if error.kind() != io::ErrorKind::AlreadyExists => {
                    return Err(StoreError::writing(&folder)(error));
                }
                Some(_) if is_vacant(&folder) => break,
                Some(_) => return Err(StoreError::Exists(folder)),
                None => attempt += 1,
            }
            folder = self.root().join(format!("{timestamp}-{attempt}"));
        }
        let run = LockedRun { writer: RunWriter::open(&folder)?, date };
        if holds_request(&folder) {
            return Err(StoreError::Exists(folder));
        }
        let sync = |()| os::sync_folder(self.root()).map_err(StoreError::writing(self.root()));
        match run.write_request(request).and_then(sync) {
            Ok(()) => Ok(run),
            Err(error) => {
                run.abandon();
                Err(error)
            }
        }
    }

    /// Locks the run with this name, or else the newest run whose request is `wanted`.
    pub(crate) fn reclaim<Request: DeserializeOwned>(
        &self,
        name: Option<&str>,
        wanted: impl Fn(&Request) -> bool,
    ) -> Result<(LockedRun, Request), StoreError> {
        name.map(check_name).transpose()?;
        let folders = self.entries()?;
        let request_in =
            |folder: &Path| read_document::<Stamped<Request>>(&folder.join(layout::REQUEST));
        let folder = match name {
            Some(name) => {
                let named = folders.iter().find(|&folder| *folder == self.folder_for(name));
                named.ok_or_else(|| lookup::unknown(name, &folders))?
            }
            None => {
                // A request that cannot be read may be the wanted request.
                let may_be_wanted =
                    |folder| request_in(folder).map_or(true, |it| wanted(&it.request));
                let newest = folders.iter().rfind(|folder| may_be_wanted(folder));
                newest.ok_or_else(|| StoreError::NothingToResume(self.root().to_owned()))?
            }
        };
        let writer = RunWriter::open(folder)?;
        let Stamped { date, request, .. } = request_in(folder)?;
        Ok((LockedRun { writer, date }, request))
    }
}

/// Whether `folder` holds only what a run leaves if it is killed before its request is stored.
pub(super) fn is_vacant(folder: &Path) -> bool {
    let is_leftover = |entry: fs::DirEntry| {
        entry.file_name() == layout::LOCK || atomic::is_draft(&entry.file_name())
    };
    fs::read_dir(folder).is_ok_and(|mut entries| entries.all(|entry| entry.is_ok_and(is_leftover)))
}

/// The request that `run` was created from, with what later resumes added.
pub(crate) fn read_request<Request: DeserializeOwned>(run: &Run) -> Result<Request, StoreError> {
    read_document(&run.folder().join(layout::REQUEST)).map(|it: Stamped<Request>| it.request)
}

impl LockedRun {
    pub fn folder(&self) -> &Path {
        self.writer.folder()
    }

    pub fn name(&self) -> String {
        file_names::run_name(self.folder())
    }

    /// See [`Run::programs_folder`].
    pub(crate) fn programs_folder(&self) -> PathBuf {
        self.folder().join(layout::PROGRAMS)
    }

    /// Also true if the run has lost its manifest, so that its records never get a different manifest.
    pub(crate) fn has_manifest(&self) -> bool {
        holds_run(self.folder())
    }

    pub(crate) fn write_request(&self, request: &impl Serialize) -> Result<(), StoreError> {
        let stamped = Stamped { format: FIRST_FORMAT, date: self.date.clone(), request };
        write_document(&self.folder().join(layout::REQUEST), &stamped)
    }

    /// Removes the folder and so frees the name, unless the run has a manifest.
    pub(crate) fn abandon(self) {
        let (folder, is_run) = (self.folder().to_owned(), self.has_manifest());
        // NFS and Windows drives cannot remove a folder that holds an open file.
        drop(self);
        if !is_run {
            // If this fails, what remains is not a run and does no harm.
            let _ = fs::remove_dir_all(folder);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_created_in_one_moment_get_names_of_their_own_and_each_has_one_holder() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::at(&folder.path().join("runs"));
        let locked: Vec<LockedRun> =
            (0..5).map(|number| store.create(None, &number).unwrap()).collect();
        assert_eq!(store.entries().unwrap().len(), 5);
        let name = locked[2].name();
        assert!(matches!(store.create(Some(&name), &9), Err(StoreError::Exists(_))));
        assert!(matches!(store.reclaim(Some(&name), |_: &u8| true), Err(StoreError::Busy(_))));
        drop(locked);
        assert_eq!(store.reclaim(Some(&name), |_: &u8| true).unwrap().1, 2);
        assert_eq!(store.reclaim(None, |&number: &u8| number < 4).unwrap().1, 3);
    }

    #[test]
    fn a_name_is_free_while_its_folder_holds_only_a_lock() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::at(folder.path());
        for (name, file) in [("killed", layout::LOCK), ("mine", "notes.txt")] {
            fs::create_dir(folder.path().join(name)).unwrap();
            fs::write(folder.path().join(name).join(file), "").unwrap();
        }
        assert!(store.create(Some("killed"), &1).is_ok());
        assert!(matches!(store.create(Some("mine"), &1), Err(StoreError::Exists(_))));
    }

    #[test]
    fn a_name_stays_inside_the_store() {
        for name in
            ["", " ", ".", "..", "../x", "/tmp/x", "a/b", "a\\b", ".best", "a\nb", &"x".repeat(256)]
        {
            assert!(check_name(name).is_err(), "{name:?}");
        }
        assert!(check_name("втори опит 1.2").is_ok());
    }
}
