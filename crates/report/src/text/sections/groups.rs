//! Each solver's points on each kind of test.

use super::leaderboard;
use crate::model::figures::ABSENT;
use crate::model::{Comparison, Cross, LeaderboardRow, Partition, Reference};
use crate::text::layout::{Column, Document, Table};

/// The bins of an attribute with many values are split into tables of at most this many columns.
const BINS_PER_TABLE: usize = 8;

pub(crate) fn write<'a>(
    document: &mut Document,
    comparison: &Comparison,
    partitions: impl IntoIterator<Item = &'a Partition>,
) {
    let order = comparison.leaderboard();
    // Against itself, a strategy has 100 points in every group.
    let shows_scores = comparison.is_unopposed();
    let what = match comparison.reference {
        _ if shows_scores => "Mean score",
        Reference::Best => "Points vs best",
        Reference::Top | Reference::Bound => "Points",
    };
    let figures = if shows_scores { leaderboard::mean_scores } else { leaderboard::points };
    let mut place_of_counts = None;
    for partition in partitions {
        let lines =
            partition.bins.iter().map(|bin| comparison.figures_over(bin.tests.iter().copied()));
        let in_order = |lines: Vec<LeaderboardRow>| {
            Vec::from_iter(order.iter().map(|it| lines[it.solver].clone()))
        };
        let columns = partition
            .bins
            .iter()
            .zip(lines)
            .map(|(bin, it)| figures(&partition.heading(bin), &in_order(it)));
        let columns = Vec::from_iter(columns);
        let Some(cross) = &partition.cross else {
            document.heading(format!("{what} by {}", partition.attribute));
            tables(document, leaderboard::names(&order), &columns);
            place_of_counts.get_or_insert("In the column headings, the");
            continue;
        };
        for (place, line) in order.iter().enumerate() {
            let Cross { rows, columns: across, .. } = &**cross;
            document.heading(format!(
                "{what} of {} by {} and {}",
                line.label, rows.attribute, across.attribute
            ));
            let cell = |bin: usize| {
                format!("{} ({})", columns[bin].cells[place], partition.bins[bin].tests.len())
            };
            let column = |column: usize| {
                let cells =
                    (0..rows.bins.len()).map(|row| cross.cells.binary_search(&[row, column]));
                let heading = format!("{} {}", across.attribute, across.bins[column].label);
                Column::numbers(&heading, cells.map(|bin| bin.map_or(ABSENT.to_owned(), cell)))
            };
            let labels = Column::words(&rows.attribute, rows.bins.iter().map(|bin| &bin.label));
            tables(document, labels, &Vec::from_iter((0..across.bins.len()).map(column)));
        }
        place_of_counts = Some("The");
    }
    document.lines(Vec::from_iter(
        place_of_counts.map(|it| format!("{it} number in brackets is the number of tests.")),
    ));
}

/// As many tables as the `columns` need. Each begins with `first`.
fn tables(document: &mut Document, first: Column, columns: &[Column]) {
    for chunk in columns.chunks(BINS_PER_TABLE) {
        document.table(Table([std::slice::from_ref(&first), chunk].concat()));
    }
}
