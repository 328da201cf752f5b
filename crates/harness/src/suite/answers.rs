//! Finding the answer file of a test.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::judge::placeholders::{self, TEST};

const EXTENSIONS: [&str; 2] = ["ans", "a"];
/// In a folder that holds only answers, these count too.
const EXTENSIONS_IN_FOLDER: [&str; 3] = ["out", "sol", "txt"];

/// A test and its answer. The path of a seed is empty.
pub(crate) struct TestFile {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) answer: Option<PathBuf>,
}

/// Pairs each of `files` with its answer, and leaves out those that are answers. `place` is the problem's
/// `answers`.
pub(crate) fn with_answers(
    files: Vec<(String, PathBuf)>,
    place: Option<&str>,
) -> Result<Vec<TestFile>> {
    let paired = files.into_iter().map(|(name, path)| {
        let is_other_file = |answer: &PathBuf| answer.is_file() && key(answer) != key(&path);
        let answer = candidates(&name, &path, place).into_iter().find(is_other_file);
        TestFile { name, path, answer }
    });
    let mut tests = Vec::from_iter(paired);
    let answers: HashSet<_> =
        tests.iter().filter_map(|test| test.answer.as_deref()).map(key).collect();
    if let Some((place, TestFile { name, path, .. })) = place.zip(tests.first()) {
        ensure!(
            !answers.is_empty(),
            "no test has an answer; for example, {} does not exist for the test {name}; check \
             `answers` in [problem]",
            candidates(name, path, Some(place))[0].display()
        );
    }
    tests.retain(|test| !answers.contains(&key(&test.path)));
    Ok(tests)
}

/// The same for `./tests/1.in` and `tests/1.in`.
fn key(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Where the answer of the test `name` at `path` may be, the most likely place first.
fn candidates(name: &str, path: &Path, place: Option<&str>) -> Vec<PathBuf> {
    let with_extensions = |path: &Path, extensions: &[&str]| {
        // An answer has no answer of its own.
        let is_answer = path.extension().is_some_and(|own| EXTENSIONS.iter().any(|it| own == *it));
        let forms = extensions.iter().filter(|_| !is_answer).flat_map(|extension| {
            let added = PathBuf::from(format!("{}.{extension}", path.display()));
            [added, path.with_extension(extension)]
        });
        Vec::from_iter(forms)
    };
    let Some(place) = place else {
        let is_seed = path.as_os_str().is_empty();
        return if is_seed { Vec::new() } else { with_extensions(path, &EXTENSIONS) };
    };
    let filled = |name: &Path| {
        let (stem, name) = (name.with_extension(""), name.to_string_lossy());
        let place = place.replace('*', &stem.to_string_lossy());
        placeholders::fill(&place, |it| (it == TEST).then_some(&*name))
    };
    if !is_pattern(place) {
        let same_name = Path::new(place).join(name);
        let extensions = [&EXTENSIONS[..], &EXTENSIONS_IN_FOLDER].concat();
        [vec![same_name.clone()], with_extensions(&same_name, &extensions)].concat()
    } else if os::syntax::has_folder(place) {
        vec![filled(name.as_ref()).into()]
    } else {
        vec![path.with_file_name(filled(path.file_name().unwrap_or_default().as_ref()))]
    }
}

/// Whether a value of `answers` describes a file's name, and not a folder.
pub(crate) fn is_pattern(place: &str) -> bool {
    place.contains('*') || placeholders::names(place).any(|name| name == TEST)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::files_under;

    #[test]
    fn answers_are_found_in_each_usual_place_and_are_not_tests() {
        for (files, place, expected) in [
            ("t/1.in t/1.ans t/2.in t/2.a t/3.in", None, "1.in=t/1.ans 2.in=t/2.a 3.in="),
            ("t/01 t/01.a t/x.y.in t/x.y.ans t/z.a", None, "01=t/01.a x.y.in=t/x.y.ans z.a="),
            ("t/1.1 t/1.1.a t/1.a t/1", None, "1=t/1.a 1.1=t/1.1.a"),
            ("t/s/1.in t/s/1.out", Some("*.out"), "s/1.in=t/s/1.out"),
            ("t/1.in t/1.in.ok", Some("{test}.ok"), "1.in=t/1.in.ok"),
            ("t/s/1.in o/s/1.txt", Some("ROOT/o/*.txt"), "s/1.in=o/s/1.txt"),
            ("t/1.txt t/2.in o/1.txt o/2.out", Some("ROOT/o"), "1.txt=o/1.txt 2.in=o/2.out"),
            ("t/1.in t/1.out", Some("ROOT/t"), "1.in=t/1.out"),
            ("t/1.in t/1.ans", Some("*.out"), "error"),
        ] {
            let root = tempfile::tempdir().unwrap();
            for path in files.split(' ').map(|file| root.path().join(file)) {
                util::atomic::in_folder(&path, || std::fs::write(&path, "")).unwrap();
            }
            let place = place.map(|it| it.replace("ROOT", root.path().to_str().unwrap()));
            let found = files_under(&root.path().join("t"), None, |_| true).unwrap();
            let described = |test: TestFile| {
                let answer = test.answer.unwrap_or(root.path().to_owned());
                let answer = answer.strip_prefix(root.path()).unwrap();
                format!("{}={}", test.name, os::syntax::with_slashes(answer))
            };
            let tests = with_answers(found, place.as_deref());
            let tests =
                tests.map(|tests| Vec::from_iter(tests.into_iter().map(described)).join(" "));
            assert_eq!(tests.as_deref().unwrap_or("error"), expected);
        }
    }
}
