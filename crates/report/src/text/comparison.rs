//! What `compare` prints.

use super::layout::Document;
use super::sections::{failures, groups, leaderboard, metrics, paired, preamble, scores, sweeps};
use crate::model::Analysis;

/// If tests have bounds, up to this many are listed by default, because each test has its own bound.
const MAX_TESTS_BY_DEFAULT: usize = 100;

/// `with_tests` adds a row for each test.
pub fn comparison(analysis: &Analysis, with_tests: bool) -> Document {
    let comparison = &analysis.comparison;
    let mut document = Document::default();
    preamble::runs(&mut document, comparison);
    preamble::tally(&mut document, comparison);
    if with_tests || (comparison.has_bounds() && comparison.rows.len() <= MAX_TESTS_BY_DEFAULT) {
        scores::write(&mut document, comparison);
    } else if comparison.has_bounds() {
        document.line(
            "Add --tests to see each test's upper bound, and how far each score is below it.",
        );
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

/// What `run --baseline` adds to its summary. If several runs are compared, the notes are included.
pub fn against_baseline(analysis: &Analysis) -> Document {
    let mut document = Document::default();
    paired::write(&mut document, analysis);
    if analysis.comparison.runs.len() > 1 {
        document.lines(analysis.notes());
    }
    document
}
