//! A run against the best scores, and against each strategy's previous run.

use harness::judge::PointsRule;
use util::escape;
use util::plural::counted;

use super::{leaderboard, paired};
use crate::model::figures::{self, or_absent};
use crate::model::{Change, Decision, LeaderboardRow, Summary};
use crate::text::layout::{Column, Document, Table};

/// With more strategies, each conclusion is a word in the table and not a sentence.
const MAX_SENTENCES: usize = 3;
/// About how many tests are listed with the largest losses, over all the strategies.
const MAX_LOSSES: usize = 6;

/// The column of points against the best scores, for the solvers of `lines` in their order.
pub(crate) fn points_vs_best(summary: &Summary, lines: &[LeaderboardRow]) -> Option<Column> {
    let comparison = summary.against_best.as_ref()?;
    let all = comparison.figures_over(0..comparison.rows.len());
    let lines = Vec::from_iter(lines.iter().map(|line| all[line.solver].clone()));
    Some(leaderboard::points("points vs best", &lines))
}

/// What [`points_vs_best`] means, or why it is absent.
pub(crate) fn legend(summary: &Summary) -> Vec<String> {
    let Some(comparison) = &summary.against_best else {
        let first = "No other run has these tests, so there is nothing to compare with yet. The next \
                     run will show the change.";
        return Vec::from_iter((summary.comparison.solvers.len() == 1).then(|| first.to_owned()));
    };
    let mut lines = vec![String::from(
        "Points vs best: on each test, the best score of any run in this folder gets 100.",
    )];
    lines.extend((summary.new_tests > 0).then(|| {
        format!(
            "No other run has {} of the {}, so there the top score of this run gets 100.",
            summary.new_tests,
            counted(comparison.rows.len(), "test")
        )
    }));
    if comparison.rows.iter().any(|row| row.ratio_fault.is_some()) {
        lines.push("Some scores are 0 or negative, so their points say little about their distance from the best.".into());
    }
    lines
}

/// Each strategy against its previous run.
pub(crate) fn changes(document: &mut Document, summary: &Summary) {
    let changes = &summary.changes;
    if changes.is_empty() {
        return;
    }
    document.heading("Change since the previous run");
    let mut warnings = Vec::from_iter(changes.iter().flat_map(|change| change.warnings.clone()));
    warnings.sort();
    warnings.dedup();
    document.warnings(warnings);
    if changes.len() <= MAX_SENTENCES {
        document.lines(changes.iter().map(|change| change.pair.verdict.clone()).collect());
    }
    document.table(table(summary));
    if changes.iter().any(|change| change.pair.losses > 0) {
        let pairs = Vec::from_iter(changes.iter().map(|change| &change.pair));
        let losing = pairs.iter().filter(|pair| pair.losses > 0).count();
        document.heading("Largest losses since the previous run");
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

fn table(summary: &Summary) -> Table {
    let changes = || summary.changes.iter();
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
    if summary.changes.len() > MAX_SENTENCES {
        columns.push(Column::words("conclusion", changes().map(conclusion)));
    }
    Table(columns)
}
