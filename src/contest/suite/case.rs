//! One test of a suite, and where its content comes from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::Result;
use harness::judge::{Case, Input};
use harness::store::StoreError;
use party::problem::Instance;
use party::problem::generator::{Recipe, RecipeError};
use util::{atomic, gitignore};

use super::generator_options;
use crate::contest::description;

/// Where generated tests are written, under the current folder.
pub(super) const TESTS_FOLDER: &str = "party-tests";

/// A test whose file may not have been written yet.
#[derive(Clone, Debug)]
pub(crate) struct PartyCase {
    /// Unique in its suite: the file's name, preceded by the folders that distinguish it.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    /// The contest group, if the suite names one.
    pub(crate) group: Option<u8>,
    pub(super) origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// The user's own file, which is never written.
    Found,
    Generated(Recipe),
    /// Text that is built into the binary.
    Embedded(&'static str),
}

impl PartyCase {
    /// The generated test with this `number` in `folder`.
    pub(super) fn generated(
        folder: &Path,
        number: usize,
        recipe: Recipe,
        group: Option<u8>,
    ) -> Self {
        Self { group, ..Self::numbered(folder, number, Origin::Generated(recipe)) }
    }

    pub(super) fn numbered(folder: &Path, number: usize, origin: Origin) -> Self {
        let name = format!("party.{number:02}.in");
        Self { path: folder.join(&name), name, group: None, origin }
    }

    pub(super) fn found(name: String, path: PathBuf) -> Self {
        Self { name, path, group: None, origin: Origin::Found }
    }

    pub(super) fn make(&self) -> Result<Option<Instance>, RecipeError> {
        Ok(match &self.origin {
            Origin::Found => None,
            Origin::Generated(recipe) => Some(recipe.generate()?),
            Origin::Embedded(text) => {
                Some(Instance::parse(text.as_bytes()).expect("a built-in sample is legal"))
            }
        })
    }

    fn refresh(&self, text: &[u8]) -> io::Result<()> {
        let has_same_length =
            fs::metadata(&self.path).is_ok_and(|file| file.len() == text.len() as u64);
        if has_same_length && fs::read(&self.path).is_ok_and(|bytes| bytes == text) {
            return Ok(());
        }
        if self.path.starts_with(TESTS_FOLDER) {
            gitignore::create_folder(Path::new(TESTS_FOLDER))?;
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        atomic::write(&self.path, text)
    }
}

impl Case for PartyCase {
    fn name(&self) -> &str {
        &self.name
    }

    fn path(&self) -> &Path {
        &self.path
    }

    fn generator_options(&self) -> BTreeMap<String, String> {
        match &self.origin {
            Origin::Generated(recipe) => generator_options::options(recipe),
            Origin::Found | Origin::Embedded(_) => BTreeMap::new(),
        }
    }

    /// Also writes the file, if the test is generated or embedded and the file is missing or changed.
    fn load(&self) -> Result<Result<Input, String>> {
        let input = |instance: Instance| description::input(&instance, self.group);
        let Some(made) = self.make()?.map(input) else {
            return Ok(Instance::read(&self.path).map(input).map_err(|error| error.to_string()));
        };
        self.refresh(&made.bytes).map_err(StoreError::writing(&self.path))?;
        Ok(Ok(made))
    }
}
