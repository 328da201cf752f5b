//! The files that a program is made from.

mod cargo;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use globset::{GlobBuilder, GlobMatcher};

use super::fingerprint::{ends_in, files_in_word, key, paths_under};
use super::paths::BaseFolder;
use crate::harness::judge::{Program, Rules};
use crate::os::spelling;

/// The files whose `#include "..."` lines are followed.
const C_ENDINGS: [&str; 9] = ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inc"];
/// A pattern has one of these.
const WILDCARDS: [char; 4] = ['*', '?', '[', '{'];

/// A file of a program.
pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    /// A build may be what writes it: the command names it, or it is Cargo's lock file.
    pub(crate) may_be_built: bool,
    /// An executable, a library or the like.
    pub(crate) is_compiled: bool,
}

/// The files that the commands of `program` name, those that these include, its Cargo project and its
/// `sources`. Each is under its key, a path from the program's folder. It need not be built yet.
pub(crate) fn find(program: &Program, rules: &Rules) -> Result<BTreeMap<String, SourceFile>> {
    let base = BaseFolder::for_jobs(&program.folder, rules)?;
    let named = |words: &[String]| {
        Vec::from_iter(words.iter().flat_map(|word| files_in_word(&base, word)).map(plain))
    };
    let run = named(&program.command);
    let mut waiting = [run.clone(), named(&program.build), cargo::files(program, &base)].concat();
    waiting.extend(program.sources.iter().flat_map(|pattern| listed(&base, pattern)));
    let mut found = BTreeMap::new();
    while let Some(path) = waiting.pop().map(plain) {
        let Some(key) = key(&base, &path).filter(|key| path.is_file() && !found.contains_key(key))
        else {
            continue;
        };
        waiting.extend(included(&path, &base));
        let may_be_built = run.contains(&path) || path.ends_with(cargo::LOCK_FILE);
        found.insert(key, SourceFile { may_be_built, is_compiled: is_compiled(&path), path });
    }
    Ok(found)
}

/// The entries of the `sources` of `program` that find no file.
pub(crate) fn unmatched(program: &Program) -> Result<Vec<&String>> {
    let base = BaseFolder::new(&program.folder)?;
    let finds_none = |pattern: &&String| !listed(&base, pattern).iter().any(|path| path.is_file());
    Ok(program.sources.iter().filter(finds_none).collect())
}

/// Says what is wrong with an entry of `sources`.
pub(crate) fn check_pattern(pattern: &str) -> Result<(), String> {
    if pattern.trim().is_empty() {
        return Err("a source is a file, a folder or a pattern such as \"src/*.hpp\"".to_owned());
    }
    matcher(pattern)
        .map(drop)
        .map_err(|error| format!("`{pattern}` is no pattern: {}", error.kind()))
}

fn matcher(pattern: &str) -> Result<GlobMatcher, globset::Error> {
    Ok(GlobBuilder::new(pattern).literal_separator(true).build()?.compile_matcher())
}

/// What an entry of `sources` stands for. Only the folders that it can lead through are searched.
fn listed(base: &BaseFolder, pattern: &str) -> Vec<PathBuf> {
    let pattern = &*spelling::with_slashes(pattern.as_ref());
    let Some(wildcard) = pattern.find(WILDCARDS).filter(|_| !base.join(pattern).exists()) else {
        return written_under(&base.join(pattern), usize::MAX).collect();
    };
    let (start, rest) = pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |at| at + 1));
    let (start, Ok(matcher)) = (base.join(start), matcher(rest)) else { return Vec::new() };
    let depth = if rest.contains("**") { usize::MAX } else { rest.split('/').count() };
    let matches = |path: &PathBuf| path.strip_prefix(&start).is_ok_and(|it| matcher.is_match(it));
    written_under(&start, depth).filter(matches).collect()
}

/// Without what editors, compilers and runs leave beside the sources.
fn written_under(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    paths_under(folder, depth, |name| {
        ["target", "__pycache__", "node_modules"].contains(&name)
            || name.starts_with('#')
            || ["~", ".tmp", ".log"].iter().any(|ending| name.ends_with(ending))
    })
}

/// Where the local headers of a C or C++ file may be: beside it, or in the program's folder.
fn included(file: &Path, base: &BaseFolder) -> Vec<PathBuf> {
    let text = ends_in(file, &C_ENDINGS).then(|| fs::read(file).ok()).flatten().unwrap_or_default();
    let header = |line: &str| {
        let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
        let (name, _) = rest.trim_start().strip_prefix('"')?.split_once('"')?;
        Some(file.parent()?.join(name)).filter(|path| path.is_file()).or(Some(base.join(name)))
    };
    crate::text::decode(&text).lines().filter_map(header).collect()
}

/// Text has no zero byte, unless it is UTF-16.
fn is_compiled(path: &Path) -> bool {
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
    start.contains(&0) && !start.starts_with(b"\xff\xfe") && !start.starts_with(b"\xfe\xff")
}

/// Without `..` where that changes nothing, so that headers which include each other come to an end.
fn plain(path: PathBuf) -> PathBuf {
    let mut plain = PathBuf::new();
    for step in path.components() {
        if step != Component::ParentDir {
            plain.push(step);
        } else {
            if plain.is_symlink() {
                plain = plain.canonicalize().unwrap_or(plain);
            }
            plain.pop();
        }
    }
    plain
}
