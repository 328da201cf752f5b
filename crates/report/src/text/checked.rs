//! The log of outputs that were only checked: one score for each test, and no times.

use harness::judge::{Attributes, Rules, Score, Verdict};
use util::plural::counted;

use super::layout::{Column, Document, Table};
use super::sections::{failures, scores};
use crate::model::figures::{self, or_absent};
use crate::model::{Scoring, unchecked};

/// The judge's result for one test's output.
#[derive(Clone, Debug)]
pub struct Checked {
    pub name: String,
    /// Absent if the test is unreadable.
    pub attributes: Option<Attributes>,
    pub verdict: Verdict,
    /// 0 unless the verdict is `ok`.
    pub score: Score,
    /// Why the verdict is not `ok`.
    pub message: String,
}

/// A row for each of `tests` under `title`, then their total and their failures.
pub fn checked_log(title: &str, rules: &Rules, tests: &[Checked]) -> String {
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
    document.warnings(Vec::from_iter(unchecked(rules)));
    failures::section(&mut document, failed);
    document.text()
}

#[cfg(test)]
mod tests {
    use harness::judge::{Goal, PointsRule};
    use harness::store::Run;
    use harness::suite::Test;

    use super::*;
    use crate::fixtures::{self, has_line};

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
        let log = log_of(&fixtures::custom("a", Goal::Min, PointsRule::Ratio, &[("dp", "1")]));
        assert!(has_line(&log, "party.02 20 - no-output"), "{log}");
        assert!(has_line(&log, "2 tests: 1 ok, 1 failed. Total score: -"), "{log}");
    }
}
