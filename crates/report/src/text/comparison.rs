//! What `compare` prints.

use super::layout::Document;
use super::sections::{failures, groups, leaderboard, metrics, paired, preamble, scores, sweeps};
use crate::model::Analysis;

/// Up to this many tests with bounds are listed unasked, since a bound belongs to one test.
const MOST_TESTS_UNASKED: usize = 100;

/// `with_tests` adds a row for each test.
pub fn comparison(analysis: &Analysis, with_tests: bool) -> Document {
    let comparison = &analysis.comparison;
    let mut document = Document::default();
    preamble::runs(&mut document, comparison);
    preamble::tally(&mut document, comparison);
    if with_tests || (comparison.has_bounds() && comparison.rows.len() <= MOST_TESTS_UNASKED) {
        scores::write(&mut document, comparison);
    } else if comparison.has_bounds() {
        document.line("Add --tests for each test's bound and gaps.");
    }
    leaderboard::in_full(&mut document, comparison);
    metrics::write(&mut document, comparison, &comparison.leaderboard());
    groups::write(&mut document, comparison, &analysis.partitions);
    sweeps::write(&mut document, comparison);
    failures::in_brief(&mut document, comparison);
    paired::write(&mut document, analysis);
    document.alarm(analysis.regressions.clone());
    document
}

/// What `run --baseline` adds to its summary, with what qualifies a comparison of several runs.
pub fn against_baseline(analysis: &Analysis) -> Document {
    let mut document = Document::default();
    paired::write(&mut document, analysis);
    if analysis.comparison.runs.len() > 1 {
        document.lines(analysis.notes());
    }
    document
}
