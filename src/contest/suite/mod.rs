//! Suites: lists of tests, generated or found in folders.

mod builtin;
mod case;
mod generator_options;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use case::{Origin, PartyCase, TESTS_FOLDER};
pub(crate) use generator_options::GeneratorOptions;
use generator_options::OptionsError;
use harness::suite::files_under;
use party::problem::generator::{Recipe, RecipeError};
use party::problem::limits::GROUPS;
use serde::Deserialize;
use util::suggest;
use util::toml_file::{self, TomlError};

/// The newest version of the suite format, and the default for a file without `format`.
const FORMAT: u32 = 1;
/// A request for more generated tests than this is probably a typing mistake.
const MAX_GENERATED: usize = 1_000_000;

/// A list of at least one test.
#[derive(Clone, Debug)]
pub(crate) struct Suite {
    pub(crate) name: String,
    pub(crate) description: String,
    /// Generated tests first, then the tests of each folder in natural order.
    pub(crate) cases: Vec<PartyCase>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SuiteError {
    #[error("no suite or suite file is named `{name}`; {hint}")]
    Unknown { name: String, hint: String },
    #[error("{} is a folder, not a suite file; use --dir for a folder", .0.display())]
    NotAFile(PathBuf),
    #[error(transparent)]
    Toml(#[from] TomlError),
    #[error("{} has suite format {format}, but this release reads only format {FORMAT}", path.display())]
    Format { path: PathBuf, format: u32 },
    #[error("{}, entry {entry} of `tests`: {cause}", path.display())]
    Entry { path: PathBuf, entry: usize, cause: OptionsError },
    #[error("{} asks for more than {MAX_GENERATED} tests; lower its `count` values", .0.display())]
    TooMany(PathBuf),
    #[error("{} lists no tests; add the key `tests` or `dirs` to it", .0.display())]
    Empty(PathBuf),
    #[error(transparent)]
    Search(#[from] anyhow::Error),
    #[error("there are no party.NN.in files under {}", .0.display())]
    NoTestsUnder(PathBuf),
    #[error(transparent)]
    Impossible(#[from] RecipeError),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SuiteFile {
    format: Option<u32>,
    description: String,
    tests: Vec<GeneratorOptions>,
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
        let found = tests_under(dir, None)?;
        let cases = found.into_iter().map(|(name, path)| PartyCase::found(name, path)).collect();
        Ok(Self::new(dir.display().to_string(), String::new(), cases))
    }

    /// `count` tests of `group`, or of each group in turn, with consecutive seeds from `seed`.
    pub(super) fn for_trial(count: u32, seed: u64, group: Option<u8>) -> Result<Self, SuiteError> {
        let case = |index: usize| {
            let group = group.unwrap_or(1 + (index % GROUPS.len()) as u8);
            let recipe = Recipe::for_group(group, seed.wrapping_add(index as u64))?;
            Ok(PartyCase::generated(Path::new(TESTS_FOLDER), index + 1, recipe, Some(group)))
        };
        let cases = (0..count as usize).map(case).collect::<Result<_, SuiteError>>()?;
        Ok(Self::new("trial".to_owned(), String::new(), cases))
    }

    pub(super) fn is_built_in(name: &str) -> bool {
        builtin::SUITES.iter().any(|suite| suite.0 == name)
    }

    pub(crate) fn all_built_in() -> impl Iterator<Item = Self> {
        builtin::SUITES.into_iter().map(|(name, text)| Self::built_in(name, text))
    }

    fn built_in(name: &str, text: &str) -> Self {
        let (path, folder) = (Path::new(name), Path::new(TESTS_FOLDER).join(name));
        let file: SuiteFile =
            toml_file::parse(path, text.as_bytes()).expect("a built-in suite parses");
        let mut cases = file.generated(path, &folder).expect("a built-in suite can be generated");
        for text in file.dirs.iter().flat_map(|dir| builtin::folder(dir)) {
            cases.push(PartyCase::numbered(&folder, cases.len() + 1, Origin::Embedded(text)));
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
        let excluded = (!cases.is_empty()).then_some(folder.as_path());
        for dir in &file.dirs {
            let found = tests_under(&path.with_file_name(dir), excluded)?;
            let prefix = dir.trim_end_matches('/');
            cases.extend(
                found
                    .into_iter()
                    .map(|(name, path)| PartyCase::found(format!("{prefix}/{name}"), path)),
            );
        }
        if cases.is_empty() {
            return Err(SuiteError::Empty(path.to_owned()));
        }
        Ok(Self::new(name, file.description, cases))
    }

    /// Drops a file that is listed twice.
    fn new(name: String, description: String, mut cases: Vec<PartyCase>) -> Self {
        let mut paths = HashSet::new();
        cases.retain(|case| {
            paths.insert(std::path::absolute(&case.path).unwrap_or(case.path.clone()))
        });
        Self { name, description, cases }
    }
}

impl SuiteFile {
    /// Lists the tests to generate into `folder`. `path` names this suite file in errors.
    fn generated(&self, path: &Path, folder: &Path) -> Result<Vec<PartyCase>, SuiteError> {
        let mut cases = Vec::new();
        for (index, options) in self.tests.iter().enumerate() {
            let count = options.count.unwrap_or(1);
            if cases.len().saturating_add(count as usize) > MAX_GENERATED {
                return Err(SuiteError::TooMany(path.to_owned()));
            }
            let entry_error =
                |cause| SuiteError::Entry { path: path.to_owned(), entry: index + 1, cause };
            for seed_offset in 0..count {
                let recipe = options.recipe(seed_offset).map_err(entry_error)?;
                cases.push(PartyCase::generated(folder, cases.len() + 1, recipe, options.group));
            }
        }
        Ok(cases)
    }
}

/// The number in a file name of the form `party.NUMBER.EXTENSION`, as it is written there.
pub(crate) fn test_number<'a>(file_name: &'a OsStr, extension: &str) -> Option<&'a str> {
    let (stem, rest) = file_name.to_str()?.split_once('.')?;
    let (digits, actual_extension) = rest.split_once('.')?;
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_number
        && stem.eq_ignore_ascii_case("party")
        && actual_extension.eq_ignore_ascii_case(extension))
    .then_some(digits)
}

/// The `party.NN.in` files under `root`, in upper or lower case and with any padding. Fails if
/// there are none.
fn tests_under(root: &Path, excluded: Option<&Path>) -> Result<Vec<(String, PathBuf)>, SuiteError> {
    let is_test =
        |name: &str| Path::new(name).file_name().and_then(|name| test_number(name, "in")).is_some();
    let found = files_under(root, excluded, is_test)?;
    if found.is_empty() { Err(SuiteError::NoTestsUnder(root.to_owned())) } else { Ok(found) }
}
