//! The sources of a Cargo project. Its manifests are parsed here, because `cargo metadata` is too slow
//! to call before every run, and `--watch` needs the list ten times a second.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use os::syntax;
use toml::{Table, Value};
use util::toml_file;

use super::paths::BaseFolder;
use super::search::{has_extension, normalised, sources_under};
use crate::judge::Program;

const MANIFEST: &str = "Cargo.toml";
pub(super) const LOCK_FILE: &str = "Cargo.lock";
/// The files outside `src` that affect a build.
const PACKAGE_FILES: [&str; 6] = [
    MANIFEST,
    LOCK_FILE,
    "build.rs",
    "rust-toolchain",
    "rust-toolchain.toml",
    ".cargo/config.toml",
];

/// The files of the Cargo project that the commands of `program` build or run, and of its path
/// dependencies. Some of the files may not exist.
pub(super) fn files(program: &Program, base: &BaseFolder) -> Vec<PathBuf> {
    let (mut pending, mut seen, mut files) = (projects(program, base), BTreeSet::new(), Vec::new());
    while let Some(package) = pending.pop().map(normalised) {
        if !package.join(MANIFEST).is_file() || !seen.insert(package.clone()) {
            continue;
        }
        files.extend(PACKAGE_FILES.map(|name| package.join(name)));
        files.extend(sources_under(&package.join("src"), usize::MAX));
        // A manifest that is being edited may not parse.
        let manifest: Table = toml_file::read(&package.join(MANIFEST)).unwrap_or_default();
        for path in paths(&manifest).into_iter().map(|path| package.join(path)) {
            match path.parent() {
                Some(parent) if path.ends_with("*") => pending.extend(sources_under(parent, 1)),
                // A target's modules are next to its root file.
                Some(parent) if path.is_file() => files
                    .extend(sources_under(parent, 1).filter(|file| has_extension(file, &["rs"]))),
                _ => pending.push(path),
            }
        }
    }
    files
}

/// The possible project folders, found from `cargo` in a command or from a binary under `target`.
fn projects(program: &Program, base: &BaseFolder) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    for command in [&program.build, &program.command] {
        let words = Vec::from_iter(command.iter().flat_map(|word| word.split([' ', '='])));
        if words.iter().any(|word| syntax::program_name(word.as_ref()) == Some("cargo")) {
            let manifest_path = words.iter().find(|word| word.ends_with(MANIFEST));
            let start =
                manifest_path.map_or_else(|| base.folder().to_owned(), |path| base.join(path));
            let project = start.ancestors().find(|folder| folder.join(MANIFEST).is_file());
            folders.extend(project.map(Path::to_owned));
        }
    }
    let binary = program.command.first().filter(|word| syntax::has_folder(word));
    let binary = binary.map(|word| base.join(word)).unwrap_or_default();
    let target = binary.ancestors().find(|folder| folder.ends_with("target"));
    folders.extend(target.and_then(Path::parent).map(Path::to_owned));
    folders
}

/// The values of every `path` and `members` key, in any table.
fn paths(table: &Table) -> Vec<&str> {
    let mut found = Vec::new();
    for (key, value) in table {
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        for value in values {
            match value {
                Value::Table(inner) => found.extend(paths(inner)),
                Value::String(path) if key == "path" || key == "members" => found.push(path),
                _ => {}
            }
        }
    }
    found
}
