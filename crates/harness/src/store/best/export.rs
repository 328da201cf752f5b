//! Writing the best outputs as files.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use util::atomic;
use util::hash::ContentHash;

use super::Bests;
use crate::store::error::StoreError;
use crate::store::file_names;

impl Bests {
    /// Writes the best output of each of `tests`, given by name and hash, under `folder`. Returns the
    /// number of files written. A test without a stored output gets no file.
    pub fn export(
        &self,
        tests: &[(String, ContentHash)],
        folder: &Path,
    ) -> Result<usize, StoreError> {
        let export_one = |((_, test), file): (&(String, ContentHash), PathBuf)| {
            let Some(output) = self.output(test)? else { return Ok(0) };
            let target = folder.join(file);
            atomic::in_folder(&target, || atomic::write(&target, &output))
                .map_err(StoreError::writing(&target))?;
            Ok(1)
        };
        tests
            .iter()
            .zip(exported_files(tests.iter().map(|(name, _)| &**name)))
            .map(export_one)
            .sum()
    }
}

/// `a/party.01.in` becomes `a/party.01.out`. Components of a name that would lead out of the folder are
/// dropped. Names that then collide are put in numbered folders.
pub(crate) fn exported_files<'a>(names: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let mut taken = HashSet::new();
    let file = |name: &str| {
        let parts = Path::new(name).components();
        let inside: PathBuf = parts.filter(|part| matches!(part, Component::Normal(_))).collect();
        let plain = file_names::acceptable(inside.with_extension("out"));
        let alternatives = (2..).map(|copy: usize| Path::new(&copy.to_string()).join(&plain));
        // Some file systems treat `PARTY.01.out` and `party.01.out` as the same file.
        let mut choices = [plain.clone()].into_iter().chain(alternatives);
        choices.find(|file| taken.insert(file.to_string_lossy().to_lowercase())).unwrap_or_default()
    };
    names.map(file).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_stay_inside_the_folder_and_apart() {
        let names = ["party.01.in", "a/party.01.in", "../a/party.01.in", "/PARTY.01.IN"];
        let expected = ["party.01.out", "a/party.01.out", "2/a/party.01.out", "2/PARTY.01.out"];
        assert_eq!(exported_files(names.into_iter()), expected.map(PathBuf::from));
    }
}
