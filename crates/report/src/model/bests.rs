//! The best scores ever stored for some tests, and the strategies that reached them.

use harness::judge::Rules;
use harness::store::{Best, Bests, StoreError};
use serde::Serialize;
use util::hash::ContentHash;

/// The field names are those of `best --json`.
#[derive(Debug, Serialize)]
pub(crate) struct TestBest<'a> {
    pub test: &'a str,
    hash: &'a ContentHash,
    pub best: Option<Best>,
    /// The best score that has a stored output. It differs from `best` if that came from a table.
    pub best_output: Option<Best>,
    unchecked: bool,
    /// The folders and tables whose score for this test counts only under another judge.
    #[serde(skip)]
    pub outdated_imports: Vec<String>,
}

impl<'a> TestBest<'a> {
    /// Looks up `tests`, each given by its name and content hash.
    pub(crate) fn of_all(
        bests: &Bests,
        rules: &Rules,
        tests: &'a [(String, ContentHash)],
    ) -> Result<Vec<Self>, StoreError> {
        let mut outdated = bests.outdated_imports(tests.iter().map(|(_, hash)| hash))?;
        let look_up = |(test, hash): &'a (String, _)| {
            Ok(Self {
                test,
                hash,
                best: bests.get(hash)?,
                unchecked: rules.protocol().is_unchecked,
                best_output: bests.with_output(hash)?,
                outdated_imports: outdated.remove(hash).unwrap_or_default(),
            })
        };
        tests.iter().map(look_up).collect()
    }
}
