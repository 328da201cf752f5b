//! Finds `party.NN.in` files, however their names are cased or padded.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::SuiteError;

/// The number in a file name of the form `party.NUMBER.EXTENSION`, as it is written there.
pub(crate) fn test_number<'a>(file_name: &'a OsStr, extension: &str) -> Option<&'a str> {
    let (stem, rest) = file_name.to_str()?.split_once('.')?;
    let (digits, ending) = rest.split_once('.')?;
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_number && stem.eq_ignore_ascii_case("party") && ending.eq_ignore_ascii_case(extension))
        .then_some(digits)
}

/// The tests in the tree under `root`, each as its name from `root` and its path, in natural
/// order. There is at least one. The folder `left_out` is not entered.
pub(super) fn tests_under(
    root: &Path,
    left_out: Option<&Path>,
) -> Result<Vec<(String, PathBuf)>, SuiteError> {
    let unreadable = |path: &Path, cause| SuiteError::Folder { path: path.to_owned(), cause };
    // `WalkDir` would take a file for a tree of one.
    root.read_dir().map_err(|cause| unreadable(root, cause))?;
    let left_out = left_out.and_then(|folder| folder.canonicalize().ok());
    let is_left_out = |entry: &walkdir::DirEntry| {
        left_out.is_some()
            && entry.file_type().is_dir()
            && entry.path().canonicalize().ok() == left_out
    };
    let is_test = |path: &Path| path.file_name().and_then(|name| test_number(name, "in")).is_some();
    let mut paths = Vec::new();
    for entry in
        WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| !is_left_out(entry))
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() => paths.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => match (error.path().unwrap_or(root).to_owned(), error.into_io_error()) {
                // A link back up the tree, to tests that are found anyway.
                (_, None) => {}
                // A broken link that is named as a test stays, to be reported as unreadable.
                (path, Some(_)) if path.is_symlink() => paths.push(path),
                (path, Some(cause)) => return Err(unreadable(&path, cause)),
            },
        }
    }
    paths.retain(|path| is_test(path));
    if paths.is_empty() {
        return Err(SuiteError::NoTestsUnder(root.to_owned()));
    }
    let mut tests: Vec<_> = paths.into_iter().map(|path| (name_from(root, &path), path)).collect();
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
