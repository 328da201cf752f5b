//! Recognising a program again by the files that its commands name.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, bail};
use walkdir::WalkDir;

use super::paths::{BaseFolder, implied_search_path};
use super::solver::Solver;
use crate::harness::judge::{Program, Rules};
use crate::hash::ContentHash;
use crate::os::{self, interrupt, spelling};

/// Stands for this executable, which holds the built-in strategies.
pub(crate) const OWN_KEY: &str = "party-bench";
/// In an inline script, only executables and files with these endings count. The rest may well be
/// its outputs.
const CODE_ENDINGS: [&str; 15] = [
    "c", "cc", "class", "cpp", "go", "jar", "java", "jl", "js", "kt", "pl", "py", "rb", "rs", "sh",
];
/// Compiled code that is not executable by itself.
const LIBRARY_ENDINGS: [&str; 4] = ["dll", "exe", "so", "wasm"];
/// In a folder that a command names, only these count: it may be a class path.
const CLASS_ENDINGS: [&str; 2] = ["class", "jar"];
/// How far such a folder is searched.
const MOST_ENTRIES: usize = 20_000;

/// Each file's hash by its key, a path from the program's folder.
pub(crate) type Fingerprint = BTreeMap<String, ContentHash>;

/// Hashes each file once, however many programs name it.
#[derive(Default)]
pub(crate) struct Hashes(HashMap<PathBuf, Option<ContentHash>>);

impl Hashes {
    /// Absent if the file cannot be read.
    pub(crate) fn of(&mut self, path: PathBuf) -> Option<ContentHash> {
        *self.0.entry(path).or_insert_with_key(|path| ContentHash::of_file(path).ok())
    }

    fn fingerprint(&mut self, program: &Program, keys: Vec<String>) -> Fingerprint {
        keys.into_iter()
            .filter_map(|key| self.of(program.folder.join(&key)).map(|hash| (key, hash)))
            .collect()
    }

    /// Says which file of `program` is no longer what it was, if there is one.
    fn change(&mut self, program: &Program, then: &Fingerprint) -> Option<String> {
        let changed = then.iter().find_map(|(key, then)| match self.of(program.folder.join(key)) {
            Some(now) if now == *then => None,
            Some(_) => Some(format!("{key} is not the file that it was")),
            None => Some(format!("{key} is missing")),
        });
        changed.or_else(|| other_executable(program, then))
    }
}

/// Fills in each solver's `files`. Fails if a program is missing.
pub(crate) fn take(solvers: &mut [Solver], rules: &Rules) -> Result<()> {
    let mut hashes = Hashes::default();
    for solver in solvers {
        solver.files = match solver.program() {
            None => hashes
                .of(os::own_image()?)
                .map(|hash| (OWN_KEY.to_owned(), hash))
                .into_iter()
                .collect(),
            Some(program) => {
                let keys = named_files(program, &program.build, rules)
                    .with_context(|| format!("cannot run `{}`", solver.family))?;
                hashes.fingerprint(program, keys)
            }
        };
    }
    Ok(interrupt::check()?)
}

/// `rules` with the files of their judge as they are now. Fails if it is missing.
///
/// The sources that its build names do not count: only what runs can change a score.
pub(crate) fn with_judge(rules: &Rules) -> Result<Rules> {
    let Some(program) = rules.judging.program() else { return Ok(rules.clone()) };
    let keys = named_files(program, &[], rules)
        .with_context(|| format!("cannot run {}", rules.judging.role()))?;
    let judge_files = Hashes::default().fingerprint(program, keys);
    interrupt::check()?;
    Ok(Rules { judge_files, ..rules.clone() })
}

/// Says which outside program is no longer what it was, if there is one.
pub(crate) fn find_change(solvers: &[Solver]) -> Option<String> {
    let mut hashes = Hashes::default();
    solvers.iter().find_map(|solver| {
        let how = hashes.change(solver.program()?, &solver.files)?;
        Some(format!("the program `{}` changed: {how}", solver.family))
    })
}

/// Says so if the first word of `program` now starts another file than the one in its fingerprint,
/// as it does under another PATH.
pub(crate) fn other_executable(program: &Program, then: &Fingerprint) -> Option<String> {
    let (base, word) = (BaseFolder::new(&program.folder).ok()?, program.command.first()?);
    let now = base.executable(word).ok()?;
    let is_same = match key(&base, &now) {
        // A file that could not be read has no hash.
        Some(key) => then.contains_key(&key) || std::fs::File::open(&now).is_err(),
        None => {
            spelling::has_folder(word)
                || !then.keys().any(|key| Path::new(key).ends_with(word) && key != word)
        }
    };
    (!is_same).then(|| format!("`{word}` is now {}; is the PATH another?", now.display()))
}

/// Whether the file at `path` is run, and not just read or written.
pub(crate) fn is_code(path: &Path) -> bool {
    ends_in(path, &CODE_ENDINGS) || ends_in(path, &LIBRARY_ENDINGS) || os::is_executable(path)
}

/// The keys of the files that the command of `program` names, and those in `more_words`.
pub(crate) fn named_files(
    program: &Program,
    more_words: &[String],
    rules: &Rules,
) -> Result<Vec<String>> {
    let base = BaseFolder::for_jobs(&program.folder, rules)?;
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
    if implied_search_path(&program.command) == Some("CLASSPATH") {
        paths.extend(classes_under(base.folder()));
    }
    paths.extend(rest.iter().chain(more_words).flat_map(|word| files_in_word(&base, word)));
    Ok(paths.iter().filter(|path| path.is_file()).filter_map(|path| key(&base, path)).collect())
}

/// The files that one word of a command names, but for those that are there to be written.
pub(super) fn files_in_word(base: &BaseFolder, word: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    paths.extend(Some(base.program(word)).filter(|program| *program != base.join(word)));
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
    paths
}

/// Relative to the program's folder where the file lies in it, so that the project can move. The
/// system's own tools have none.
pub(super) fn key(base: &BaseFolder, path: &Path) -> Option<String> {
    match path.strip_prefix(base.folder()) {
        Err(_) if spelling::is_system_file(path) => None,
        inside => Some(spelling::with_slashes(inside.unwrap_or(path))),
    }
}

fn is_missing_script(base: &BaseFolder, word: &str) -> bool {
    let is_plain_path = word
        .chars()
        .all(|letter| letter.is_alphanumeric() || "._-~".contains(letter) || is_separator(letter));
    is_plain_path && ends_in(Path::new(word), &CODE_ENDINGS) && !base.join(word).exists()
}

/// An empty file or a log is there to be written.
fn is_data(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() > 0) && !ends_in(path, &["log"])
}

fn classes_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    paths_under(folder, usize::MAX, |_| false).filter(|path| ends_in(path, &CLASS_ENDINGS))
}

/// What lies in `folder` down to `depth`, but for what is hidden, what we made and what `is_passed_over`.
pub(super) fn paths_under(
    folder: &Path,
    depth: usize,
    is_passed_over: fn(&str) -> bool,
) -> impl Iterator<Item = PathBuf> + use<> {
    let is_searched = move |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_ours = ["runs", "party-tests"].contains(&&*name);
        entry.depth() == 0 || !(name.starts_with('.') || is_ours || is_passed_over(&name))
    };
    let entries = WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(is_searched);
    entries.take(MOST_ENTRIES).flatten().map(walkdir::DirEntry::into_path)
}

pub(super) fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending == *known))
}
