//! Each strategy's points on each kind of test.

use super::leaderboard;
use crate::report::comparison::{Comparison, Standing};
use crate::report::layout::{Document, Table};
use crate::report::selection::Grouping;

/// The bins of a grouping with many values are spread over tables of at most this many.
const BINS_PER_TABLE: usize = 8;

pub(in crate::report) fn write(document: &mut Document, comparison: &Comparison, by: &Grouping) {
    let order = comparison.leaderboard();
    let bins = by.bins(&comparison.rows);
    document.heading(format!("Points by {}", by.attribute()));
    for share in bins.chunks(BINS_PER_TABLE) {
        let mut columns = vec![leaderboard::names(&order)];
        for bin in share {
            let standings = comparison.standings(&bin.rows);
            let ordered: Vec<Standing> =
                order.iter().map(|overall| standings[overall.contender].clone()).collect();
            columns.push(leaderboard::points(&by.heading(bin), &ordered));
        }
        document.table(Table(columns));
    }
}
