//! Giving a job's folder the files and folders that its command may name.

use std::path::Path;
use std::{fs, io};

use walkdir::WalkDir;

use crate::{console, os};

/// The most files and folders that are put in one by one, for each job, in place of a link to their folder.
const MOST_ENTRIES: usize = 1000;

/// Makes `link` lead to `target`. Where the system or the drive has no such link, a file is copied, and a
/// folder is made anew.
pub(super) fn place(target: &Path, link: &Path) -> io::Result<()> {
    match os::link(target, link) {
        Ok(()) => Ok(()),
        // A solver and its tester may name the same thing.
        Err(_) if link.symlink_metadata().is_ok() => Ok(()),
        Err(_) if target.is_dir() => rebuild(target, link),
        Err(_) => fs::copy(target, link).map(drop),
    }
}

fn rebuild(folder: &Path, twin: &Path) -> io::Result<()> {
    let entries = Vec::from_iter(WalkDir::new(folder).into_iter().flatten().take(MOST_ENTRIES + 1));
    if entries.len() > MOST_ENTRIES {
        let folder = folder.display();
        console::say_once(&format!(
            "warning: this drive has no links and {folder} is too large to copy; if the command means that \
             folder, begin its name with ./"
        ));
        return Ok(());
    }
    entries.iter().try_for_each(|entry| {
        let path = twin.join(entry.path().strip_prefix(folder).map_err(io::Error::other)?);
        if entry.path().is_dir() { fs::create_dir(path) } else { place(entry.path(), &path) }
    })
}
