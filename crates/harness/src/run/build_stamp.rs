//! Skipping the build of a judge whose sources have not changed.
//!
//! A testlib checker takes seconds to compile, and a compiler, unlike `make` or Cargo, always does all its
//! work. Only plain C and C++ compilations are skipped, because all their sources can be found.

use std::fs;
use std::path::PathBuf;

use os::syntax;
use util::atomic;
use util::hash::ContentHash;

use crate::judge::{Program, Rules};
use crate::program::fingerprint::Fingerprint;
use crate::program::{ProgramFile, ProgramFiles};

const COMPILERS: [&str; 6] = ["c++", "cc", "clang", "clang++", "g++", "gcc"];

/// The record of what the last build of a problem's programs read and wrote.
pub(super) struct BuildStamp<'rules> {
    path: PathBuf,
    rules: &'rules Rules,
    sources_before: Fingerprint,
}

impl<'rules> BuildStamp<'rules> {
    /// Call before the build of `program`. `None` if that build must always run.
    pub(super) fn new(program: &Program, rules: &'rules Rules, folder: PathBuf) -> Option<Self> {
        let commands = (&program.build, &program.folder);
        let is_for_problem = rules.programs().any(|(_, it)| (&it.build, &it.folder) == commands);
        if !is_for_problem || !only_compiles(&program.build) {
            return None;
        }
        let path = folder.join(ContentHash::of_json(&commands).ok()?.short());
        Some(Self { path, rules, sources_before: files(rules, is_source)? })
    }

    pub(super) fn is_up_to_date(&self) -> bool {
        let stored = fs::read(&self.path).ok().and_then(|json| serde_json::from_slice(&json).ok());
        stored.is_some() && stored == files(self.rules, |_| true)
    }

    /// Call after a successful build. Without a stamp the next run builds again, so errors are ignored.
    pub(super) fn write(&self) {
        let is_unedited = files(self.rules, is_source).as_ref() == Some(&self.sources_before);
        let all = files(self.rules, |_| true).filter(|_| is_unedited);
        if let Some(json) = all.and_then(|all| serde_json::to_vec(&all).ok()) {
            let _ = atomic::write(&self.path, json);
        }
    }
}

fn is_source(file: &ProgramFile) -> bool {
    !file.is_compiled()
}

fn files(rules: &Rules, is_wanted: fn(&ProgramFile) -> bool) -> Option<Fingerprint> {
    let mut fingerprint = Fingerprint::new();
    for (_, program) in rules.programs() {
        for file in ProgramFiles::all(program, rules).ok()?.iter().filter(|file| is_wanted(file)) {
            fingerprint.insert(file.key.clone(), ContentHash::of_file(&file.path).ok()?);
        }
    }
    Some(fingerprint)
}

/// Whether `build` only starts compilers, on files that it names.
fn only_compiles(build: &[String]) -> bool {
    let words = Vec::from_iter(build.iter().flat_map(|word| word.split_whitespace()));
    let commands = match &words[..] {
        ["sh" | "cmd", "-c" | "/c", commands @ ..] | commands => commands,
    };
    let hides_files = |word: &&str| {
        word.contains(['$', '%', '`', '*', '?', '@', ';', '|', '<', '"', '\''])
            || (word.to_lowercase().starts_with("-l") && *word != "-lm")
    };
    let compiles = |command: &[&str]| {
        let name = command.first().and_then(|word| syntax::program_name(word.as_ref()));
        name.is_some_and(|name| COMPILERS.contains(&name)) && !command.iter().any(hides_files)
    };
    commands.split(|&word| word == "&&").all(compiles)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_build_whose_sources_can_be_found_may_be_skipped() {
        for (build, expected) in [
            ("g++ -O2 -I ../include -o check check.cpp -lm", true),
            ("sh -c g++ -o a a.cc && clang++ -o b b.cc", true),
            ("sh -c g++ -o a a.cc && make", false),
            ("sh -c g++ -o a src/*.cc", false),
            ("g++ -o a a.cc -L. -lown", false),
            ("make", false),
        ] {
            assert_eq!(super::only_compiles(&[build.to_owned()]), expected, "{build}");
        }
    }
}
