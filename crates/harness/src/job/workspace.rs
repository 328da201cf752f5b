//! Where jobs get their private folders.
//!
//! Making and removing a folder is the largest cost of a short job. So a folder is reused for the next
//! job if it can be safely restored to its first state.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use os::FileIdentity;

/// A folder of private folders. Its owner removes it when the work is done.
pub(crate) struct Workspace {
    path: PathBuf,
    spares: Mutex<Vec<PrivateFolder>>,
}

/// A folder, and the files that it was made with.
#[derive(Default)]
pub(super) struct PrivateFolder {
    pub(super) path: PathBuf,
    files: Vec<PathBuf>,
    /// The identities of the folder and of each of `files` when they were created.
    identities: Vec<FileIdentity>,
}

impl Workspace {
    /// `path` must be absolute. The folder is made when the first job needs it.
    pub(crate) fn at(path: PathBuf) -> Self {
        Self { path, spares: Mutex::default() }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Returns a folder that holds only `files`, each a name with its contents.
    pub(super) fn lend(&self, files: &[(&str, &[u8])]) -> io::Result<PrivateFolder> {
        let spare = {
            let mut spares = self.spares();
            let has_same_names = |spare: &PrivateFolder| {
                let names = spare.files.iter().map(|path| path.file_name());
                names.eq(files.iter().map(|(name, _)| Some(name.as_ref())))
            };
            let index = spares.iter().rposition(has_same_names);
            index.map(|index| spares.swap_remove(index))
        };
        let fill = |folder: PrivateFolder| {
            let mut pairs = folder.files.iter().zip(files);
            pairs.try_for_each(|(path, (_, contents))| overwrite(path, contents)).map(|()| folder)
        };
        match spare.map(fill) {
            Some(Err(error)) if !os::is_in_use_error(&error) => Err(error),
            Some(Ok(folder)) => Ok(folder),
            _ => {
                let folder = fill(self.create(files)?)?;
                Ok(PrivateFolder { identities: folder.identities_now()?, ..folder })
            }
        }
    }

    /// Takes back a folder in which no process can write any more.
    pub(super) fn take_back(&self, folder: PrivateFolder) {
        if folder.clear().is_ok_and(|is_reusable| is_reusable) {
            self.spares().push(folder);
        } else {
            remove_tree(&folder.path);
        }
    }

    fn create(&self, files: &[(&str, &[u8])]) -> io::Result<PrivateFolder> {
        let create = || tempfile::Builder::new().prefix("job-").tempdir_in(&self.path);
        let path =
            create().or_else(|_| fs::create_dir_all(&self.path).and_then(|()| create()))?.keep();
        let files = files.iter().map(|(name, _)| path.join(name)).collect();
        Ok(PrivateFolder { path, files, identities: Vec::new() })
    }

    fn spares(&self) -> MutexGuard<'_, Vec<PrivateFolder>> {
        self.spares.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The rounds of a tuning overlap, so the owner may not remove the whole folder for a long time.
impl Drop for Workspace {
    fn drop(&mut self) {
        self.spares().iter().for_each(|spare| remove_tree(&spare.path));
    }
}

impl PrivateFolder {
    fn identities_now(&self) -> io::Result<Vec<FileIdentity>> {
        let paths = [&self.path].into_iter().chain(&self.files);
        paths.map(|path| FileIdentity::of(path)).collect()
    }

    /// Removes the files that a job added. Returns false if the job replaced, linked or changed the
    /// permissions of the folder or its files, because a later write could then reach any other file.
    fn clear(&self) -> io::Result<bool> {
        if self.identities_now()? != self.identities {
            return Ok(false);
        }
        for entry in fs::read_dir(&self.path)? {
            let path = entry?.path();
            if !self.files.contains(&path) {
                fs::remove_file(path)?;
            }
        }
        Ok(true)
    }
}

/// Truncates only after writing, because ext4 flushes a file on close if it was emptied first.
fn overwrite(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
    let is_longer = file.metadata()?.len() > contents.len() as u64;
    let truncate =
        |file: &File| if is_longer { file.set_len(contents.len() as u64) } else { Ok(()) };
    file.write_all(contents).and_then(|()| truncate(&file)).and(os::close(file))
}

/// Removes a tree, even if a job removed the permissions of its folders. Errors are ignored, because
/// what remains costs only disk space.
pub(crate) fn remove_tree(folder: &Path) {
    if fs::remove_dir_all(folder).is_err() {
        unlock(folder);
        let _ = fs::remove_dir_all(folder);
    }
}

fn unlock(folder: &Path) {
    if folder.symlink_metadata().is_ok_and(|entry| entry.is_dir())
        && os::grant_owner_access(folder).is_ok()
    {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|entry| unlock(&entry.path()));
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_folder_is_reused_only_if_it_can_be_restored() {
        let locked = || fs::Permissions::from_mode(0o500);
        type Action<'a> = &'a dyn Fn(&Path, &Path) -> io::Result<()>;
        let actions: [(bool, Action); 8] = [
            (true, &|folder, _| fs::write(folder.join("junk"), "")),
            (true, &|folder, _| fs::write(folder.join("in"), "spoilt, and much longer")),
            (false, &|folder, _| fs::create_dir_all(folder.join("deep/er"))),
            (false, &|folder, _| fs::set_permissions(folder, locked())),
            (false, &|folder, _| fs::set_permissions(folder.join("in"), locked())),
            (false, &|folder, outside| fs::hard_link(folder.join("in"), outside.join("linked"))),
            (false, &|folder, outside| {
                fs::remove_file(folder.join("in"))
                    .and(symlink(outside.join("in"), folder.join("in")))
            }),
            (false, &|folder, outside| fs::remove_dir_all(folder).and(symlink(outside, folder))),
        ];
        for (number, (is_reused, action)) in actions.into_iter().enumerate() {
            let outside = tempfile::tempdir().unwrap();
            fs::write(outside.path().join("in"), "first").unwrap();
            let workspace = Workspace::at(outside.path().join("work"));
            let first = workspace.lend(&[("in", b"first")]).unwrap();
            let path = first.path.clone();
            action(&path, outside.path()).unwrap();
            workspace.take_back(first);

            let second = workspace.lend(&[("in", b"2nd")]).unwrap();
            assert_eq!(second.path == path, is_reused, "{number}");
            assert_eq!(fs::read_dir(&second.path).unwrap().count(), 1);
            assert_eq!(fs::read(second.path.join("in")).unwrap(), b"2nd");
            assert_eq!(fs::read(outside.path().join("in")).unwrap(), b"first");
            assert_ne!(fs::read(outside.path().join("linked")).unwrap_or_default(), b"2nd");
        }
    }
}
