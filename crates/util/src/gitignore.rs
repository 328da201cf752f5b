//! Keeps the files that a run creates out of the user's git repository.

use std::path::Path;
use std::{fs, io};

use crate::atomic;

const CONTENTS: &str = "# Made by party-bench.\n*\n";

/// Whether [`create_folder`] made `folder`.
pub fn is_marked(folder: &Path) -> bool {
    fs::read(folder.join(".gitignore")).is_ok_and(|text| text == CONTENTS.as_bytes())
}

/// Creates `folder` with a `.gitignore` that hides all its contents, as Cargo and pytest do. A folder
/// that already exists belongs to the user, and is not changed.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    match fs::create_dir(folder) {
        Ok(()) => atomic::write(&folder.join(".gitignore"), CONTENTS),
        Err(_) if folder.is_dir() => Ok(()),
        Err(cause) => Err(cause),
    }
}
