//! The `party.log` of outputs that were only checked: one score a test, and no times.

use super::layout::{Column, Document, Table};
use super::sections::{failures, scores};
use crate::harness::store::{Shape, Verdict};
use crate::plural::counted;
use crate::problem::Score;

/// What the checker made of one test's output.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub(crate) name: String,
    /// Absent if the test is unreadable.
    pub(crate) shape: Option<Shape>,
    pub(crate) verdict: Verdict,
    /// 0 unless the verdict is `ok`.
    pub(crate) score: Score,
    /// Why it is not.
    pub(crate) message: String,
}

/// A row for each of `tests` under `title`, then their total and their failures.
pub(crate) fn checked_log(title: &str, tests: &[Checked]) -> String {
    let mut columns = scores::test_columns(tests.iter().map(|test| (&*test.name, test.shape)));
    columns.push(Column::numbers("score", tests.iter().map(|test| test.score)));
    columns.push(Column::words("verdict", tests.iter().map(|test| test.verdict)));
    let failed: Vec<String> = (tests.iter().filter(|test| test.verdict != Verdict::Ok))
        .map(|test| failures::describe(&test.name, test.verdict, &test.message))
        .collect();
    let total: u128 = tests.iter().map(|test| u128::from(test.score)).sum();

    let mut document = Document::default();
    document.line(title);
    document.table(Table(columns));
    document.line(format!(
        "{}: {} ok, {} failed. Total score: {total}",
        counted(tests.len(), "test"),
        tests.len() - failed.len(),
        failed.len()
    ));
    failures::section(&mut document, failed);
    document.text()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fixtures::{self, has_line};

    #[test]
    fn a_missing_output_is_a_row_with_its_reason() {
        let checked = |index, verdict, score, message: &str| {
            let test = fixtures::test(index);
            Checked { name: test.name, shape: test.shape, verdict, score, message: message.into() }
        };
        let tests = [checked(0, Verdict::Ok, 42, ""), checked(1, Verdict::NoOutput, 0, "no file")];
        let log = checked_log("Tests 1 to 2", &tests);
        assert!(has_line(&log, "party.01 1 10 100 1 42 ok"));
        assert!(has_line(&log, "party.02 1 20 200 2 0 no-output"));
        assert!(has_line(&log, "2 tests: 1 ok, 1 failed. Total score: 42"));
        assert!(has_line(&log, "party.02: no-output: no file"));
    }
}
