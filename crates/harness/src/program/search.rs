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
pub(super) const MAX_ENTRIES: usize = 20_000;

/// In a script, only executables and files with these extensions count. Other files may be the script's
/// outputs.
pub(super) const CODE_EXTENSIONS: [&str; 15] = [
    "c", "cc", "class", "cpp", "go", "jar", "java", "jl", "js", "kt", "pl", "py", "rb", "rs", "sh",
];

/// Compiled code that is not executable by itself.
const LIBRARY_EXTENSIONS: [&str; 4] = ["dll", "exe", "so", "wasm"];

/// A folder `target` beside one of these files holds what a build made.
const PROJECT_FILES: [&str; 3] = ["Cargo.toml", "pom.xml", "build.sbt"];

/// What an entry of `sources` matches.
pub(super) struct Matches {
    pub(super) paths: Vec<PathBuf>,
    /// False if the search stopped at [`MAX_ENTRIES`].
    pub(super) is_complete: bool,
}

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
pub(super) fn expand_pattern(base: &BaseFolder, pattern: &str) -> Matches {
    let search = |folder: &Path, depth| {
        let paths = Vec::from_iter(sources_under(folder, depth));
        Matches { is_complete: paths.len() < MAX_ENTRIES, paths }
    };
    let pattern = &*syntax::with_slashes(pattern.as_ref());
    let Some(wildcard) = pattern.find(WILDCARDS).filter(|_| !base.join(pattern).exists()) else {
        return search(&base.join(pattern), usize::MAX);
    };
    let (start, rest) =
        pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |index| index + 1));
    let (start, Ok(matcher)) = (base.join(start), matcher(rest)) else {
        return Matches { paths: Vec::new(), is_complete: true };
    };
    let depth = if rest.contains("**") { usize::MAX } else { rest.split('/').count() };
    let mut found = search(&start, depth);
    found.paths.retain(|path| path.strip_prefix(&start).is_ok_and(|it| matcher.is_match(it)));
    found
}

/// The entries under `folder`, except those that editors, compilers and runs create.
pub(super) fn sources_under(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    paths_under(folder, depth, |name, path| match name {
        "__pycache__" | "node_modules" => true,
        "target" => {
            path.join("CACHEDIR.TAG").exists()
                || PROJECT_FILES.iter().any(|file| path.with_file_name(file).exists())
        }
        _ => {
            let is_temporary = ["~", ".tmp", ".log"].iter().any(|suffix| name.ends_with(suffix));
            (is_temporary || name.starts_with('#')) && !path.is_dir()
        }
    })
}

pub(super) fn classes_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    paths_under(folder, usize::MAX, |_, _| false)
        .filter(|path| has_extension(path, &CLASS_EXTENSIONS))
}

/// The entries under `folder` down to `depth`, except hidden entries, party-bench's own folders and
/// those for whose name and path `is_skipped` is true. Links are followed.
fn paths_under(
    folder: &Path,
    depth: usize,
    is_skipped: fn(&str, &Path) -> bool,
) -> impl Iterator<Item = PathBuf> + use<> {
    let is_searched = move |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_ours = ["runs", "party-tests"].contains(&&*name) && is_ours(entry.path());
        entry.depth() == 0 || !(name.starts_with('.') || is_ours || is_skipped(&name, entry.path()))
    };
    let entries = WalkDir::new(folder).follow_links(true).max_depth(depth).into_iter();
    entries.filter_entry(is_searched).flatten().take(MAX_ENTRIES).map(walkdir::DirEntry::into_path)
}

/// Whether party-bench writes to `folder`, whose name is the name of one of its folders.
fn is_ours(folder: &Path) -> bool {
    let here = folder.file_name().and_then(|name| Path::new(name).canonicalize().ok());
    util::gitignore::is_marked(folder) || (here.is_some() && here == folder.canonicalize().ok())
}

/// Whether the file at `path` is run, and not just read or written.
pub(super) fn is_code(path: &Path) -> bool {
    has_extension(path, &CODE_EXTENSIONS)
        || has_extension(path, &LIBRARY_EXTENSIONS)
        || os::is_executable(path)
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| extensions.iter().any(|known| extension == *known))
}

/// Resolves each `..`, so that headers which include each other do not give ever longer paths.
pub(crate) fn normalised(path: PathBuf) -> PathBuf {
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
