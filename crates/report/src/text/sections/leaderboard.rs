//! A row for each solver, the leader first.

use harness::judge::{Goal, PointsRule};

use crate::model::figures::{self, or_absent};
use crate::model::{Comparison, LeaderboardRow, Scoring};
use crate::text::layout::{Column, Document, Table};

/// The leaderboard of a run. It leaves out time and memory, which differ between runs whose scores
/// do not.
pub(crate) fn of_run(document: &mut Document, scoring: &Scoring, lines: &[LeaderboardRow]) {
    document.heading("Strategies");
    document.line(formula(scoring));
    document.table(Table(results(lines)));
}

/// The companion of [`of_run`].
pub(crate) fn time_and_memory(document: &mut Document, lines: &[LeaderboardRow]) {
    let mut columns = vec![names(lines)];
    columns.extend(costs(lines));
    columns.push(measured(lines, "mean wall s", |line| figures::seconds(line.mean_wall_ms)));
    columns.push(measured(lines, "worst wall s", |line| figures::seconds(line.max_wall_ms as f64)));
    document.heading("Time and memory");
    document.table(Table(columns));
}

/// Everything in one table.
pub(crate) fn in_full(document: &mut Document, comparison: &Comparison) {
    let lines = comparison.leaderboard();
    let mut columns = results(&lines);
    columns.extend(costs(&lines));
    document.heading("Leaderboard");
    let out_of_100 = |by| format!("Points are out of 100, {by} {}.", comparison.reference);
    document.line(match comparison.scoring.rule {
        PointsRule::Squared => out_of_100("relative to"),
        PointsRule::Ratio => out_of_100("by the ratio to"),
        PointsRule::Rank => out_of_100("by rank, and full for"),
        PointsRule::Sum => formula(&comparison.scoring).to_owned(),
    });
    document.table(Table(columns));
}

fn formula(scoring: &Scoring) -> &'static str {
    match (scoring.rule, scoring.goal) {
        (PointsRule::Ratio, Goal::Max) => {
            "Points are the mean of score / best * 100 over the tests."
        }
        (PointsRule::Ratio, Goal::Min) => {
            "Points are the mean of best / score * 100 over the tests."
        }
        (PointsRule::Squared, Goal::Max) => {
            "Points are the mean of ((score + 1) / (best + 1))^2 * 100 over the tests."
        }
        (PointsRule::Squared, Goal::Min) => {
            "Points are the mean of ((best + 1) / (score + 1))^2 * 100 over the tests."
        }
        (PointsRule::Rank, _) => {
            "Points are the percentage of the strategies that did no better, as a mean over the \
             tests."
        }
        (PointsRule::Sum, Goal::Max) => "Points are the sum of the scores.",
        (PointsRule::Sum, Goal::Min) => "Points are the sum of the scores, so fewer are better.",
    }
}

pub(super) fn names(lines: &[LeaderboardRow]) -> Column {
    Column::words("strategy", lines.iter().map(|line| &line.label))
}

pub(super) fn points(heading: &str, lines: &[LeaderboardRow]) -> Column {
    let decimals = figures::decimals_for(lines.iter().filter_map(|line| line.points));
    measured(lines, heading, |line| or_absent(line.points, |one| figures::points(one, decimals)))
}

pub(super) fn total_scores(lines: &[LeaderboardRow]) -> Column {
    column(lines, "total score", |line| or_absent(line.total_score, figures::sum))
}

pub(super) fn costs(lines: &[LeaderboardRow]) -> [Column; 3] {
    [
        measured(lines, "mean CPU s", |line| figures::seconds(line.mean_cpu_ms)),
        measured(lines, "worst CPU s", |line| figures::seconds(line.max_cpu_ms as f64)),
        measured(lines, "peak MB", |line| figures::megabytes(line.peak_kb)),
    ]
}

fn results(lines: &[LeaderboardRow]) -> Vec<Column> {
    let mut columns = vec![
        column(lines, "rank", |line| line.rank),
        names(lines),
        points("points", lines),
        total_scores(lines),
        column(lines, "bests", |line| line.bests),
        column(lines, "unique bests", |line| line.unique_bests),
        column(lines, "failures", |line| line.failures),
    ];
    if lines.iter().any(|line| line.missing > 0) {
        columns.push(column(lines, "missing", |line| line.missing));
    }
    if lines.iter().any(|line| line.optimal.is_some()) {
        let gap = |gap| or_absent(gap, figures::small);
        columns.extend([
            column(lines, "optimal", |line| line.optimal.unwrap_or(0)),
            column(lines, "mean gap %", |line| gap(line.mean_gap_percent)),
            column(lines, "worst gap %", |line| gap(line.max_gap_percent)),
        ]);
    }
    columns
}

/// A figure that a solver lacks until it has finished a job.
fn measured(
    lines: &[LeaderboardRow],
    heading: &str,
    cell: impl Fn(&LeaderboardRow) -> String,
) -> Column {
    column(lines, heading, |line| or_absent((line.tests > 0).then_some(line), &cell))
}

fn column<Text: ToString>(
    lines: &[LeaderboardRow],
    heading: &str,
    cell: impl Fn(&LeaderboardRow) -> Text,
) -> Column {
    Column::numbers(heading, lines.iter().map(cell))
}
