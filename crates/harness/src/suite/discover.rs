//! Finding test files in a tree, in the order in which people number them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use os::interrupt;
use walkdir::WalkDir;

/// The files under `root` whose names from there pass `is_test`, each with that name, in natural
/// order. The folder `left_out` is not entered.
pub fn files_under(
    root: &Path,
    left_out: Option<&Path>,
    is_test: impl Fn(&str) -> bool,
) -> Result<Vec<(String, PathBuf)>> {
    let unreadable =
        |path: &Path, cause| anyhow!("cannot read the folder {}: {cause}", path.display());
    // `WalkDir` would take a file for a tree of one.
    root.read_dir().map_err(|cause| unreadable(root, cause))?;
    let left_out = left_out.and_then(|folder| folder.canonicalize().ok());
    let is_left_out = |entry: &walkdir::DirEntry| {
        left_out.is_some()
            && entry.file_type().is_dir()
            && entry.path().canonicalize().ok() == left_out
    };
    let mut tests = Vec::new();
    let mut consider = |path: PathBuf| {
        let name = name_from(root, &path);
        tests.extend(is_test(&name).then_some((name, path)));
    };
    for entry in
        WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| !is_left_out(entry))
    {
        interrupt::check()?;
        match entry {
            Ok(entry) if entry.file_type().is_file() => consider(entry.into_path()),
            Ok(_) => {}
            Err(error) => match (error.path().unwrap_or(root).to_owned(), error.into_io_error()) {
                // A link back up the tree, to tests that are found anyway.
                (_, None) => {}
                // A broken link that is named as a test stays, to be reported as unreadable.
                (path, Some(_)) if path.is_symlink() => consider(path),
                (path, Some(cause)) => return Err(unreadable(&path, cause)),
            },
        }
    }
    tests.sort_by_cached_key(|(name, path)| {
        (Vec::from_iter(name.split('/').map(natural_key)), path.clone())
    });
    Ok(tests)
}

/// The way from `root` to `path`, with `/` on every system.
fn name_from(root: &Path, path: &Path) -> String {
    let parts = path.strip_prefix(root).unwrap_or(path).iter().map(OsStr::to_string_lossy);
    parts.collect::<Vec<_>>().join("/")
}

/// Orders names by their letters in any case, and by the value of each run of digits.
fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let name = name.to_lowercase().into_bytes();
    let runs = name.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    runs.map(|run| {
        if run[0].is_ascii_digit() {
            let digits = Vec::from_iter(run.iter().copied().skip_while(|&digit| digit == b'0'));
            (digits.len(), digits)
        } else {
            (usize::MAX, run.to_vec())
        }
    })
    .collect()
}
