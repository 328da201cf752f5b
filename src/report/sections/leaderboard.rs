//! A row for each strategy, the most points first.

use crate::report::comparison::{Comparison, Standing};
use crate::report::figures::{self, or_absent};
use crate::report::layout::{Column, Document, Table};

/// The leaderboard of a run, where having the best score of a test is a win. It leaves out time
/// and memory, which differ between runs whose scores do not.
pub(in crate::report) fn of_run(document: &mut Document, standings: &[Standing]) {
    document.heading("Strategies");
    document.line("Points are the mean of ((score + 1) / (best + 1))^2 * 100 over the tests.");
    document.table(Table(results(standings, ["wins", "sole wins"])));
}

/// The companion of [`of_run`].
pub(in crate::report) fn time_and_memory(document: &mut Document, standings: &[Standing]) {
    let mut columns = vec![names(standings)];
    columns.extend(costs(standings));
    columns.push(measured(standings, "mean wall s", |one| figures::seconds(one.mean_wall_ms)));
    columns
        .push(measured(standings, "worst wall s", |one| figures::seconds(one.max_wall_ms as f64)));
    document.heading("Time and memory");
    document.table(Table(columns));
}

/// Everything in one table. It says "bests", since a win here is one over the baseline.
pub(in crate::report) fn in_full(document: &mut Document, comparison: &Comparison) {
    let standings = comparison.leaderboard();
    let mut columns = results(&standings, ["bests", "unique bests"]);
    columns.extend(costs(&standings));
    document.heading("Leaderboard");
    document.line(format!("Points are out of 100, relative to {}.", comparison.reference));
    document.table(Table(columns));
}

pub(super) fn names(standings: &[Standing]) -> Column {
    Column::words("strategy", standings.iter().map(|standing| &standing.strategy))
}

pub(super) fn points(heading: &str, standings: &[Standing]) -> Column {
    let decimals = figures::decimals_for(standings.iter().map(|standing| standing.points));
    measured(standings, heading, |standing| figures::points(standing.points, decimals))
}

pub(super) fn total_scores(standings: &[Standing]) -> Column {
    column(standings, "total score", |standing| standing.total_score)
}

pub(super) fn costs(standings: &[Standing]) -> [Column; 3] {
    [
        measured(standings, "mean CPU s", |standing| figures::seconds(standing.mean_cpu_ms)),
        measured(standings, "worst CPU s", |standing| figures::seconds(standing.max_cpu_ms as f64)),
        measured(standings, "peak MB", |standing| figures::megabytes(standing.peak_kb)),
    ]
}

fn results(standings: &[Standing], [bests, unique_bests]: [&str; 2]) -> Vec<Column> {
    let mut columns = vec![
        column(standings, "rank", |standing| standing.rank),
        names(standings),
        points("points", standings),
        total_scores(standings),
        column(standings, bests, |standing| standing.bests),
        column(standings, unique_bests, |standing| standing.unique_bests),
        column(standings, "failures", |standing| standing.failures),
    ];
    if standings.iter().any(|standing| standing.missing > 0) {
        columns.push(column(standings, "missing", |standing| standing.missing));
    }
    if standings.iter().any(|standing| standing.optimal.is_some()) {
        let gap = |gap| or_absent(gap, figures::small);
        columns.extend([
            column(standings, "optimal", |standing| standing.optimal.unwrap_or(0)),
            column(standings, "mean gap %", |standing| gap(standing.mean_gap_percent)),
            column(standings, "worst gap %", |standing| gap(standing.max_gap_percent)),
        ]);
    }
    columns
}

/// A figure that a strategy lacks until it has finished a job.
fn measured(standings: &[Standing], heading: &str, cell: impl Fn(&Standing) -> String) -> Column {
    column(standings, heading, |standing| {
        or_absent((standing.tests > 0).then_some(standing), &cell)
    })
}

fn column<Cell: ToString>(
    standings: &[Standing],
    heading: &str,
    cell: impl Fn(&Standing) -> Cell,
) -> Column {
    Column::numbers(heading, standings.iter().map(cell))
}
