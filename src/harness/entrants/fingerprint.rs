//! Recognising a program again by the files that its commands name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use walkdir::WalkDir;

use super::paths::Base;
use crate::harness::process::os;
use crate::harness::store::{ContentHash, Entrant, Launch, Program};

/// Stands for this executable, which holds the built-in strategies.
const OWN_KEY: &str = "party-bench";
/// The system's own tools differ from host to host and are not the user's program.
const SYSTEM_FOLDERS: [&str; 6] = ["/bin", "/usr/bin", "/usr/lib", "/dev", "/proc", "/sys"];
/// In an inline script, only executables and files with these endings count. The rest may well be
/// its outputs.
const CODE_ENDINGS: [&str; 15] = [
    "c", "cc", "class", "cpp", "go", "jar", "java", "jl", "js", "kt", "pl", "py", "rb", "rs", "sh",
];
/// In a folder that a command names, only these count: it may be a class path.
const CLASS_ENDINGS: [&str; 2] = ["class", "jar"];
/// How far such a folder is searched.
const MOST_ENTRIES: usize = 20_000;

/// Hashes each file once, however many entrants name it.
#[derive(Default)]
struct Hashes(HashMap<PathBuf, Option<ContentHash>>);

impl Hashes {
    fn of(&mut self, entrant: &Entrant, key: &str) -> Option<ContentHash> {
        let path = match &entrant.launch {
            Launch::Builtin { .. } => os::own_image().ok()?,
            Launch::Program(program) => program.folder.join(key),
        };
        self.0.entry(path).or_insert_with_key(|path| ContentHash::of_file(path).ok()).clone()
    }
}

/// Fills in each entrant's `files`. Fails if a program is missing.
pub(super) fn take(entrants: &mut [Entrant]) -> Result<()> {
    let mut hashes = Hashes::default();
    for entrant in entrants {
        let keys = match &entrant.launch {
            Launch::Builtin { .. } => vec![OWN_KEY.to_owned()],
            Launch::Program(program) => {
                named_files(program).with_context(|| format!("cannot run `{}`", entrant.family))?
            }
        };
        entrant.files = keys
            .into_iter()
            .filter_map(|key| hashes.of(entrant, &key).map(|hash| (key, hash)))
            .collect();
    }
    Ok(())
}

/// Says which file is no longer what it was, if there is one.
pub(crate) fn find_change<'run>(
    entrants: impl IntoIterator<Item = &'run Entrant>,
) -> Option<String> {
    let mut hashes = Hashes::default();
    entrants.into_iter().find_map(|entrant| {
        entrant.files.iter().find_map(|(key, then)| {
            let fate = match hashes.of(entrant, key) {
                Some(now) if now == *then => return None,
                Some(_) => "is not the file that it was",
                None => "is missing",
            };
            Some(format!("the program `{}` changed: {key} {fate}", entrant.family))
        })
    })
}

/// Relative to the program's folder where they lie in it, so that the project can move.
fn named_files(program: &Program) -> Result<Vec<String>> {
    let base = Base::new(&program.folder)?;
    let (first, rest) = program.command.split_first().context("the command is empty")?;
    let mut paths = vec![base.executable(first)?];
    // An interpreter would start, and fail on every test.
    if let Some(script) = rest
        .iter()
        .find(|word| !word.starts_with('-'))
        .filter(|word| is_missing_script(&base, word))
    {
        bail!("there is no file `{script}`");
    }
    for word in rest.iter().chain(&program.build) {
        for mention in base.mentions(word) {
            let path = base.join(mention);
            let is_whole_argument =
                word == mention || word.split_once('=').is_some_and(|(_, value)| value == mention);
            if path.is_dir() && !word.contains(char::is_whitespace) {
                paths.extend(classes_under(&path));
            } else if os::is_executable(&path)
                || ends_in(&path, &CODE_ENDINGS)
                || (is_whole_argument && is_data(&path))
            {
                paths.push(path);
            }
        }
    }
    let is_system_s = |path: &Path| {
        !path.starts_with(base.folder())
            && SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder))
    };
    paths.retain(|path| path.is_file() && !is_system_s(path));
    Ok(paths
        .iter()
        .map(|path| path.strip_prefix(base.folder()).unwrap_or(path).display().to_string())
        .collect())
}

fn is_missing_script(base: &Base, word: &str) -> bool {
    let is_plain_path =
        word.chars().all(|letter| letter.is_alphanumeric() || "./_-".contains(letter));
    is_plain_path && ends_in(Path::new(word), &CODE_ENDINGS) && !base.join(word).exists()
}

/// An empty file or a log is there to be written.
fn is_data(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() > 0) && !ends_in(path, &["log"])
}

fn classes_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || ["runs", "party-tests"].contains(&&*name))
    };
    let entries =
        WalkDir::new(folder).into_iter().filter_entry(is_searched).take(MOST_ENTRIES).flatten();
    entries.map(walkdir::DirEntry::into_path).filter(|path| ends_in(path, &CLASS_ENDINGS))
}

fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending == *known))
}
