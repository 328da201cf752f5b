//! Suites: lists of tests, generated or found in folders.

mod builtin;
mod case;
mod discover;
mod request;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use case::Case;
use case::Origin;
pub(crate) use discover::test_number;
pub(crate) use request::Request;
use request::RequestError;
use serde::Deserialize;

use super::toml_file::{self, TomlError};
use crate::problem::generator::RecipeError;
use crate::suggest;

/// Where generated tests are written, under the current folder.
pub(crate) const TESTS_FOLDER: &str = "party-tests";
/// The newest version of the suite format, and the meaning of a file that names none.
const FORMAT: u32 = 1;
/// More generated tests than this are taken for a slip of the finger.
const MOST_GENERATED: usize = 1_000_000;

/// A list of at least one test.
#[derive(Clone, Debug)]
pub(crate) struct Suite {
    pub(crate) name: String,
    pub(crate) description: String,
    /// Generated tests first, then each folder's in natural order.
    pub(crate) cases: Vec<Case>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SuiteError {
    #[error("no suite or suite file is named `{name}`; {hint}")]
    Unknown { name: String, hint: String },
    #[error("{} is a folder, not a suite file; give it to --dir", .0.display())]
    NotAFile(PathBuf),
    #[error(transparent)]
    Toml(#[from] TomlError),
    #[error("{} has suite format {format}, but this release reads only {FORMAT}", path.display())]
    Format { path: PathBuf, format: u32 },
    #[error("{}, entry {entry} of `tests`: {cause}", path.display())]
    Entry { path: PathBuf, entry: usize, cause: RequestError },
    #[error("{} asks for more than {MOST_GENERATED} tests", .0.display())]
    TooMany(PathBuf),
    #[error("{} lists no tests; give it `tests`, `dirs` or both", .0.display())]
    Empty(PathBuf),
    #[error("cannot read the folder {}: {cause}", path.display())]
    Folder { path: PathBuf, cause: io::Error },
    #[error("there are no party.NN.in files under {}", .0.display())]
    NoTestsUnder(PathBuf),
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Impossible(#[from] RecipeError),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SuiteFile {
    format: Option<u32>,
    description: String,
    tests: Vec<Request>,
    /// Relative to the suite file.
    dirs: Vec<String>,
}

impl Suite {
    /// The built-in suite of this name, or else the suite file at this path, whose `.toml` may be
    /// left out. Nothing is generated yet.
    pub(crate) fn open(name_or_path: &str) -> Result<Self, SuiteError> {
        if let Some(&(name, text)) = builtin::SUITES.iter().find(|suite| suite.0 == name_or_path) {
            return Ok(Self::built_in(name, text));
        }
        let paths = [name_or_path.to_owned(), format!("{name_or_path}.toml")].map(PathBuf::from);
        match paths.iter().find(|path| path.exists() && !path.is_dir()) {
            Some(path) => Self::from_file(path),
            None if paths[0].is_dir() => Err(SuiteError::NotAFile(name_or_path.into())),
            None => {
                let hint = suggest::hint(name_or_path, builtin::SUITES.map(|(name, _)| name));
                Err(SuiteError::Unknown { name: name_or_path.to_owned(), hint })
            }
        }
    }

    /// The `party.NN.in` files in the tree under `dir`, in natural order.
    pub(crate) fn from_dir(dir: &Path) -> Result<Self, SuiteError> {
        let found = discover::tests_under(dir, None)?;
        let cases = found.into_iter().map(|(name, path)| Case::found(name, path)).collect();
        Ok(Self::new(dir.display().to_string(), String::new(), cases))
    }

    /// Every built-in suite.
    pub(crate) fn all_built_in() -> impl Iterator<Item = Self> {
        builtin::SUITES.into_iter().map(|(name, text)| Self::built_in(name, text))
    }

    fn built_in(name: &str, text: &str) -> Self {
        let (path, folder) = (Path::new(name), Path::new(TESTS_FOLDER).join(name));
        let file: SuiteFile =
            toml_file::parse(path, text.as_bytes()).expect("a built-in suite parses");
        let mut cases = file.generated(path, &folder).expect("a built-in suite can be generated");
        for text in file.dirs.iter().flat_map(|dir| builtin::folder(dir)) {
            cases.push(Case::numbered(&folder, cases.len() + 1, Origin::Embedded(text)));
        }
        Self::new(name.to_owned(), file.description, cases)
    }

    fn from_file(path: &Path) -> Result<Self, SuiteError> {
        let file: SuiteFile = toml_file::read(path)?;
        if let Some(format) = file.format.filter(|&format| format != FORMAT) {
            return Err(SuiteError::Format { path: path.to_owned(), format });
        }
        // The stem of `...toml` is `..`, which would lead out of the tests folder.
        let stem = path.file_stem().filter(|&stem| stem != "." && stem != "..");
        let name = stem.unwrap_or("suite".as_ref()).to_string_lossy().into_owned();
        let folder = Path::new(TESTS_FOLDER).join(&name);
        let mut cases = file.generated(path, &folder)?;
        // A folder that holds the generated tests must not list them again on the second run.
        let left_out = (!cases.is_empty()).then_some(folder.as_path());
        for dir in &file.dirs {
            let found = discover::tests_under(&path.with_file_name(dir), left_out)?;
            let prefix = dir.trim_end_matches('/');
            cases.extend(
                found.into_iter().map(|(name, path)| Case::found(format!("{prefix}/{name}"), path)),
            );
        }
        if cases.is_empty() {
            return Err(SuiteError::Empty(path.to_owned()));
        }
        Ok(Self::new(name, file.description, cases))
    }

    /// Drops a file that is listed twice, and numbers names that only look alike, as those of
    /// folders with undecodable names may.
    fn new(name: String, description: String, mut cases: Vec<Case>) -> Self {
        let (mut paths, mut names) = (HashSet::new(), HashSet::new());
        cases.retain(|case| {
            paths.insert(std::path::absolute(&case.path).unwrap_or(case.path.clone()))
        });
        for (index, case) in cases.iter_mut().enumerate() {
            if !names.insert(case.name.clone()) {
                case.name = format!("{} ({})", case.name, index + 1);
            }
        }
        Self { name, description, cases }
    }
}

impl SuiteFile {
    /// The tests that this file, at `path`, has generated into `folder`.
    fn generated(&self, path: &Path, folder: &Path) -> Result<Vec<Case>, SuiteError> {
        let mut cases = Vec::new();
        for (index, request) in self.tests.iter().enumerate() {
            let count = request.count.unwrap_or(1);
            if cases.len().saturating_add(count as usize) > MOST_GENERATED {
                return Err(SuiteError::TooMany(path.to_owned()));
            }
            let refused =
                |cause| SuiteError::Entry { path: path.to_owned(), entry: index + 1, cause };
            for skipped in 0..count {
                let recipe = request.recipe(skipped).map_err(refused)?;
                cases.push(Case::generated(folder, cases.len() + 1, recipe, request.group));
            }
        }
        Ok(cases)
    }
}
