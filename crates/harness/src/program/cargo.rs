//! The sources of a Cargo project. Its manifests are read here, since `cargo metadata` is too slow to
//! ask before every run, let alone ten times a second.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use os::spelling;
use toml::{Table, Value};
use util::toml_file;

use super::paths::BaseFolder;
use super::search::{ends_in, plain, written_under};
use crate::judge::Program;

const MANIFEST: &str = "Cargo.toml";
pub(super) const LOCK_FILE: &str = "Cargo.lock";
/// What shapes a build, beside `src`.
const PACKAGE_FILES: [&str; 6] = [
    MANIFEST,
    LOCK_FILE,
    "build.rs",
    "rust-toolchain",
    "rust-toolchain.toml",
    ".cargo/config.toml",
];

/// Those of the project that the commands of `program` build or run, and of the packages that it
/// takes in by their paths. Some may not exist.
pub(super) fn files(program: &Program, base: &BaseFolder) -> Vec<PathBuf> {
    let (mut waiting, mut seen, mut files) = (projects(program, base), BTreeSet::new(), Vec::new());
    while let Some(package) = waiting.pop().map(plain) {
        if !package.join(MANIFEST).is_file() || !seen.insert(package.clone()) {
            continue;
        }
        files.extend(PACKAGE_FILES.map(|name| package.join(name)));
        files.extend(written_under(&package.join("src"), usize::MAX));
        // One that is being edited may not parse.
        let manifest: Table = toml_file::read(&package.join(MANIFEST)).unwrap_or_default();
        for path in paths(&manifest).into_iter().map(|path| package.join(path)) {
            match path.parent() {
                Some(parent) if path.ends_with("*") => waiting.extend(written_under(parent, 1)),
                // A target's modules lie beside its first file.
                Some(parent) if path.is_file() => {
                    files.extend(written_under(parent, 1).filter(|file| ends_in(file, &["rs"])))
                }
                _ => waiting.push(path),
            }
        }
    }
    files
}

/// The folders that may be the project: by `cargo` in a command, or by a binary under `target`.
fn projects(program: &Program, base: &BaseFolder) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    for command in [&program.build, &program.command] {
        let words = Vec::from_iter(command.iter().flat_map(|word| word.split([' ', '='])));
        if words.iter().any(|word| spelling::program_name(word.as_ref()) == Some("cargo")) {
            let told = words.iter().find(|word| word.ends_with(MANIFEST));
            let start = told.map_or_else(|| base.folder().to_owned(), |path| base.join(path));
            let project = start.ancestors().find(|folder| folder.join(MANIFEST).is_file());
            folders.extend(project.map(Path::to_owned));
        }
    }
    let binary = program.command.first().filter(|word| spelling::has_folder(word));
    let binary = binary.map(|word| base.join(word)).unwrap_or_default();
    let target = binary.ancestors().find(|folder| folder.ends_with("target"));
    folders.extend(target.and_then(Path::parent).map(Path::to_owned));
    folders
}

/// Every `path` and every one of `members`, in whichever table.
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
