//! Each strategy of a run against its previous run.

use harness::judge::PointsRule;
use util::escape;

use super::paired;
use crate::model::figures::{self, or_absent};
use crate::model::{Change, Decision, Summary};
use crate::text::layout::{Column, Document, Table};

/// With more strategies, each conclusion is a word in the table and not a sentence.
const MAX_SENTENCES: usize = 3;
/// About how many tests are listed with the largest losses, over all the strategies.
const MAX_LOSSES: usize = 6;

/// Each strategy against its previous run. An older run that has more of the tests comes first, because
/// a few tests can hide a change for the worse.
pub(crate) fn changes(document: &mut Document, summary: &Summary) {
    section(document, summary, &summary.wider_changes, "the last run with more of these tests");
    section(document, summary, &summary.changes, "the previous run");
}

fn section(document: &mut Document, summary: &Summary, changes: &[Change], since: &str) {
    if changes.is_empty() {
        return;
    }
    document.heading(format!("Change since {since}"));
    let mut warnings = Vec::from_iter(changes.iter().flat_map(|change| change.warnings.clone()));
    warnings.sort();
    warnings.dedup();
    document.warnings(warnings);
    if changes.len() <= MAX_SENTENCES {
        document.lines(changes.iter().map(|change| change.pair.verdict.clone()).collect());
    }
    document.table(table(summary, changes));
    if changes.iter().any(|change| change.pair.losses > 0) {
        let pairs = Vec::from_iter(changes.iter().map(|change| &change.pair));
        let losing = pairs.iter().filter(|pair| pair.losses > 0).count();
        document.heading(format!("Largest losses since {since}"));
        document.table(paired::losses(&pairs, MAX_LOSSES.div_ceil(losing), "previous score"));
    }
    if let Some(changed) = changes.iter().find(|change| change.pair.wins + change.pair.losses > 0) {
        let [old, new] =
            [&changed.previous_run, &summary.run.name()].map(|it| escape::word(it).into_owned());
        document.lines(vec![
            format!("To see every test: party-bench compare {old} {new} --tests"),
            format!("To see what you changed: party-bench diff {old} {new}"),
        ]);
    }
}

/// The conclusion in a few words.
pub(crate) fn conclusion(Change { pair, .. }: &Change) -> &'static str {
    match pair.decision {
        _ if pair.wins + pair.losses == 0 => "no change",
        Decision::Better => "better",
        Decision::Worse => "worse",
        Decision::Undecided => "no clear change",
    }
}

fn table(summary: &Summary, changes: &[Change]) -> Table {
    let changes = || changes.iter();
    let column =
        |heading, cell: &dyn Fn(&Change) -> String| Column::numbers(heading, changes().map(cell));
    let previous = |change: &Change| match change.previous_name == change.pair.solver {
        true => change.previous_run.clone(),
        false => format!("{}/{}", change.previous_run, change.previous_name),
    };
    let mean_score = |change: &Change| {
        let [before, now] = figures::means_apart(change.mean_scores);
        format!("{before} -> {now}")
    };
    let is_sum = summary.comparison.scoring.rule == PointsRule::Sum;
    let mut columns = vec![
        Column::words("strategy", changes().map(|change| &change.pair.solver)),
        Column::words("previous run", changes().map(previous)),
        column("common tests", &|change| change.tests.to_string()),
        column("mean score", &mean_score),
        column(if is_sum { "gain per test" } else { "points diff" }, &|change| {
            or_absent(change.pair.mean_difference, figures::signed)
        }),
        column("wins", &|change| change.pair.wins.to_string()),
        column("ties", &|change| change.pair.ties.to_string()),
        column("losses", &|change| change.pair.losses.to_string()),
    ];
    if changes().len() > MAX_SENTENCES {
        columns.push(Column::words("conclusion", changes().map(conclusion)));
    }
    Table(columns)
}
