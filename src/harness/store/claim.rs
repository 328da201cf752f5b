//! Creating a run's folder, or taking hold of one again.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::document::write_with_folder;
use super::shelf::holds_run;
use super::{
    ContentHash, FORMAT, Ledger, Lock, Manifest, Run, Store, StoreError, layout, read_document,
    write_document,
};
use crate::harness::ignored;
use crate::suggest;

/// The usual limit on a file name, in bytes.
const LONGEST_NAME: usize = 255;

/// Refuses a name that would lead outside `runs/`, or hide in it.
fn check_name(name: &str) -> Result<(), StoreError> {
    let why = if name.trim().is_empty() {
        "it is empty"
    } else if name.contains(['/', '\\']) {
        "it has a slash"
    } else if name.starts_with('.') {
        "it begins with a dot"
    } else if name.contains(char::is_control) {
        "it has a control character"
    } else if name.len() > LONGEST_NAME {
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

/// A run's folder, held by this process alone. It has no manifest until its tests and programs are
/// ready.
pub(crate) struct Claim {
    pub(crate) ledger: Ledger,
    /// When the run was created, as the manifest spells it.
    pub(crate) date: String,
}

impl Store {
    /// Makes a new run, named after the time unless it is given a name.
    ///
    /// The folder appears by a rename, complete and locked. A rename fails rather than replace a
    /// folder with files in it.
    pub(crate) fn create(
        &self,
        name: Option<&str>,
        request: &impl Serialize,
    ) -> Result<Claim, StoreError> {
        name.map(check_name).transpose()?;
        let mut draft = self.draft().map_err(StoreError::writing(self.root()))?;
        let date = humantime::format_rfc3339_micros(SystemTime::now()).to_string();
        let lock = Lock::take(draft.path())?;
        write_document(
            &draft.path().join(layout::REQUEST),
            &Stamped { format: FORMAT, date: date.clone(), request },
        )?;
        let moment = date[.."2000-01-01T00:00:00".len()].replace(['-', ':'], "").replace('T', "-");
        let mut folder = self.root().join(name.unwrap_or(&moment));
        let mut attempt = 1;
        while let Err(error) = fs::rename(draft.path(), &folder) {
            if folder.symlink_metadata().is_err() {
                return Err(StoreError::writing(&folder)(error));
            } else if name.is_some() {
                return Err(StoreError::Exists(folder));
            }
            attempt += 1;
            folder = self.root().join(format!("{moment}-{attempt}"));
        }
        draft.disable_cleanup(true);
        Ok(Claim { ledger: Ledger::new(folder, lock), date })
    }

    fn draft(&self) -> io::Result<tempfile::TempDir> {
        ignored::create_folder(self.root())?;
        tempfile::Builder::new().prefix(".new-").tempdir_in(self.root())
    }

    /// Takes hold of the run with this name, or else of the newest whose request is `wanted`.
    pub(crate) fn reclaim<Request: DeserializeOwned>(
        &self,
        name: Option<&str>,
        wanted: impl Fn(&Request) -> bool,
    ) -> Result<(Claim, Request), StoreError> {
        name.map(check_name).transpose()?;
        let mut folders = self.entries()?;
        folders.retain(|folder| folder.join(layout::REQUEST).is_file());
        folders.sort();
        let folder = match name {
            Some(name) if folders.contains(&self.root().join(name)) => self.root().join(name),
            Some(name) => {
                let names = folders.iter().filter_map(|folder| folder.file_name()?.to_str());
                return Err(StoreError::Unknown {
                    name: name.to_owned(),
                    hint: suggest::hint(name, names),
                });
            }
            None => newest(folders, wanted)
                .ok_or_else(|| StoreError::NothingToResume(self.root().to_owned()))?,
        };
        let ledger = Ledger::open(&folder)?;
        let Stamped { date, request, .. } = read_document(&folder.join(layout::REQUEST))?;
        Ok((Claim { ledger, date }, request))
    }
}

fn newest<Request: DeserializeOwned>(
    folders: Vec<PathBuf>,
    wanted: impl Fn(&Request) -> bool,
) -> Option<PathBuf> {
    let dated = folders.into_iter().filter_map(|folder| {
        let stamped: Stamped<Request> = read_document(&folder.join(layout::REQUEST)).ok()?;
        wanted(&stamped.request).then_some((stamped.date, folder))
    });
    dated.max().map(|(_, folder)| folder)
}

impl Run {
    /// The request that the run was created from, with what later resumes added.
    pub(crate) fn request<Request: DeserializeOwned>(&self) -> Result<Request, StoreError> {
        read_document(&self.folder().join(layout::REQUEST))
            .map(|stamped: Stamped<Request>| stamped.request)
    }
}

impl Claim {
    pub(crate) fn folder(&self) -> &Path {
        self.ledger.folder()
    }

    pub(crate) fn name(&self) -> String {
        self.folder().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(crate) fn has_manifest(&self) -> bool {
        holds_run(self.folder())
    }

    pub(crate) fn write_request(&self, request: &impl Serialize) -> Result<(), StoreError> {
        let stamped = Stamped { format: FORMAT, date: self.date.clone(), request };
        write_document(&self.folder().join(layout::REQUEST), &stamped)
    }

    /// Keeps the run's own copy of a test, and gives its hash.
    pub(crate) fn write_input(&self, text: &[u8]) -> Result<ContentHash, StoreError> {
        let hash = ContentHash::of(text);
        let path = self.folder().join(layout::input(&hash));
        if !fs::read(&path).is_ok_and(|stored| stored == text) {
            write_with_folder(&path, text).map_err(StoreError::writing(&path))?;
        }
        Ok(hash)
    }

    /// From here on the folder is a run, which others can list and open.
    pub(crate) fn write_manifest(&self, manifest: &Manifest) -> Result<(), StoreError> {
        write_document(&self.folder().join(layout::MANIFEST), manifest)
    }

    /// Gives the name back, if the run never got as far as a manifest.
    pub(crate) fn abandon(self) {
        if !self.has_manifest() {
            // What stays behind is not a run, and harms nothing.
            let _ = fs::remove_dir_all(self.folder());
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
        let claims: Vec<Claim> =
            (0..5).map(|number| store.create(None, &number).unwrap()).collect();
        assert_eq!(store.entries().unwrap().len(), 5);
        let name = claims[2].name();
        assert!(matches!(store.create(Some(&name), &9), Err(StoreError::Exists(_))));
        assert!(matches!(store.reclaim(Some(&name), |_: &u8| true), Err(StoreError::Busy(_))));
        drop(claims);
        assert_eq!(store.reclaim(Some(&name), |_: &u8| true).unwrap().1, 2);
        assert_eq!(store.reclaim(None, |&number: &u8| number < 4).unwrap().1, 3);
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
