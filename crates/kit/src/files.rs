//! Listing and reading the files in the current folder.

use std::path::{Path, PathBuf};

use harness::store::Store;
use os::syntax::with_slashes;
use regex::Regex;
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

/// The source code in `path`, without the lines that are only a comment.
pub(super) fn read_code(path: &Path) -> String {
    let is_comment = |line: &str| ["//", "/*", "* ", "# "].iter().any(|it| line.starts_with(it));
    read_text(path).split_inclusive('\n').filter(|line| !is_comment(line.trim_start())).collect()
}

/// `folder` as a word of a command or a message.
pub(super) fn folder_name(folder: &Path) -> String {
    if folder == Path::new("") { ".".to_owned() } else { with_slashes(folder) }
}

/// The files and folders in `folder`, sorted by name, except hidden ones.
pub(super) fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder_name(folder)).into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| folder.join(entry.file_name())));
    paths.retain(|path| !lower_case_name(path).starts_with('.'));
    paths.sort();
    paths
}

/// Whether `word` is in `words`, which are separated by spaces.
pub(super) fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

/// `extensions` are in lower case, and separated by spaces.
pub(super) fn has_extension(path: &Path, extensions: &str) -> bool {
    path.extension().is_some_and(|it| is_among(&it.to_string_lossy().to_lowercase(), extensions))
}

pub(super) fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns of this crate are well formed")
}

/// The first group of the first match of the regular expression `wanted`.
pub(super) fn capture<'text>(wanted: &str, text: &'text str) -> Option<&'text str> {
    Some(pattern(wanted).captures(text)?.get(1)?.as_str())
}
