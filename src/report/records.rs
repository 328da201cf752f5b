//! The best scores ever seen on some tests, and who holds them.

use serde::Serialize;

use super::figures::or_absent;
use super::layout::{Column, Document, Table};
use super::sections::preamble;
use crate::harness::best::{Best, Bests};
use crate::harness::store::{ContentHash, StoreError};
use crate::plural::counted;

/// The field names are those of `best --json`.
#[derive(Debug, Serialize)]
struct Entry<'a> {
    test: &'a str,
    hash: &'a ContentHash,
    best: Option<Best>,
}

/// An entry for each test.
#[derive(Debug, Serialize)]
pub(crate) struct Records<'a>(Vec<Entry<'a>>);

impl<'a> Records<'a> {
    /// Looks up `tests`, given by name and content.
    pub(crate) fn of(
        bests: &Bests,
        tests: &'a [(String, ContentHash)],
    ) -> Result<Self, StoreError> {
        let entry =
            |(test, hash): &'a (String, _)| Ok(Entry { test, hash, best: bests.get(hash)? });
        tests.iter().map(entry).collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn document(&self) -> Document {
        let bests = || self.0.iter().map(|entry| entry.best.as_ref());
        let cells = |show: fn(&Best) -> String| bests().map(move |best| or_absent(best, show));
        let mut document = Document::default();
        document.table(Table(vec![
            Column::words("test", self.0.iter().map(|entry| entry.test)),
            Column::numbers("best score", cells(|best| best.score.to_string())),
            Column::words("strategy", cells(|best| best.strategy.clone())),
            Column::words("run", cells(|best| best.run.clone())),
            Column::words("date (UTC)", cells(|best| preamble::date(&best.date))),
        ]));
        let total: u128 = bests().flatten().map(|best| u128::from(best.score)).sum();
        let (known, tests) = (bests().flatten().count(), counted(self.0.len(), "test"));
        document.line(format!("A best is known for {known} of {tests}. Total score: {total}"));
        document
    }
}
