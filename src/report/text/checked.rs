//! The log of outputs that were only checked: one score a test, and no times.

use super::layout::{Column, Document, Table};
use super::sections::{failures, scores};
use crate::harness::judge::{Attributes, Rules, Score, Verdict};
use crate::plural::counted;
use crate::report::model::figures::{self, or_absent};
use crate::report::model::{Scoring, unchecked};

/// What the judge made of one test's output.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub(crate) name: String,
    /// Absent if the test is unreadable.
    pub(crate) attributes: Option<Attributes>,
    pub(crate) verdict: Verdict,
    /// 0 unless the verdict is `ok`.
    pub(crate) score: Score,
    /// Why it is not.
    pub(crate) message: String,
}

/// A row for each of `tests` under `title`, then their total and their failures.
pub(crate) fn checked_log(title: &str, rules: &Rules, tests: &[Checked]) -> String {
    let valid = tests.iter().map(|test| (test.verdict == Verdict::Ok).then_some(test.score));
    let scoring = Scoring::new(rules.goal, rules.points, valid.clone().flatten());
    let shown = valid
        .clone()
        .map(|score| or_absent(score.or(scoring.failure_score), |one| one.to_string()));
    let names = tests.iter().map(|test| (&*test.name, test.attributes.as_ref()));
    let mut columns = scores::test_columns(rules, names);
    columns.push(Column::numbers("score", shown));
    columns.push(Column::words("verdict", tests.iter().map(|test| test.verdict)));
    let failed: Vec<String> = (tests.iter().filter(|test| test.verdict != Verdict::Ok))
        .map(|test| failures::describe(&test.name, test.verdict, &test.message))
        .collect();
    let total = or_absent(scoring.total(valid), figures::sum);

    let mut document = Document::default();
    document.line(title);
    document.table(Table(columns));
    document.line(format!(
        "{}: {} ok, {} failed. Total score: {total}",
        counted(tests.len(), "test"),
        tests.len() - failed.len(),
        failed.len()
    ));
    document.doubts(Vec::from_iter(unchecked(rules)));
    failures::section(&mut document, failed);
    document.text()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::judge::{Goal, PointsRule};
    use crate::harness::store::Run;
    use crate::harness::suite::Test;
    use crate::report::fixtures::{self, has_line};

    fn log_of(run: &Run) -> String {
        let checked = |index, verdict, score: u64, message: &str| {
            let Test { name, attributes, .. } = fixtures::test(index);
            Checked { name, attributes, verdict, score: score.into(), message: message.into() }
        };
        let tests = [checked(0, Verdict::Ok, 42, ""), checked(1, Verdict::NoOutput, 0, "no file")];
        checked_log("Tests 1 to 2", &run.manifest().rules, &tests)
    }

    #[test]
    fn a_missing_output_is_a_row_with_its_reason() {
        let log = log_of(&fixtures::run("a", &[("dp", "1")]));
        assert!(has_line(&log, "party.01 1 10 100 1 42 ok"));
        assert!(has_line(&log, "party.02 1 20 200 2 0 no-output"));
        assert!(has_line(&log, "2 tests: 1 ok, 1 failed. Total score: 42"));
        assert!(has_line(&log, "party.02: no-output: no file"));
    }

    #[test]
    fn where_lower_is_better_a_missing_output_has_no_score() {
        let log = log_of(&fixtures::declared("a", Goal::Min, PointsRule::Ratio, &[("dp", "1")]));
        assert!(has_line(&log, "party.02 20 - no-output"), "{log}");
        assert!(has_line(&log, "2 tests: 1 ok, 1 failed. Total score: -"), "{log}");
    }
}
