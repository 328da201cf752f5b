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
    unchecked: bool,
}

impl<'a> TestBest<'a> {
    /// Looks up `tests`, each given by its name and content hash.
    pub(crate) fn of_all(
        bests: &Bests,
        rules: &Rules,
        tests: &'a [(String, ContentHash)],
    ) -> Result<Vec<Self>, StoreError> {
        let look_up = |(test, hash): &'a (String, _)| {
            Ok(Self {
                test,
                hash,
                best: bests.get(hash)?,
                unchecked: rules.protocol().is_unchecked,
            })
        };
        tests.iter().map(look_up).collect()
    }
}
