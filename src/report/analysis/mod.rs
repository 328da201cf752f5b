//! All that `compare` and `report` find out about some runs.

mod data;
mod spreadsheet;
#[cfg(test)]
mod tests;

use super::baseline::{self, Duel};
use super::comparison::{Comparison, Scope};
use super::error::CompareError;
use super::layout::Document;
use super::sections::{duels, failures, groups, leaderboard, preamble, scores, sweeps};
use super::selection::Grouping;
use crate::harness::store::Run;

/// Up to this many tests with bounds are listed unasked, since a bound belongs to one test.
const MOST_TESTS_UNASKED: usize = 100;

/// A comparison with its duels and groupings.
pub(crate) struct Analysis<'a> {
    pub(super) comparison: Comparison<'a>,
    pub(super) duels: Vec<Duel>,
    pub(super) groupings: Vec<Grouping>,
    /// A sentence for each duel that failed the gate.
    regressions: Vec<String>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(
        runs: &'a [Run],
        scope: &Scope,
        groupings: Vec<Grouping>,
    ) -> Result<Self, CompareError> {
        let comparison = Comparison::new(runs, scope)?;
        groupings.iter().try_for_each(|by| by.attribute().check(&comparison.rows))?;
        let duels = match &scope.baseline {
            Some(baseline) => baseline::duels(&comparison, baseline)?,
            None => Vec::new(),
        };
        Ok(Self { comparison, duels, groupings, regressions: Vec::new() })
    }

    /// Fails each strategy that is more than `threshold` points behind its baseline.
    pub(crate) fn gate(&mut self, threshold: f64) {
        let regression = |duel| baseline::regression(duel, threshold);
        self.regressions = self.duels.iter().filter_map(regression).collect();
    }

    /// Why the command should fail: exceeded bounds and regressions. Not yet escaped.
    pub(crate) fn alarms(&self) -> Vec<String> {
        [&self.comparison.exceeded_bounds[..], &self.regressions].concat()
    }

    /// What qualifies the figures. Not yet escaped.
    pub(crate) fn notes(&self) -> Vec<String> {
        preamble::notes(&self.comparison)
    }

    /// For people; `with_tests` adds a row for each test.
    pub(crate) fn document(&self, with_tests: bool) -> Document {
        let comparison = &self.comparison;
        let mut document = Document::default();
        preamble::runs(&mut document, comparison);
        preamble::tally(&mut document, comparison);
        if with_tests || (comparison.has_bounds() && comparison.rows.len() <= MOST_TESTS_UNASKED) {
            scores::write(&mut document, comparison);
        } else if comparison.has_bounds() {
            document.line("Add --tests for each test's bound and gaps.");
        }
        leaderboard::in_full(&mut document, comparison);
        self.groupings.iter().for_each(|by| groups::write(&mut document, comparison, by));
        sweeps::write(&mut document, comparison);
        failures::in_brief(&mut document, comparison);
        duels::write(&mut document, &self.duels);
        document.alarm(self.regressions.clone());
        document
    }
}
