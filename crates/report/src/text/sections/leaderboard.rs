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
    document.lines(legend(lines));
}

/// The figures that [`of_run`] leaves out.
pub(crate) fn time_and_memory(document: &mut Document, lines: &[LeaderboardRow]) {
    let mut columns = vec![names(lines)];
    columns.extend(costs(lines));
    columns.push(measured(lines, "mean wall-clock s", |line| figures::seconds(line.mean_wall_ms)));
    columns.push(measured(lines, "worst wall-clock s", |line| {
        figures::seconds(line.max_wall_ms as f64)
    }));
    document.heading("Time and memory");
    document.table(Table(columns));
}

/// Results, times and memory in one table.
pub(crate) fn in_full(document: &mut Document, comparison: &Comparison) {
    let lines = comparison.leaderboard();
    let mut columns = results(&lines);
    columns.extend(costs(&lines));
    document.heading("Leaderboard");
    let out_of_100 = |basis| {
        format!("Points are based on {basis}. On each test, {} gets 100.", comparison.reference)
    };
    document.line(match comparison.scoring.rule {
        PointsRule::Squared => out_of_100("squared score ratios"),
        PointsRule::Ratio => out_of_100("score ratios"),
        PointsRule::Rank => out_of_100("rank"),
        PointsRule::Sum => formula(&comparison.scoring).to_owned(),
    });
    document.table(Table(columns));
    document.lines(legend(&lines));
}

fn legend(lines: &[LeaderboardRow]) -> Vec<String> {
    let top = "Top scores: tests on which no other strategy scored better. Sole top scores: the \
               same, without ties.";
    let bounds = "Optimal: tests on which the score equals the upper bound. Gap: how far a score \
                  is below the bound.";
    let has_bounds = lines.iter().any(|line| line.optimal.is_some());
    [top].into_iter().chain(has_bounds.then_some(bounds)).map(str::to_owned).collect()
}

fn formula(scoring: &Scoring) -> &'static str {
    match (scoring.rule, scoring.goal) {
        (PointsRule::Ratio, Goal::Max) => {
            "Points are the mean of score / top score * 100 over the tests."
        }
        (PointsRule::Ratio, Goal::Min) => {
            "Points are the mean of top score / score * 100 over the tests."
        }
        (PointsRule::Squared, Goal::Max) => {
            "Points are the mean of ((score + 1) / (top score + 1))^2 * 100 over the tests."
        }
        (PointsRule::Squared, Goal::Min) => {
            "Points are the mean of ((top score + 1) / (score + 1))^2 * 100 over the tests."
        }
        (PointsRule::Rank, _) => {
            "Points are the percentage of the strategies that scored the same or worse, as a mean \
             over the tests."
        }
        (PointsRule::Sum, Goal::Max) => "Points are the sum of the scores.",
        (PointsRule::Sum, Goal::Min) => "Points are the sum of the scores, so lower is better.",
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
        column(lines, "top scores", |line| line.bests),
        column(lines, "sole top scores", |line| line.unique_bests),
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

/// A column whose cell is absent until the solver has finished a job.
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
