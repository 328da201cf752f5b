//! The best scores ever seen on some tests, and who holds them.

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
    /// Looks up `tests`, given by name and content.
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
