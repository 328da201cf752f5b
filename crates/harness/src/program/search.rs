//! Searching a program's folder for the files that a pattern, a class path or a project stands for.

use std::path::{Component, Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use os::syntax;
use walkdir::WalkDir;

use super::paths::BaseFolder;

/// A pattern has one of these.
const WILDCARDS: [char; 4] = ['*', '?', '[', '{'];
/// A folder that a command names may be a class path, so files with these extensions in it count.
const CLASS_EXTENSIONS: [&str; 2] = ["class", "jar"];
/// A search of a folder stops after this many entries.
const MAX_ENTRIES: usize = 20_000;

/// Checks an entry of `sources`. The error is a message for the user.
pub(crate) fn check_source_pattern(pattern: &str) -> Result<(), String> {
    if pattern.trim().is_empty() {
        let expected = "a file, a folder or a pattern such as \"src/*.hpp\"";
        return Err(format!("an entry of `sources` is empty; expected {expected}"));
    }
    matcher(pattern).map(drop).map_err(|error| {
        format!("`{pattern}` in `sources` is not a valid pattern: {}", error.kind())
    })
}

fn matcher(pattern: &str) -> Result<GlobMatcher, globset::Error> {
    Ok(GlobBuilder::new(pattern).literal_separator(true).build()?.compile_matcher())
}

/// The paths that an entry of `sources` matches. Only the folders that could hold a match are searched.
pub(super) fn expand_pattern(base: &BaseFolder, pattern: &str) -> Vec<PathBuf> {
    let pattern = &*syntax::with_slashes(pattern.as_ref());
    let Some(wildcard) = pattern.find(WILDCARDS).filter(|_| !base.join(pattern).exists()) else {
        return sources_under(&base.join(pattern), usize::MAX).collect();
    };
    let (start, rest) =
        pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |index| index + 1));
    let (start, Ok(matcher)) = (base.join(start), matcher(rest)) else { return Vec::new() };
    let depth = if rest.contains("**") { usize::MAX } else { rest.split('/').count() };
    let matches = |path: &PathBuf| path.strip_prefix(&start).is_ok_and(|it| matcher.is_match(it));
    sources_under(&start, depth).filter(matches).collect()
}

/// The entries under `folder`, except those that editors, compilers and runs create.
pub(super) fn sources_under(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    paths_under(folder, depth, |name| {
        ["target", "__pycache__", "node_modules"].contains(&name)
            || name.starts_with('#')
            || ["~", ".tmp", ".log"].iter().any(|suffix| name.ends_with(suffix))
    })
}

pub(super) fn classes_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    paths_under(folder, usize::MAX, |_| false).filter(|path| has_extension(path, &CLASS_EXTENSIONS))
}

/// The entries under `folder` down to `depth`, except hidden entries, party-bench's own folders and
/// names for which `is_skipped` is true.
fn paths_under(
    folder: &Path,
    depth: usize,
    is_skipped: fn(&str) -> bool,
) -> impl Iterator<Item = PathBuf> + use<> {
    let is_searched = move |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_ours = ["runs", "party-tests"].contains(&&*name);
        entry.depth() == 0 || !(name.starts_with('.') || is_ours || is_skipped(&name))
    };
    let entries = WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(is_searched);
    entries.take(MAX_ENTRIES).flatten().map(walkdir::DirEntry::into_path)
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| extensions.iter().any(|known| extension == *known))
}

/// Resolves each `..`, so that headers which include each other do not give ever longer paths.
pub(super) fn normalised(path: PathBuf) -> PathBuf {
    let mut normalised = PathBuf::new();
    for component in path.components() {
        if component != Component::ParentDir {
            normalised.push(component);
        } else {
            if normalised.is_symlink() {
                normalised = normalised.canonicalize().unwrap_or(normalised);
            }
            normalised.pop();
        }
    }
    normalised
}
