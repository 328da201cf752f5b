//! Finding the tests of an unknown problem, and their answers, by their names.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use os::syntax::with_slashes;
use util::plural::counted;

use super::draft::ConfigDraft;
use super::files::{folder_name, has_extension, is_among, lower_case_name, words_in};
use super::languages::is_source;
use super::name_pattern;

/// A file with one of these extensions is a test in any folder.
const INPUT_EXTENSIONS: &str = "in inp input tsp vrp gr";
/// A file with one of these extensions is a test if its folder or its name says so.
const DATA_EXTENSIONS: &str = "txt dat csv json";
/// In a folder of tests, any file may be a test unless it is source code or has one of these extensions.
const OTHER_EXTENSIONS: &str = "a md pdf tex html png jpg gif svg sh bat ps1 h hpp cmake ipynb yaml \
                                yml toml o bin exe class jar pyc zip gz xz tar desc";
/// By default, the harness takes a file with one of these extensions as the answer of the test beside it.
const ANSWER_EXTENSIONS: &str = "ans a";
const FOLDER_WORDS: &str = "in input inputs test tests testcases testdata case cases data instances \
                            sample samples example examples";
/// A file with one of these words in its path is an output or an answer.
const OUTPUT_WORDS: &str = "out output outputs ans answer answers expected sol solution solutions";
const OTHER_WORDS: &str =
    "result results log logs err readme license makefile cmakelists requirements";

/// The files in one folder, or in its subfolders, that match one pattern.
pub(super) struct TestFiles {
    folder: PathBuf,
    pub(super) paths: Vec<PathBuf>,
    /// The value of the key `files`.
    pattern: String,
    /// Whether the pattern lists the tests by name, because no other pattern fits.
    is_fixed_list: bool,
    /// Whether the folder and its subfolders hold no other file.
    is_entire_folder: bool,
}

impl TestFiles {
    /// The likeliest group of tests among `paths`. An extension such as `.in` counts most, and then the
    /// number of files.
    pub(super) fn find(paths: &[PathBuf]) -> Option<Self> {
        let mut groups = BTreeMap::<_, Vec<PathBuf>>::new();
        for path in paths.iter().filter(|path| may_be_test(path)) {
            let folder = test_folder(path).or(path.parent())?;
            groups.entry((folder, path.extension())).or_default().push(path.clone());
        }
        let ((_, extension), tests) = groups.into_iter().min_by_key(|(_, tests)| {
            Reverse((has_extension(&tests[0], INPUT_EXTENSIONS), tests.len()))
        })?;
        let holds_all = |folder: &&Path| tests.iter().all(|test| test.starts_with(folder));
        let folder = tests[0].ancestors().skip(1).find(holds_all)?.to_owned();
        let is_nested = tests.iter().any(|test| test.parent() != Some(&folder));
        let mut others = Vec::from_iter(paths.iter().filter(|path| {
            // Both lists are sorted.
            path.starts_with(&folder) && tests.binary_search(path).is_err()
        }));
        // The current folder will also hold the config and the log.
        let is_entire_folder = folder != Path::new("") && others.is_empty();
        let is_flat =
            folder != Path::new("") && others.iter().all(|it| it.parent() == Some(&folder));
        others.retain(|path| is_nested || path.parent() == Some(&folder));
        others.retain(|path| !has_extension(path, ANSWER_EXTENSIONS));
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().display().to_string();
        let names = Vec::from_iter(tests.iter().map(name));
        let extension = extension.map(|it| format!(".{}", it.display())).unwrap_or_default();
        let open =
            name_pattern::open(&names, &Vec::from_iter(others.into_iter().map(name)), &extension);
        let is_fixed_list = open.is_none();
        // Without a slash, the pattern also matches in subfolders.
        let start = if is_nested || is_flat { "" } else { "./" };
        let pattern = format!("{start}{}", open.unwrap_or_else(|| name_pattern::list(&names)));
        Some(Self { folder, paths: tests, pattern, is_fixed_list, is_entire_folder })
    }

    /// Sets `dir` and `files`.
    pub(super) fn set_keys(tests: Option<&Self>, draft: &mut ConfigDraft) {
        let meaning = "which files in `dir` are tests";
        let Some(tests) = tests else {
            let note = "cannot detect where the tests are; set `dir` to their folder";
            draft.top.note(note).set("dir", "tests");
            draft.problem.offer("files", "*.txt", meaning);
            return;
        };
        let found = format!("{} in {}", counted(tests.paths.len(), "test"), tests.place());
        draft.top.note(format!("found {found}; if that is wrong, change `dir` and `files`"));
        draft.top.set("dir", folder_name(&tests.folder));
        if tests.is_fixed_list {
            draft.problem.note("`files` lists the tests by name, so add any new test to it");
        }
        if tests.is_entire_folder && !has_extension(&tests.paths[0], INPUT_EXTENSIONS) {
            draft.problem.offer("files", &*tests.pattern, meaning);
        } else {
            draft.problem.set("files", &*tests.pattern);
        }
    }

    fn place(&self) -> String {
        let is_nested = self.paths.iter().any(|test| test.parent() != Some(&self.folder));
        let subfolders = if is_nested { "**/" } else { "" };
        let pattern = self.pattern.trim_start_matches("./");
        format!("{}/{subfolders}{pattern}", folder_name(&self.folder))
    }

    /// Sets `answers`, unless the answers are where the harness looks by default.
    pub(super) fn set_answers(&self, paths: &[PathBuf], draft: &mut ConfigDraft) {
        let test = &self.paths[0];
        let is_answer = |path: &&PathBuf| {
            path.file_stem() == test.file_stem()
                && (has_extension(path, "a") || has_word(&with_slashes(path), OUTPUT_WORDS))
        };
        let is_beside = |path: &Path| path.parent() == test.parent();
        let is_default = |path: &Path| is_beside(path) && has_extension(path, ANSWER_EXTENSIONS);
        let answers = paths.iter().filter(is_answer).filter(|path| !is_source(path));
        let Some(answer) = answers.min_by_key(|path| (!is_default(path), !is_beside(path))) else {
            draft.problem.note("found no answers; if the judge needs them, set `answers`");
            draft.problem.offer(
                "answers",
                "out/*.txt",
                "* is the test's name without its extension",
            );
            return;
        };
        if !is_default(answer) {
            let name = Path::new("*").with_extension(answer.extension().unwrap_or_default());
            let place = if is_beside(answer) { name } else { answer.with_file_name(name) };
            let place = with_slashes(&place);
            let note = format!("assuming that {place} are the answers; if not, change `answers`");
            draft.problem.note(note).set("answers", place);
        }
    }
}

/// The nearest folder above `path` that has a name such as `tests`.
fn test_folder(path: &Path) -> Option<&Path> {
    path.ancestors().skip(1).find(|folder| has_word(&lower_case_name(folder), FOLDER_WORDS))
}

fn may_be_test(path: &Path) -> bool {
    let (name, text) = (lower_case_name(path), with_slashes(path));
    // Hash Code uses letters instead of numbers, as in `a_example.txt`.
    let is_numbered = name.contains(char::is_numeric) || name.get(1..2) == Some("_");
    let is_other = is_source(path) || has_extension(path, OTHER_EXTENSIONS);
    (has_extension(path, INPUT_EXTENSIONS)
        || (test_folder(path).is_some() && !is_other)
        || (has_extension(path, DATA_EXTENSIONS) && is_numbered))
        && !has_word(&text, OUTPUT_WORDS)
        && !has_word(&text, OTHER_WORDS)
}

fn has_word(name: &str, words: &str) -> bool {
    words_in(name).any(|word| is_among(word.trim_matches(char::is_numeric), words))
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
            ("tests/01 tests/01.a tests/02", Some("tests/*")),
            ("input1.txt input10.txt output1.txt", Some("./input*.txt")),
            ("cases/1.in.txt cases/1.out.txt", Some("cases/*.in.txt")),
            ("a_example.txt b_small.txt notes.txt requirements.txt", Some("./*_*.txt")),
            ("instances/big/1.col instances/small/1.col", Some("instances/**/*.col")),
            ("Instances/A/1.vrp Instances/A/2.vrp", Some("Instances/A/*.vrp")),
            ("README.md CMakeLists.txt notes.txt tests/check.py", None),
        ] {
            let mut files = Vec::from_iter(paths.split(' ').map(PathBuf::from));
            files.sort();
            let found = TestFiles::find(&files).map(|found| found.place());
            assert_eq!(found.as_deref(), expected, "{paths}");
        }
    }
}
