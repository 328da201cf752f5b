//! The one list of the files that a program consists of.
//!
//! Each user of the list takes the files of some roles:
//!
//! | User | `OnPath` | `Command` | `Build` | `Source` |
//! | --- | --- | --- | --- | --- |
//! | A judge's fingerprint, and the check for changes after each job | yes | yes | | |
//! | A solver's fingerprint, and the copies for an unfinished run | yes | yes | yes | |
//! | The sources that a run keeps, and `--watch` | | yes | yes | yes |
//!
//! `--reuse` compares both the fingerprint and the sources, and so covers every role.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Component, Path, PathBuf, is_separator};

use anyhow::{Context, Result, bail};
use os::syntax;

use super::cargo;
use super::paths::{BaseFolder, implied_search_path};
use super::search::{classes_under, expand_pattern, has_extension, normalised};
use crate::judge::{Program, Rules};

/// In an inline script, only executables and files with these extensions count. Other files may be the
/// script's outputs.
const CODE_EXTENSIONS: [&str; 15] = [
    "c", "cc", "class", "cpp", "go", "jar", "java", "jl", "js", "kt", "pl", "py", "rb", "rs", "sh",
];
/// Compiled code that is not executable by itself.
const LIBRARY_EXTENSIONS: [&str; 4] = ["dll", "exe", "so", "wasm"];
/// The files whose `#include "..."` lines are followed.
const C_EXTENSIONS: [&str; 9] = ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inc"];

/// Why a file belongs to a program. A file has the first role that fits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The command's first word names it, and it is found on the PATH. An interpreter is an example.
    OnPath,
    /// The command names it.
    Command,
    /// The build command names it.
    Build,
    /// Another file includes it, it is in the program's Cargo project, or `sources` lists it.
    Source,
}

/// A file that exists, and is not one of the system's own tools.
pub(crate) struct ProgramFile {
    /// The file's name in a fingerprint: the path by which the commands reach it.
    pub(crate) key: String,
    /// The file's name in a run's stored sources: `key`, with each `..` resolved.
    pub(crate) source_key: String,
    pub(crate) path: PathBuf,
    role: Role,
}

/// The files of one program as they are now. The program need not be built yet.
pub(crate) struct ProgramFiles<'program> {
    pub(super) program: &'program Program,
    pub(super) base: BaseFolder,
    files: Vec<ProgramFile>,
}

impl<'program> ProgramFiles<'program> {
    /// The files that the commands of `program` name. This is quick, because it reads no sources.
    pub(crate) fn named(program: &'program Program, rules: &Rules) -> Result<Self> {
        let base = BaseFolder::for_jobs(&program.folder, rules)?;
        let (first, arguments) = program.command.split_first().context("the command is empty")?;
        let in_words =
            |words: &[String]| Vec::from_iter(words.iter().flat_map(|word| in_word(&base, word)));
        let (mut on_path, mut command) = (Vec::new(), in_words(arguments));
        match base.executable(first) {
            Ok(path) if path != base.program(first) => on_path.push(path),
            Ok(path) => command.push(path),
            Err(_) => command.extend(in_word(&base, first)),
        }
        if implied_search_path(&program.command) == Some("CLASSPATH") {
            command.extend(classes_under(base.folder()));
        }
        let build = in_words(&program.build);
        let mut list = Self { program, base, files: Vec::new() };
        let mut seen = HashSet::new();
        for (role, paths) in
            [(Role::OnPath, on_path), (Role::Command, command), (Role::Build, build)]
        {
            for path in paths {
                list.files
                    .extend(list.file(path, role).filter(|file| seen.insert(file.key.clone())));
            }
        }
        Ok(list)
    }

    /// All the files of `program`.
    pub(crate) fn all(program: &'program Program, rules: &Rules) -> Result<Self> {
        let mut list = Self::named(program, rules)?;
        let mut seen: HashSet<_> = list.files.iter().map(|file| file.source_key.clone()).collect();
        let mut pending = cargo::files(program, &list.base);
        pending
            .extend(program.sources.iter().flat_map(|pattern| expand_pattern(&list.base, pattern)));
        pending.extend(list.files.iter().flat_map(|file| included(&file.path, &list.base)));
        while let Some(path) = pending.pop() {
            let file = list.file(normalised(path), Role::Source);
            if let Some(file) = file.filter(|file| seen.insert(file.source_key.clone())) {
                pending.extend(included(&file.path, &list.base));
                list.files.push(file);
            }
        }
        Ok(list)
    }

    fn file(&self, path: PathBuf, role: Role) -> Option<ProgramFile> {
        let (key, resolved) =
            (key(&self.base, &path).filter(|_| path.is_file())?, normalised(path));
        let source_key = self::key(&self.base, &resolved).unwrap_or_else(|| key.clone());
        Some(ProgramFile { key, source_key, path: resolved, role })
    }

    /// Fails unless a job could start the program.
    pub(crate) fn check(self) -> Result<Self> {
        self.base.executable(&self.program.command[0])?;
        // If its script is missing, an interpreter would start and then fail on every test.
        let script = self.program.command[1..].iter().find(|word| !word.starts_with('-'));
        match script.filter(|word| is_missing_script(&self.base, word)) {
            Some(script) => bail!("there is no file `{script}`"),
            None => Ok(self),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &ProgramFile> {
        self.files.iter()
    }

    /// The files that a job uses. The other files may be edited during a run.
    pub(crate) fn used_by_jobs(&self) -> impl Iterator<Item = &ProgramFile> {
        self.iter().filter(|file| matches!(file.role, Role::OnPath | Role::Command))
    }

    /// The files that the user wrote, or that are built from those files.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &ProgramFile> {
        self.iter().filter(|file| file.role != Role::OnPath)
    }

    /// The entries of the program's `sources` that find no file.
    pub(crate) fn unmatched_patterns(&self) -> impl Iterator<Item = &String> {
        let finds_file =
            |pattern| expand_pattern(&self.base, pattern).iter().any(|path| path.is_file());
        self.program.sources.iter().filter(move |pattern| !finds_file(pattern))
    }

    /// The entries of the program's folder that a job's folder needs links to, because an argument
    /// may reach them by a relative path.
    pub(super) fn links(&self) -> Vec<PathBuf> {
        let base = &self.base;
        let arguments =
            Vec::from_iter(self.program.command[1..].iter().map(|word| base.argument(word)));
        let entry = |text| match Path::new(text)
            .components()
            .find(|component| *component != Component::CurDir)?
        {
            Component::Normal(name) if !base.is_job_file(name.to_str()?) => {
                Some(base.folder().join(name))
            }
            _ => None,
        };
        let entries = arguments.iter().flat_map(|word| base.candidates(word)).filter_map(entry);
        Vec::from_iter(BTreeSet::from_iter(entries.filter(|entry| entry.exists())))
    }
}

impl ProgramFile {
    /// Whether the build may write this file.
    pub(crate) fn may_be_built(&self) -> bool {
        self.role == Role::Command || self.path.ends_with(cargo::LOCK_FILE)
    }

    /// Whether the file is an executable, a library or the like. Text has no zero byte, unless it is
    /// UTF-16.
    pub(crate) fn is_compiled(&self) -> bool {
        let mut start = Vec::new();
        let _ = File::open(&self.path).and_then(|file| file.take(64).read_to_end(&mut start));
        start.contains(&0) && !start.starts_with(b"\xff\xfe") && !start.starts_with(b"\xfe\xff")
    }
}

/// Whether the file at `path` is run, and not just read or written.
pub(super) fn is_code(path: &Path) -> bool {
    has_extension(path, &CODE_EXTENSIONS)
        || has_extension(path, &LIBRARY_EXTENSIONS)
        || os::is_executable(path)
}

/// The files that one word of a command names, except files that seem to be outputs.
fn in_word(base: &BaseFolder, word: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    paths.extend(Some(base.program(word)).filter(|program| *program != base.join(word)));
    for mention in base.candidates(word).filter(|text| base.join(text).exists()) {
        let path = base.join(mention);
        let is_entire_argument =
            word == mention || word.split_once('=').is_some_and(|(_, value)| value == mention);
        if path.is_dir() && !word.contains(char::is_whitespace) {
            paths.extend(classes_under(&path));
        } else if os::is_executable(&path)
            || has_extension(&path, &CODE_EXTENSIONS)
            || (is_entire_argument && is_data(&path))
        {
            paths.push(path);
        }
    }
    paths
}

/// The key of a file. It is relative if the file is inside the program's folder, so that the project can
/// be moved. The system's own tools have no key.
pub(super) fn key(base: &BaseFolder, path: &Path) -> Option<String> {
    match path.strip_prefix(base.folder()) {
        Err(_) if syntax::is_system_file(path) => None,
        inside => Some(syntax::with_slashes(inside.unwrap_or(path))),
    }
}

fn is_missing_script(base: &BaseFolder, word: &str) -> bool {
    let is_plain_path = word.chars().all(|character| {
        character.is_alphanumeric() || "._-~".contains(character) || is_separator(character)
    });
    is_plain_path && has_extension(Path::new(word), &CODE_EXTENSIONS) && !base.join(word).exists()
}

/// An empty file or a log is probably an output, and not data that the program reads.
fn is_data(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() > 0) && !has_extension(path, &["log"])
}

/// The paths of the local headers of a C or C++ file: next to the file, or else in the program's folder.
fn included(file: &Path, base: &BaseFolder) -> Vec<PathBuf> {
    let text = has_extension(file, &C_EXTENSIONS)
        .then(|| fs::read(file).ok())
        .flatten()
        .unwrap_or_default();
    let header = |line: &str| {
        let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
        let (name, _) = rest.trim_start().strip_prefix('"')?.split_once('"')?;
        Some(file.parent()?.join(name)).filter(|path| path.is_file()).or(Some(base.join(name)))
    };
    util::text::decode(&text).lines().filter_map(header).collect()
}
