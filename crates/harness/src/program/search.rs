//! Searching a program's folder for the files that a pattern, a class path or a project stands for.

use std::path::{Component, Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use os::spelling;
use walkdir::WalkDir;

use super::paths::BaseFolder;

/// A pattern has one of these.
const WILDCARDS: [char; 4] = ['*', '?', '[', '{'];
/// In a folder that a command names, only these count: it may be a class path.
const CLASS_ENDINGS: [&str; 2] = ["class", "jar"];
/// How far such a folder is searched.
const MOST_ENTRIES: usize = 20_000;

/// Says what is wrong with an entry of `sources`.
pub(crate) fn check_source_pattern(pattern: &str) -> Result<(), String> {
    if pattern.trim().is_empty() {
        return Err("a source is a file, a folder or a pattern such as \"src/*.hpp\"".to_owned());
    }
    matcher(pattern)
        .map(drop)
        .map_err(|error| format!("`{pattern}` is no pattern: {}", error.kind()))
}

fn matcher(pattern: &str) -> Result<GlobMatcher, globset::Error> {
    Ok(GlobBuilder::new(pattern).literal_separator(true).build()?.compile_matcher())
}

/// What an entry of `sources` stands for. Only the folders that it can lead through are searched.
pub(super) fn listed(base: &BaseFolder, pattern: &str) -> Vec<PathBuf> {
    let pattern = &*spelling::with_slashes(pattern.as_ref());
    let Some(wildcard) = pattern.find(WILDCARDS).filter(|_| !base.join(pattern).exists()) else {
        return written_under(&base.join(pattern), usize::MAX).collect();
    };
    let (start, rest) = pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |at| at + 1));
    let (start, Ok(matcher)) = (base.join(start), matcher(rest)) else { return Vec::new() };
    let depth = if rest.contains("**") { usize::MAX } else { rest.split('/').count() };
    let matches = |path: &PathBuf| path.strip_prefix(&start).is_ok_and(|it| matcher.is_match(it));
    written_under(&start, depth).filter(matches).collect()
}

/// Without what editors, compilers and runs leave beside the sources.
pub(super) fn written_under(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    paths_under(folder, depth, |name| {
        ["target", "__pycache__", "node_modules"].contains(&name)
            || name.starts_with('#')
            || ["~", ".tmp", ".log"].iter().any(|ending| name.ends_with(ending))
    })
}

pub(super) fn classes_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    paths_under(folder, usize::MAX, |_| false).filter(|path| ends_in(path, &CLASS_ENDINGS))
}

/// What lies in `folder` down to `depth`, but for what is hidden, what we made and what `is_passed_over`.
fn paths_under(
    folder: &Path,
    depth: usize,
    is_passed_over: fn(&str) -> bool,
) -> impl Iterator<Item = PathBuf> + use<> {
    let is_searched = move |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_ours = ["runs", "party-tests"].contains(&&*name);
        entry.depth() == 0 || !(name.starts_with('.') || is_ours || is_passed_over(&name))
    };
    let entries = WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(is_searched);
    entries.take(MOST_ENTRIES).flatten().map(walkdir::DirEntry::into_path)
}

pub(super) fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending == *known))
}

/// Without `..` where that changes nothing, so that headers which include each other come to an end.
pub(super) fn plain(path: PathBuf) -> PathBuf {
    let mut plain = PathBuf::new();
    for step in path.components() {
        if step != Component::ParentDir {
            plain.push(step);
        } else {
            if plain.is_symlink() {
                plain = plain.canonicalize().unwrap_or(plain);
            }
            plain.pop();
        }
    }
    plain
}
