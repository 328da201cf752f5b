//! Finding the tests of an unknown problem by their names.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use os::syntax::with_slashes;

use super::files::{lower_case_name, words_in};

/// A file with one of these extensions is a test in any folder.
const INPUT_EXTENSIONS: &str = "in inp input tsp vrp";
/// A file with one of these extensions is a test if its folder or a number in its name says so.
const DATA_EXTENSIONS: &str = "txt dat csv json";
const FOLDER_WORDS: &str = "in input inputs test tests testcases testdata case cases data instances \
                            sample samples example examples";
/// A file with one of these words in its path is an output or a document.
const OTHER_WORDS: &str = "out output outputs ans answer answers expected sol solution solutions \
                           result results log logs err readme license makefile cmakelists requirements";

/// The files in one folder that match one pattern.
pub(super) struct TestFiles {
    pub(super) folder: String,
    pub(super) pattern: String,
    pub(super) count: usize,
    /// Whether the folder and its subfolders hold no other file.
    pub(super) is_entire_folder: bool,
}

impl TestFiles {
    /// The likeliest group of tests among `paths`. An extension such as `.in` counts most, and then the
    /// number of files.
    pub(super) fn find(paths: &[PathBuf]) -> Option<Self> {
        let mut groups = BTreeMap::<_, Vec<&PathBuf>>::new();
        for path in paths.iter().filter(|path| may_be_test(path)) {
            groups.entry((path.parent()?, path.extension())).or_default().push(path);
        }
        let ((folder, extension), tests) = groups.into_iter().min_by_key(|(_, tests)| {
            Reverse((has_extension(tests[0], INPUT_EXTENSIONS), tests.len()))
        })?;
        let is_alike = |path: &&PathBuf| {
            path.parent() == Some(folder) && (extension.is_none() || path.extension() == extension)
        };
        let has_others_alike = paths.iter().filter(is_alike).count() > tests.len();
        let is_here = folder == Path::new("");
        let all_count = paths.iter().filter(|path| path.starts_with(folder)).count();
        Some(Self {
            folder: if is_here { ".".to_owned() } else { with_slashes(folder) },
            pattern: pattern(&tests, extension, has_others_alike),
            count: tests.len(),
            // The current folder will also hold the config and the log.
            is_entire_folder: !is_here && all_count == tests.len(),
        })
    }
}

fn may_be_test(path: &Path) -> bool {
    let has_word = |name: &str, words: &str| {
        let is_listed = |word: String| is_among(word.trim_matches(char::is_numeric), words);
        words_in(name).any(is_listed)
    };
    let is_in_test_folder =
        path.parent().is_some_and(|it| has_word(&lower_case_name(it), FOLDER_WORDS));
    let is_data = has_extension(path, DATA_EXTENSIONS);
    let is_numbered = lower_case_name(path).contains(char::is_numeric);
    (has_extension(path, INPUT_EXTENSIONS)
        || (is_in_test_folder && (is_data || path.extension().is_none()))
        || (is_data && is_numbered))
        && !has_word(&with_slashes(path), OTHER_WORDS)
}

fn has_extension(path: &Path, extensions: &str) -> bool {
    path.extension().is_some_and(|it| is_among(&it.to_string_lossy().to_lowercase(), extensions))
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

/// `*` and the extension. If that would match other files too, the pattern fits only names like
/// those of `tests`: with any number if they differ only in a number, or else exactly those names.
fn pattern(tests: &[&PathBuf], extension: Option<&OsStr>, has_others_alike: bool) -> String {
    if !has_others_alike {
        return extension.map_or("*".to_owned(), |it| format!("*.{}", it.display()));
    }
    let name =
        |path: &&PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let names = Vec::from_iter(tests.iter().map(name));
    let first = &names[0];
    let start = &first[..first.find(char::is_numeric).unwrap_or(first.len())];
    let end = first[start.len()..].rsplit(char::is_numeric).next().unwrap_or_default();
    let middle = |name: &String| Some(name.strip_prefix(start)?.strip_suffix(end)?.to_owned());
    let is_number = |text: &String| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let numbers = names.iter().map(|name| middle(name).filter(is_number).map(|it| it.len()));
    match numbers.collect::<Option<BTreeSet<_>>>() {
        Some(lengths) => {
            let digits = alternatives(lengths.iter().map(|&length| "[0-9]".repeat(length)));
            format!("{}{digits}{}", literal(start), literal(end))
        }
        None => alternatives(names.iter().map(|name| literal(name))),
    }
}

fn alternatives(patterns: impl Iterator<Item = String>) -> String {
    match &Vec::from_iter(patterns)[..] {
        [only] => only.clone(),
        several => format!("{{{}}}", several.join(",")),
    }
}

/// A pattern that matches `text`. Each special character becomes `?`, which needs no escape.
fn literal(text: &str) -> String {
    text.replace(['*', '[', ']', '{', '}', ',', '\\'], "?")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tests_are_told_from_outputs_and_other_files() {
        for (paths, expected) in [
            ("test/a.in test/a.ans test/b.in", Some("test/*.in")),
            ("main.py 1.in notes1.txt notes2.txt", Some("./*.in")),
            ("in/0.txt out/0.txt out/1.txt", Some("in/*.txt")),
            ("data/big data/small", Some("data/*")),
            ("tests/01 tests/01.a tests/02", Some("tests/[0-9][0-9]")),
            ("input1.txt input10.txt output1.txt", Some("./input{[0-9],[0-9][0-9]}.txt")),
            ("cases/1.in.txt cases/1.out.txt", Some("cases/[0-9].in.txt")),
            ("data/a.txt data/b,c.txt data/README.txt", Some("data/{a.txt,b?c.txt}")),
            ("README.md CMakeLists.txt notes.txt tests/check.py", None),
        ] {
            let found = TestFiles::find(&Vec::from_iter(paths.split(' ').map(PathBuf::from)));
            let found = found.map(|found| format!("{}/{}", found.folder, found.pattern));
            assert_eq!(found.as_deref(), expected, "{paths}");
        }
    }
}
