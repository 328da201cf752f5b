//! The one list of the files that a program consists of.
//!
//! Each user of the list takes the files of some roles. "Used" is a source that jobs may read while they
//! run, such as a Python module. A header of a compiled program is not used.
//!
//! | User | `OnPath` | `Command` | `Build` | `Source` |
//! | --- | --- | --- | --- | --- |
//! | A judge's fingerprint, and the check for changes after each job | yes | yes | | if used |
//! | A solver's fingerprint | yes | yes | yes | if used |
//! | The copies for an unfinished run | yes | yes | | |
//! | The sources that a run keeps, and `--watch` | | yes | yes | yes |
//!
//! `--reuse` compares both the fingerprint and the sources, and so covers every role.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf, is_separator};

use anyhow::{Context, Result, bail};
use os::syntax;

use super::cargo;
use super::paths::{BaseFolder, implied_search_path};
use super::references::{C_EXTENSIONS, MAKEFILES, References, is_script};
use super::search::{
    CODE_EXTENSIONS, MAX_ENTRIES, Matches, classes_under, expand_pattern, has_extension, normalised,
};
use crate::judge::{Program, Rules};
use crate::{Event, Events};

/// Files that only a compiler or a person reads, apart from those of C and C++.
const BUILD_ONLY_EXTENSIONS: [&str; 15] = [
    "cmake", "cs", "csproj", "d", "go", "hs", "html", "java", "kt", "md", "mk", "nim", "o", "rs",
    "zig",
];
const BUILD_ONLY_NAMES: [&str; 4] =
    ["CMakeLists.txt", "Cargo.toml", cargo::LOCK_FILE, "party-bench.toml"];

/// If a job's command starts one of these, the job may compile any source.
const COMPILERS: [&str; 10] =
    ["c++", "cargo", "cc", "clang++", "g++", "gcc", "go", "make", "nim", "rustc"];

/// Why a file belongs to a program. A file has the first role that fits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The command's first word names it, and it is found on the PATH. An interpreter is an example.
    OnPath,
    /// The command names it.
    Command,
    /// The build command names it.
    Build,
    /// Another file refers to it, it is in the program's Cargo project, or `sources` lists it.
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
    /// Whether a change to the file during a run may change the results of its jobs.
    pub(super) is_used_by_jobs: bool,
    /// Whether a command or a script generates the file, and `sources` does not list it.
    is_output: bool,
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
        let mut references = References::new(program, &list.base);
        let mut words = program.command.iter().flat_map(|word| word.split_whitespace());
        let compiles = words.any(|word| {
            syntax::program_name(word.as_ref()).is_some_and(|it| COMPILERS.contains(&it))
        });

        // Each path comes with whether jobs use it. A file that a used file refers to is used too.
        let named = list.sources().map(|file| (file.path.clone(), file.is_used_by_jobs));
        let mut pending = VecDeque::from_iter(named);
        for (command, is_used) in [(&program.command, true), (&program.build, false)] {
            pending.extend(references.implied_by(command).into_iter().map(|path| (path, is_used)));
        }
        pending.extend(cargo::files(program, &list.base).into_iter().map(|path| (path, compiles)));
        let listed = program.sources.iter().flat_map(|it| expand_pattern(&list.base, it).paths);
        let listed = BTreeSet::from_iter(listed.map(normalised));
        pending.extend(listed.iter().map(|it| (it.clone(), compiles || !is_only_for_building(it))));
        pending.make_contiguous().sort_by_cached_key(|(path, _)| !is_script(path));

        let mut indices: HashMap<_, _> =
            list.files.iter().map(|file| file.source_key.clone()).zip(0..).collect();
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        while let Some((path, is_used)) = pending.pop_front() {
            let Some(file) = list.file(normalised(path), Role::Source) else { continue };
            if !seen.insert((file.source_key.clone(), is_used)) {
                continue;
            }
            pending.extend(references.of(&file.path).into_iter().map(|path| (path, is_used)));
            let next = list.files.len() + found.len();
            let index = *indices.entry(file.source_key.clone()).or_insert(next);
            found.extend((index == next).then_some(file));
            if let Some(index) = index.checked_sub(list.files.len()) {
                found[index].is_used_by_jobs |= is_used;
            }
        }
        list.files.extend(found);
        for file in &mut list.files {
            file.is_output =
                references.outputs.contains(&file.path) && !listed.contains(&file.path);
        }
        Ok(list)
    }

    fn file(&self, path: PathBuf, role: Role) -> Option<ProgramFile> {
        let (key, resolved) =
            (key(&self.base, &path).filter(|_| path.is_file())?, normalised(path));
        let source_key = self::key(&self.base, &resolved).unwrap_or_else(|| key.clone());
        let is_used_by_jobs = matches!(role, Role::OnPath | Role::Command);
        Some(ProgramFile {
            key,
            source_key,
            path: resolved,
            role,
            is_used_by_jobs,
            is_output: false,
        })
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

    /// The files that a job's command names. A run can replace these with its copies.
    pub(crate) fn started_by_jobs(&self) -> impl Iterator<Item = &ProgramFile> {
        self.iter().filter(|file| matches!(file.role, Role::OnPath | Role::Command))
    }

    /// The files that the user wrote, or that are built from those files.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &ProgramFile> {
        self.iter().filter(|file| file.role != Role::OnPath)
    }

    /// Reports the entries of the program's `sources` that find no file, or too many.
    pub(crate) fn check_patterns(&self, name: &str, events: &dyn Events) {
        for pattern in &self.program.sources {
            let Matches { paths, is_complete } = expand_pattern(&self.base, pattern);
            if !is_complete {
                events.emit(Event::SourceTooWide { name, pattern, limit: MAX_ENTRIES });
            } else if !paths.iter().any(|path| path.is_file()) {
                events.emit(Event::SourceUnmatched { name, pattern });
            }
        }
    }

    /// The folders that the command clearly names, as it writes them.
    pub(crate) fn named_folders(&self) -> Vec<String> {
        let mentions = self.program.command[1..].iter().flat_map(|word| self.base.candidates(word));
        let folders =
            mentions.filter(|it| self.base.is_definite_path(it) && self.base.join(it).is_dir());
        folders.map(String::from).collect()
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
        self.role == Role::Command || self.is_output || self.path.ends_with(cargo::LOCK_FILE)
    }

    /// Whether one of the program's commands names this file.
    pub(super) fn is_named(&self) -> bool {
        self.role != Role::Source
    }

    /// Whether the file is an executable, a library or the like. Text has no zero byte, unless it is
    /// UTF-16.
    pub(crate) fn is_compiled(&self) -> bool {
        let mut start = Vec::new();
        let _ = File::open(&self.path).and_then(|file| file.take(64).read_to_end(&mut start));
        start.contains(&0) && !start.starts_with(b"\xff\xfe") && !start.starts_with(b"\xfe\xff")
    }
}

/// Whether `path` has the extension of a source in some language.
pub(crate) fn is_written_by_people(path: &Path) -> bool {
    has_extension(path, &CODE_EXTENSIONS) || is_only_for_building(path)
}

fn is_only_for_building(path: &Path) -> bool {
    has_extension(path, &C_EXTENSIONS)
        || has_extension(path, &BUILD_ONLY_EXTENSIONS)
        || BUILD_ONLY_NAMES.iter().chain(&MAKEFILES).any(|name| path.ends_with(name))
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
