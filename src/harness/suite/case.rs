//! One test of a suite, and how its file comes to be.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{SuiteError, TESTS_FOLDER, request};
use crate::atomic;
use crate::harness::ignored;
use crate::problem::Instance;
use crate::problem::generator::Recipe;

/// A test whose file may not have been written yet.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// Unique in its suite: the file's name, after the folders that tell it from others.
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

impl Case {
    /// Test `number` of those generated into `folder`.
    pub(crate) fn generated(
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

    /// The generator's options by name; empty for a test that is not generated.
    pub(crate) fn generator_options(&self) -> BTreeMap<String, String> {
        match &self.origin {
            Origin::Generated(recipe) => request::options(recipe),
            Origin::Found | Origin::Embedded(_) => BTreeMap::new(),
        }
    }

    /// Writes the test's file if it is ours and is missing or changed, and returns the instance
    /// with its text. The user's own file gives `None`: it is there to be read.
    pub(crate) fn provide(&self) -> Result<Option<(Instance, String)>, SuiteError> {
        let Some(instance) = self.make()? else { return Ok(None) };
        let text = instance.to_string();
        self.refresh(&text)
            .map_err(|cause| SuiteError::Write { path: self.path.clone(), cause })?;
        Ok(Some((instance, text)))
    }

    pub(super) fn make(&self) -> Result<Option<Instance>, SuiteError> {
        Ok(match &self.origin {
            Origin::Found => None,
            Origin::Generated(recipe) => Some(recipe.generate()?),
            Origin::Embedded(text) => {
                Some(Instance::parse(text.as_bytes()).expect("a built-in sample is legal"))
            }
        })
    }

    fn refresh(&self, text: &str) -> io::Result<()> {
        let has_same_length =
            fs::metadata(&self.path).is_ok_and(|file| file.len() == text.len() as u64);
        if has_same_length && fs::read(&self.path).is_ok_and(|bytes| bytes == text.as_bytes()) {
            return Ok(());
        }
        if self.path.starts_with(TESTS_FOLDER) {
            ignored::create_folder(Path::new(TESTS_FOLDER))?;
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        atomic::write(&self.path, text)
    }
}
