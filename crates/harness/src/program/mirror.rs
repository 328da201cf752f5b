//! A view of the file system in which a few files are replaced.
//!
//! A program finds its libraries and data relative to its own files, so its copy needs the same files
//! around it. A mirror has real folders on the path to each replaced file, and links to everything else.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

pub(super) struct Mirror(PathBuf);

impl Mirror {
    pub(super) fn new(parent: &Path) -> io::Result<Self> {
        if !os::HAS_SYMBOLIC_LINKS {
            return Err(io::ErrorKind::Unsupported.into());
        }
        fs::create_dir_all(parent)?;
        let root = tempfile::Builder::new().prefix("mirror-").tempdir_in(parent)?.keep();
        link_entries(Path::new("/"), &root).map(|()| Self(root))
    }

    /// Makes the absolute path `folder` a real folder in the mirror, and returns its path there.
    pub(super) fn enter(&self, folder: &Path) -> io::Result<PathBuf> {
        let (mut real, mut mirrored) = (PathBuf::from("/"), self.0.clone());
        for component in folder.components() {
            match component {
                Component::Normal(name) => {
                    real.push(name);
                    mirrored.push(name);
                    if !mirrored.symlink_metadata().is_ok_and(|entry| entry.is_dir()) {
                        // The entry is a link, or it is missing because the real folder is gone.
                        let _ = fs::remove_file(&mirrored);
                        fs::create_dir(&mirrored)?;
                        link_entries(&real, &mirrored)?;
                    }
                }
                Component::ParentDir if real.pop() => drop(mirrored.pop()),
                _ => {}
            }
        }
        Ok(mirrored)
    }

    /// Replaces the absolute path `file` with `copy` in the mirror, and returns its path there.
    pub(super) fn replace(&self, file: &Path, copy: &Path) -> io::Result<PathBuf> {
        let (folder, name) =
            file.parent().zip(file.file_name()).ok_or(io::ErrorKind::IsADirectory)?;
        let mirrored = self.enter(folder)?.join(name);
        let _ = fs::remove_file(&mirrored);
        // Not a symbolic link, because Python and the loader would look for libraries next to its
        // target.
        fs::hard_link(copy, &mirrored).or_else(|_| fs::copy(copy, &mirrored).map(drop))?;
        Ok(mirrored)
    }
}

fn link_entries(real: &Path, mirrored: &Path) -> io::Result<()> {
    let mut entries = fs::read_dir(real).into_iter().flatten().flatten();
    entries.try_for_each(|entry| os::link(&entry.path(), &mirrored.join(entry.file_name())))
}
