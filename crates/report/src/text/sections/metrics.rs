//! The means of the metrics that the solvers reported.

use super::leaderboard;
use crate::model::figures::or_absent;
use crate::model::{Comparison, LeaderboardRow};
use crate::text::layout::{Column, Document, Table};

/// Many metrics are split into tables of at most this many columns.
const METRICS_PER_TABLE: usize = 8;

pub(crate) fn write(document: &mut Document, comparison: &Comparison, lines: &[LeaderboardRow]) {
    let lines = Vec::from_iter(lines.iter().filter(|line| !line.metrics.0.is_empty()).cloned());
    let names = comparison.metrics.iter().map(|metric| metric.name);
    let is_given = |name: &&str| lines.iter().any(|line| line.metrics.get(name).is_some());
    let names = Vec::from_iter(names.filter(is_given));
    if !names.is_empty() {
        document.heading("Means of the metrics");
    }
    for chunk in names.chunks(METRICS_PER_TABLE) {
        let column = |name: &&str| {
            let cell = |line: &LeaderboardRow| or_absent(line.metrics.get(name), |it| it.1.clone());
            Column::numbers(name, lines.iter().map(cell))
        };
        let names = [leaderboard::names(&lines)].into_iter();
        document.table(Table(names.chain(chunk.iter().map(column)).collect()));
    }
}
