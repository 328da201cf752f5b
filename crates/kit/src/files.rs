//! Listing and reading the files in the current folder.

use std::path::{Path, PathBuf};

use harness::store::Store;
use util::text;
use walkdir::{DirEntry, WalkDir};

/// Folders that hold other people's code, build output, or the extra files of a zip from macOS.
const SKIPPED_FOLDERS: [&str; 7] =
    ["target", "build", "obj", "node_modules", "venv", "__MACOSX", Store::FOLDER];
/// Limits the search in a huge folder, such as a home folder.
const MAX_ENTRIES: usize = 100_000;
const MAX_FILE_MB: u64 = 64;

/// The files and folders that are at most `max_depth` levels down, sorted by name. Their paths are
/// relative, and the current folder is the empty path.
pub(super) fn entries(max_depth: usize) -> impl Iterator<Item = PathBuf> {
    let walk = WalkDir::new(".").max_depth(max_depth).sort_by_file_name().into_iter();
    let paths = walk.filter_entry(is_searched).take(MAX_ENTRIES).flatten().map(DirEntry::into_path);
    paths.filter_map(|path| Some(path.strip_prefix(".").ok()?.to_owned()))
}

fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || SKIPPED_FOLDERS.contains(&&*name))
}

/// Empty if the file cannot be read.
pub(super) fn read_bytes(path: &Path) -> Vec<u8> {
    // Opening a named pipe would wait for a writer.
    if path.is_file() { text::read(path, MAX_FILE_MB).unwrap_or_default() } else { Vec::new() }
}

/// Empty if the file cannot be read.
pub(super) fn read_text(path: &Path) -> String {
    text::decode(&read_bytes(path)).into_owned()
}

/// The last part of `path`, in lower case.
pub(super) fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The parts of a name or a path between its punctuation, in lower case.
pub(super) fn words_in(name: &str) -> impl Iterator<Item = String> {
    name.split(['/', '_', '-', '.']).map(str::to_lowercase)
}
