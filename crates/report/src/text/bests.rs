//! What `best` prints.

use harness::judge::Rules;
use harness::store::Best;
use util::plural::counted;

use super::layout::{Column, Document, Table};
use crate::model::figures::{self, or_absent};
use crate::model::{Scoring, TestBest, unchecked};

pub(crate) fn bests(rules: &Rules, tests: &[TestBest]) -> Document {
    let bests = || tests.iter().map(|test| test.best.as_ref());
    let cells = |show: fn(&Best) -> String| bests().map(move |best| or_absent(best, show));
    let mut document = Document::default();
    document.table(Table(vec![
        Column::words("test", tests.iter().map(|test| test.test)),
        Column::numbers("best score", cells(|best| best.score.to_string())),
        Column::words("strategy", cells(|best| best.solver.clone())),
        Column::words("run", cells(|best| best.run.clone())),
        Column::words("date (UTC)", cells(|best| figures::date(&best.date))),
    ]));
    let scores = || bests().map(|best| best.map(|best| best.score));
    let total = Scoring::new(rules.goal, rules.points, scores().flatten()).total(scores());
    let (known, tests) = (scores().flatten().count(), counted(tests.len(), "test"));
    let total = or_absent(total, figures::sum);
    document.line(format!("A best score is stored for {known} of {tests}. Total score: {total}"));
    document.warnings(Vec::from_iter(unchecked(rules)));
    document
}
