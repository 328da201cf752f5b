//! Recognising a program again by the files and the environment variables that it uses.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use os::{interrupt, syntax};
use util::hash::ContentHash;

use super::files::{ProgramFile, ProgramFiles, key};
use super::paths::BaseFolder;
use super::variables;
pub use super::variables::variable_name;
use crate::judge::{Program, Rules};
use crate::solvers::Solver;

/// The key of this executable, which holds the built-in strategies.
pub const OWN_KEY: &str = "party-bench";
/// Each file's hash by its key, a path from the program's folder. See also [`variable_name`].
pub type Fingerprint = BTreeMap<String, ContentHash>;

/// Hashes each file once, however many programs name it.
#[derive(Default)]
pub struct Hashes(HashMap<PathBuf, Option<ContentHash>>);

impl Hashes {
    /// `None` if the file cannot be read.
    pub fn of(&mut self, path: PathBuf) -> Option<ContentHash> {
        *self.0.entry(path).or_insert_with_key(|path| ContentHash::of_file(path).ok())
    }

    fn fingerprint<'a>(&mut self, files: impl Iterator<Item = &'a ProgramFile>) -> Fingerprint {
        files.filter_map(|file| Some((file.key.clone(), self.of(file.path.clone())?))).collect()
    }

    /// Describes a file of `program` that differs from the `original` fingerprint, if there is one.
    fn change(&mut self, program: &Program, original: &Fingerprint) -> Option<String> {
        let changed = original.iter().find_map(|(key, hash)| match variable_name(key) {
            Some(name) => (variables::hash(name) != Some(*hash)).then(|| differs(key)),
            None => match self.of(program.folder.join(key)) {
                Some(now) if now == *hash => None,
                Some(_) => Some(format!("{key} has different contents")),
                None => Some(format!("{key} is missing")),
            },
        });
        changed.or_else(|| other_executable(program, original))
    }
}

/// Whether the file or the variable with this key has this hash now. `folder` is the program's folder.
pub(crate) fn is_unchanged(folder: &Path, key: &str, hash: &ContentHash) -> bool {
    let now = variable_name(key)
        .map_or_else(|| ContentHash::of_file(&folder.join(key)).ok(), variables::hash);
    now == Some(*hash)
}

/// Says that the file or the variable with this key has changed.
pub fn differs(key: &str) -> String {
    match variable_name(key) {
        Some(name) => format!("the environment variable {name} differs"),
        None => format!("{key} differs"),
    }
}

/// Fills in each solver's `files`. Fails if a program is missing.
pub fn take(solvers: &mut [Solver], rules: &Rules) -> Result<()> {
    let mut hashes = Hashes::default();
    for solver in solvers {
        solver.files = match solver.program() {
            None if solver.old_version.is_some() => continue,
            None => hashes
                .of(os::own_executable()?)
                .map(|hash| (OWN_KEY.to_owned(), hash))
                .into_iter()
                .collect(),
            Some(program) => {
                let files = ProgramFiles::all(program, rules)
                    .and_then(ProgramFiles::check)
                    .with_context(|| format!("cannot run `{}`", solver.family))?;
                let wanted = files.iter().filter(|file| file.is_named() || file.is_used_by_jobs);
                hashes
                    .fingerprint(wanted)
                    .into_iter()
                    .chain(variables::fingerprint(&files))
                    .collect()
            }
        };
    }
    Ok(interrupt::check()?)
}

/// `rules` with the current fingerprint of their judge. Fails if the judge is missing.
///
/// The sources in the judge's build command do not count, because only what runs can change a score.
pub fn with_judge(rules: &Rules) -> Result<Rules> {
    let interactor = rules.protocol().interactor.map(|program| of_used_files(program, rules));
    let interactor_files = interactor.transpose().context("cannot run the interactor")?;
    let rules = &Rules { interactor_files: interactor_files.unwrap_or_default(), ..rules.clone() };
    let Some(program) = rules.protocol().program else { return Ok(rules.clone()) };
    let files = ProgramFiles::all(program, rules)
        .and_then(ProgramFiles::check)
        .with_context(|| format!("cannot run {}", rules.protocol().role))?;
    let judge_files = Hashes::default().fingerprint(files.started_by_jobs());
    let imports = files.iter().filter(|file| file.is_used_by_jobs && !file.is_named());
    let mut judge_imports = Hashes::default().fingerprint(imports);
    judge_imports.extend(variables::fingerprint(&files));
    interrupt::check()?;
    Ok(Rules { judge_files, judge_imports, ..rules.clone() })
}

/// The fingerprint of all that `program` uses while it runs. Fails if the program is missing.
pub(crate) fn of_used_files(program: &Program, rules: &Rules) -> Result<Fingerprint> {
    let files = ProgramFiles::all(program, rules)?.check()?;
    let mut used = Hashes::default().fingerprint(files.iter().filter(|file| file.is_used_by_jobs));
    used.extend(variables::fingerprint(&files));
    Ok(used)
}

/// Describes a file of `program` that differs from the `original` fingerprint, if there is one.
pub(crate) fn change(program: &Program, original: &Fingerprint) -> Option<String> {
    Hashes::default().change(program, original)
}

/// Describes an external program that differs from its fingerprint, if there is one.
pub fn find_change(solvers: &[Solver]) -> Option<String> {
    let mut hashes = Hashes::default();
    solvers.iter().find_map(|solver| {
        let how = hashes.change(solver.program()?, &solver.files)?;
        Some(format!("the program `{}` changed: {how}", solver.family))
    })
}

/// Describes the change if the first word of `program` starts a file that is not in its fingerprint, as
/// can happen with a different PATH.
pub fn other_executable(program: &Program, original: &Fingerprint) -> Option<String> {
    let (base, word) = (BaseFolder::new(&program.folder).ok()?, program.command.first()?);
    let now = base.executable(word).ok()?;
    let is_same = match key(&base, &now) {
        // A file that could not be read has no hash.
        Some(key) => original.contains_key(&key) || std::fs::File::open(&now).is_err(),
        None => {
            syntax::has_folder(word)
                || !original.keys().any(|key| Path::new(key).ends_with(word) && key != word)
        }
    };
    (!is_same).then(|| {
        format!("`{word}` now refers to {}; check whether the PATH has changed", now.display())
    })
}
