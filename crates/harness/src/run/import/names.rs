//! Finding the test that a row of a table or an output file is named after.

use std::collections::HashMap;

use crate::suite::Test;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Match {
    /// The index of the test.
    One(usize),
    None,
    /// Tests with different contents fit the name equally well.
    Several,
}

/// An index of the tests' names.
pub(super) struct TestNames<'a> {
    tests: &'a [Test],
    /// The tests by the [`key`] of their file name, with and without its extension.
    by_key: HashMap<String, Vec<usize>>,
}

impl<'a> TestNames<'a> {
    pub(super) fn new(tests: &'a [Test]) -> Self {
        let mut by_key: HashMap<_, Vec<_>> = HashMap::new();
        for (index, test) in tests.iter().enumerate() {
            for form in forms(split(&test.name).1) {
                by_key.entry(key(form)).or_default().push(index);
            }
        }
        Self { tests, by_key }
    }

    pub(super) fn test(&self, index: usize) -> &Test {
        &self.tests[index]
    }

    /// For a message: the name of some test.
    pub(super) fn example(&self) -> &str {
        self.tests.first().map_or("", |test| &test.name)
    }

    /// The test that fits `name` best. The name may lack the test's extension or folder, or have more.
    pub(super) fn find(&self, name: &str) -> Match {
        let keys = forms(split(name).1).map(key);
        let candidates = keys.filter_map(|key| self.by_key.get(&key)).flatten();
        let fits = Vec::from_iter(
            candidates.filter_map(|&test| Some((distance(name, &self.tests[test].name)?, test))),
        );
        let Some(&(least, first)) = fits.iter().min() else { return Match::None };
        let is_rival = |&(distance, test): &(_, usize)| {
            distance == least && self.tests[test].hash != self.tests[first].hash
        };
        if fits.iter().any(is_rival) { Match::Several } else { Match::One(first) }
    }
}

/// How much `name` differs from the name of a `test`; lower is closer. `None` if it names another test.
fn distance(name: &str, test: &str) -> Option<[usize; 5]> {
    let ((folders, file), (test_folders, test_file)) = (split(name), split(test));
    let mut pairs = folders.iter().rev().zip(test_folders.iter().rev());
    if !pairs.all(|(one, other)| one.eq_ignore_ascii_case(other)) {
        return None;
    }
    let extra_folders = folders.len().saturating_sub(test_folders.len());
    let missing_folders = test_folders.len().saturating_sub(folders.len());
    let pairs = forms(file)
        .enumerate()
        .flat_map(|form| forms(test_file).enumerate().map(move |test_form| (form, test_form)));
    let equal = pairs.filter(|((_, one), (_, other))| key(one) == key(other));
    equal
        .map(|((cut, one), (test_cut, other))| {
            [cut, test_cut, usize::from(one != other), extra_folders, missing_folders]
        })
        .min()
}

/// The folders and the file name of a path from any system.
fn split(name: &str) -> (Vec<&str>, &str) {
    let mut parts =
        Vec::from_iter(name.split(['/', '\\']).filter(|part| !["", "."].contains(part)));
    let file = parts.pop().unwrap_or_default();
    (parts, file)
}

/// The file name, and then its stem. The `01` of `party.01` is not an extension.
fn forms(file: &str) -> impl Iterator<Item = &str> {
    let is_extension = |text: &str| {
        text.starts_with(char::is_alphabetic) && text.chars().all(char::is_alphanumeric)
    };
    let stem = file.rsplit_once('.').filter(|(stem, it)| !stem.is_empty() && is_extension(it));
    [file].into_iter().chain(stem.map(|(stem, _)| stem))
}

/// Ignores case, and the leading zeros of a number, which spreadsheets remove.
fn key(form: &str) -> String {
    form.parse::<u64>().map_or_else(|_| form.to_lowercase(), |number| number.to_string())
}

#[cfg(test)]
pub(super) mod tests {
    use util::hash::ContentHash;

    use super::*;

    /// A different test for each word of `names`.
    pub(in crate::run::import) fn named(names: &str) -> Vec<Test> {
        let test = |name: &str| Test {
            name: name.to_owned(),
            path: name.into(),
            hash: ContentHash::of(name.as_bytes()),
            answer: None,
            best_output: None,
            attributes: None,
            generator: Default::default(),
            weight: 0,
            unreadable: None,
        };
        names.split(' ').map(test).collect()
    }

    #[test]
    fn a_name_finds_its_test_with_any_extension_and_folder_but_never_another_test() {
        let tests = named(
            "a.txt party.01.in party.in X/X-n101-k25.vrp 0007.txt 8 big/1.in small/1.in b.x b.y \
             c.in old/c.in",
        );
        let names = TestNames::new(&tests);
        for (expected, given) in [
            ("a.txt", "a a.txt A.TXT a.out a.txt.out ./in/a.txt C:\\in\\a.out"),
            ("party.01.in", "party.01 party.01.out party.01.in.out"),
            ("X/X-n101-k25.vrp", "X-n101-k25 X-n101-k25.sol sol/X/X-n101-k25.sol"),
            ("0007.txt", "7 0007 7.out"),
            ("8", "8 0008.txt"),
            ("big/1.in", "big/1 out/big/1.out"),
            ("b.y", "b.y b.y.out"),
            ("c.in", "c c.out new/c.out"),
            ("old/c.in", "old/c.out"),
            ("several", "1 1.in b b.out"),
            ("none", "party.02 party.02.out 25 huge/1.in ab .txt /"),
        ] {
            for name in given.split(' ') {
                let found = match names.find(name) {
                    Match::One(test) => &tests[test].name,
                    Match::Several => "several",
                    Match::None => "none",
                };
                assert_eq!(found, expected, "{name}");
            }
        }
    }
}
