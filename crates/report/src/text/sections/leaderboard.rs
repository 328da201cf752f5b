//! A row for each solver, the leader first.

use harness::judge::{Goal, PointsRule};
use util::plural::counted;

use crate::model::figures::{self, or_absent};
use crate::model::{Comparison, LeaderboardRow, Reference, Scoring, Summary};
use crate::text::layout::{Column, Document, Table};

const BEST_SCORES: &str = "Best scores: tests on which the strategy reached the best score.";
const TOP_SCORES: &str = "Top scores: tests on which no other strategy scored better.";

/// The leaderboard of a run. It leaves out time and memory, which differ between runs whose scores
/// do not.
pub(crate) fn of_run(document: &mut Document, comparison: &Comparison, lines: &[LeaderboardRow]) {
    document.heading("Strategies");
    document.line(formula(&comparison.scoring));
    document.table(Table(results(comparison, lines)));
    document.lines(legend(comparison, lines));
}

/// The leaderboard in a run's summary. A strategy that is alone gets no points against itself.
pub(crate) fn in_summary(document: &mut Document, summary: &Summary, lines: &[LeaderboardRow]) {
    let has_rivals = !summary.comparison.is_unopposed();
    let mut columns = Vec::from_iter(has_rivals.then(|| column(lines, "rank", |line| line.rank)));
    columns.push(names(lines));
    columns.extend(has_rivals.then(|| points("points", lines)));
    columns.extend(points_vs_best(summary, lines));
    columns.extend([mean_scores("mean score", lines), total_scores(lines)]);
    columns.extend(has_rivals.then(|| column(lines, "top scores", |line| line.bests)));
    columns.extend(shortfalls(lines));
    document.heading("Strategies");
    document.table(Table(columns));
    let mut legend =
        Vec::from_iter(has_rivals.then(|| formula(&summary.comparison.scoring).to_owned()));
    legend.extend(best_legend(summary));
    legend.extend(has_rivals.then(|| TOP_SCORES.to_owned()));
    legend.extend(failures_legend(&summary.comparison));
    legend.extend(bounds_legend(lines));
    document.lines(legend);
}

/// What the log adds to [`of_run`] from the summary.
pub(crate) fn against_best(document: &mut Document, summary: &Summary, lines: &[LeaderboardRow]) {
    let columns = [names(lines), mean_scores("mean score", lines)].into_iter();
    document.heading("Against the best scores");
    document.table(Table(columns.chain(points_vs_best(summary, lines)).collect()));
    document.lines(best_legend(summary));
}

/// The column of points against the best scores, for the solvers of `lines` in their order.
fn points_vs_best(summary: &Summary, lines: &[LeaderboardRow]) -> Option<Column> {
    let comparison = summary.against_best.as_ref()?;
    let all = comparison.figures_over(0..comparison.rows.len());
    let lines = Vec::from_iter(lines.iter().map(|line| all[line.solver].clone()));
    Some(points("points vs best", &lines))
}

/// What [`points_vs_best`] means, or why it is absent.
fn best_legend(summary: &Summary) -> Vec<String> {
    let other_run = if summary.has_other_judge { "other run with this judge" } else { "other run" };
    let Some(comparison) = &summary.against_best else {
        let first = format!(
            "No {other_run} has these tests, so there is nothing to compare with yet. The next run \
             will show the change."
        );
        return Vec::from_iter((summary.comparison.solvers.len() == 1).then_some(first));
    };
    let mut lines = vec![String::from(
        "Points vs best: on each test, the best score of any run or import in this folder gets 100.",
    )];
    lines.extend((summary.new_tests > 0).then(|| {
        format!(
            "No {other_run} has {} of the {}, so there the top score of this run gets 100.",
            summary.new_tests,
            counted(comparison.rows.len(), "test")
        )
    }));
    if comparison.rows.iter().any(|row| row.ratio_fault.is_some()) {
        lines.push("Some scores are 0 or negative, so their points say little about their distance from the best.".into());
    }
    lines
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
    if lines.len() == 1 {
        return of_one(document, comparison, &lines);
    }
    let mut columns = results(comparison, &lines);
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
    document.lines(legend(comparison, &lines));
}

/// A strategy that is alone has no rank, and has points only against something other than itself.
fn of_one(document: &mut Document, comparison: &Comparison, lines: &[LeaderboardRow]) {
    let mut columns = vec![names(lines), mean_scores("mean score", lines)];
    columns.extend((!comparison.is_unopposed()).then(|| points("points", lines)));
    columns.push(total_scores(lines));
    let is_against_best = comparison.reference == Reference::Best;
    columns.extend(is_against_best.then(|| column(lines, "best scores", |line| line.bests)));
    columns.extend(shortfalls(lines));
    columns.extend(costs(lines));
    document.heading("Results");
    document.table(Table(columns));
    let mut legend = vec![match comparison.is_unopposed() {
        true => "There is only one strategy, so it has no points. To compare it with the best scores \
                 ever stored, add `--against best`. To compare it with another run, add `--baseline RUN`."
            .to_owned(),
        false => format!("On each test, {} gets 100 points.", comparison.reference),
    }];
    legend.extend(is_against_best.then(|| BEST_SCORES.to_owned()));
    legend.extend(failures_legend(comparison));
    legend.extend(bounds_legend(lines));
    document.lines(legend);
}

fn failures_legend(comparison: &Comparison) -> Option<String> {
    let has_failures = comparison.results().any(|result| result.failures().next().is_some());
    let counts_as_zero = has_failures && comparison.scoring.failure_score.is_some();
    counts_as_zero.then(|| "In the mean score, a failed job counts as 0.".to_owned())
}

fn legend(comparison: &Comparison, lines: &[LeaderboardRow]) -> Vec<String> {
    let counts = match comparison.reference {
        Reference::Best => BEST_SCORES.to_owned(),
        _ if comparison.is_unopposed() && comparison.scoring.rule != PointsRule::Sum => {
            "With only one strategy, these points compare it with itself. The next sections compare \
             it with other runs.".to_owned()
        }
        _ if lines.len() == 1 => String::new(),
        _ => format!("{TOP_SCORES} Sole top scores: the same, without ties."),
    };
    (!counts.is_empty()).then_some(counts).into_iter().chain(bounds_legend(lines)).collect()
}

fn bounds_legend(lines: &[LeaderboardRow]) -> Option<String> {
    let bounds = "Optimal: tests on which the score equals the upper bound. Gap: how far a score \
                  is below the bound.";
    lines.iter().any(|line| line.optimal.is_some()).then(|| bounds.to_owned())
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

pub(super) fn mean_scores(heading: &str, lines: &[LeaderboardRow]) -> Column {
    column(lines, heading, |line| or_absent(line.mean_score, figures::mean))
}

fn results(comparison: &Comparison, lines: &[LeaderboardRow]) -> Vec<Column> {
    let mut columns = vec![
        column(lines, "rank", |line| line.rank),
        names(lines),
        points("points", lines),
        total_scores(lines),
    ];
    if comparison.reference == Reference::Best {
        columns.push(column(lines, "best scores", |line| line.bests));
    } else if lines.len() > 1 {
        columns.push(column(lines, "top scores", |line| line.bests));
        columns.push(column(lines, "sole top scores", |line| line.unique_bests));
    }
    columns.extend(shortfalls(lines));
    columns
}

/// The failures, and any missing jobs and gaps to the bounds.
fn shortfalls(lines: &[LeaderboardRow]) -> Vec<Column> {
    let mut columns = vec![column(lines, "failures", |line| line.failures)];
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
