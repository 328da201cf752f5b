//! Each solver's points on each kind of test.

use super::leaderboard;
use crate::model::{Comparison, Partition, Reference};
use crate::text::layout::{Document, Table};

/// The bins of an attribute with many values are split into tables of at most this many columns.
const BINS_PER_TABLE: usize = 8;

pub(crate) fn write(document: &mut Document, comparison: &Comparison, partitions: &[Partition]) {
    let order = comparison.leaderboard();
    // Against itself, a strategy has 100 points in every group.
    let shows_scores = comparison.is_unopposed();
    for partition in partitions {
        let what = match comparison.reference {
            _ if shows_scores => "Mean score",
            Reference::Best => "Points vs best",
            Reference::Top | Reference::Bound => "Points",
        };
        document.heading(format!("{what} by {}", partition.attribute));
        for chunk in partition.bins.chunks(BINS_PER_TABLE) {
            let mut columns = vec![leaderboard::names(&order)];
            for bin in chunk {
                let lines = comparison.figures_over(bin.tests.iter().copied());
                let lines = Vec::from_iter(order.iter().map(|line| lines[line.solver].clone()));
                let column =
                    if shows_scores { leaderboard::mean_scores } else { leaderboard::points };
                columns.push(column(&partition.heading(bin), &lines));
            }
            document.table(Table(columns));
        }
    }
    if !partitions.is_empty() {
        document.line("In the column headings, the number in brackets is the number of tests.");
    }
}
