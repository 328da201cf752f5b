//! Keeps what a run makes out of the user's git repository.

use std::path::Path;
use std::{fs, io};

use crate::atomic;

/// Creates `folder` with a `.gitignore` that hides all of it, as Cargo and pytest do with theirs.
/// A folder that is already there is the user's, and is left as it is.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    match fs::create_dir(folder) {
        Ok(()) => atomic::write(&folder.join(".gitignore"), "# Made by party-bench.\n*\n"),
        Err(_) if folder.is_dir() => Ok(()),
        Err(cause) => Err(cause),
    }
}
