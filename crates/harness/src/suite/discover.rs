//! Finding test files in a tree, in natural order: `9` before `10`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use os::interrupt;
use walkdir::WalkDir;

/// The files under `root` whose relative names pass `is_test`, each with its name, in natural order. The
/// folder `excluded` is not entered.
pub fn files_under(
    root: &Path,
    excluded: Option<&Path>,
    is_test: impl Fn(&str) -> bool,
) -> Result<Vec<(String, PathBuf)>> {
    let unreadable =
        |path: &Path, cause| anyhow!("cannot read the folder {}: {cause}", path.display());
    // `WalkDir` would accept a file as the root.
    root.read_dir().map_err(|cause| unreadable(root, cause))?;
    let excluded = excluded.and_then(|folder| folder.canonicalize().ok());
    let is_excluded = |entry: &walkdir::DirEntry| {
        excluded.is_some()
            && entry.file_type().is_dir()
            && entry.path().canonicalize().ok() == excluded
    };
    let mut tests = Vec::new();
    let mut consider = |path: PathBuf| {
        let name = name_from(root, &path);
        tests.extend(is_test(&name).then_some((name, path)));
    };
    for entry in
        WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| !is_excluded(entry))
    {
        interrupt::check()?;
        match entry {
            Ok(entry) if entry.file_type().is_file() => consider(entry.into_path()),
            Ok(_) => {}
            Err(error) => match (error.path().unwrap_or(root).to_owned(), error.into_io_error()) {
                // A link to an ancestor folder, whose tests are found anyway.
                (_, None) => {}
                // A broken link with a test's name is kept, so that it is reported as unreadable.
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

/// The path from `root` to `path`, with `/` on every system.
fn name_from(root: &Path, path: &Path) -> String {
    let parts = path.strip_prefix(root).unwrap_or(path).iter().map(OsStr::to_string_lossy);
    parts.collect::<Vec<_>>().join("/")
}

/// A sort key that ignores case and compares each sequence of digits by its value.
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
