//! What `best` prints.

use std::collections::BTreeSet;

use harness::judge::Rules;
use harness::store::Best;
use util::escape;
use util::plural::counted;

use super::layout::{Column, Document, Table};
use crate::model::figures::{self, or_absent};
use crate::model::{Scoring, TestBest, unchecked};

pub(crate) fn bests(rules: &Rules, tests: &[TestBest]) -> Document {
    let bests = || tests.iter().map(|test| test.best.as_ref());
    let cells = |show: fn(&Best) -> String| bests().map(move |best| or_absent(best, show));
    let mut document = Document::default();
    let mut columns = vec![
        Column::words("test", tests.iter().map(|test| test.test)),
        Column::numbers("best score", cells(|best| best.score.to_string())),
        Column::words("strategy", cells(|best| best.solver.clone())),
        Column::words(
            "run",
            cells(|best| or_absent(best.imported.is_none().then_some(&best.run), String::clone)),
        ),
        Column::words("date (UTC)", cells(|best| figures::date(&best.date))),
    ];
    if bests().flatten().any(|best| best.imported.is_some()) {
        let sources = cells(|best| or_absent(best.imported.as_ref(), String::clone));
        columns.push(Column::words("imported from", sources));
    }
    if tests.iter().any(|test| test.best_output != test.best) {
        let score =
            |test: &TestBest| or_absent(test.best_output.as_ref(), |it| it.score.to_string());
        columns.insert(2, Column::numbers("best output", tests.iter().map(score)));
    }
    document.table(Table(columns));
    let outdated = BTreeSet::from_iter(tests.iter().flat_map(|test| &test.outdated_imports));
    let scores = || bests().map(|best| best.map(|best| best.score));
    let total = Scoring::new(rules.goal, rules.points, scores().flatten()).total(scores());
    let (known, tests) = (scores().flatten().count(), counted(tests.len(), "test"));
    let total = or_absent(total, figures::sum);
    document.line(format!("A best score is stored for {known} of {tests}. Total score: {total}"));
    document.warnings(Vec::from_iter(
        unchecked(rules).into_iter().chain(outdated.into_iter().map(|it| outdated_import(it))),
    ));
    document
}

fn outdated_import(source: &str) -> String {
    format!(
        "The scores from {source} do not count here, because they were imported under another \
         version of the judge. To import them again, run `party-bench best --import {}`.",
        escape::word(source)
    )
}
