//! Each strategy against its baseline.

use crate::report::baseline::Duel;
use crate::report::figures::{self, or_absent};
use crate::report::layout::{Column, Document, Table};

pub(in crate::report) fn write(document: &mut Document, duels: &[Duel]) {
    if duels.is_empty() {
        return;
    }
    document.heading("Against the baseline");
    document.table(statistics(duels));
    document.lines(duels.iter().map(|duel| duel.verdict.clone()).collect());
    if duels.iter().any(|duel| duel.losses > 0) {
        document.heading("Tests that lost most");
        document.table(losses(duels));
    }
}

fn statistics(duels: &[Duel]) -> Table {
    let column =
        |heading, cell: fn(&Duel) -> String| Column::numbers(heading, duels.iter().map(cell));
    let mut columns = vec![
        Column::words("strategy", duels.iter().map(|duel| &duel.strategy)),
        Column::words("baseline", duels.iter().map(|duel| &duel.baseline)),
        column("wins", |duel| duel.wins.to_string()),
        column("ties", |duel| duel.ties.to_string()),
        column("losses", |duel| duel.losses.to_string()),
        column("mean points diff", |duel| or_absent(duel.mean_difference, figures::signed)),
        column("95 % interval", |duel| {
            or_absent(duel.interval_low.zip(duel.interval_high), |(low, high)| {
                format!("{} to {}", figures::signed(low), figures::signed(high))
            })
        }),
        column("Wilcoxon p", |duel| figures::p_value(duel.p_value)),
    ];
    if duels.len() > 1 {
        columns.push(column("Holm-corrected p", |duel| figures::p_value(duel.p_corrected)));
    }
    Table(columns)
}

fn losses(duels: &[Duel]) -> Table {
    let rows =
        || duels.iter().flat_map(|duel| duel.worst_tests.iter().map(move |loss| (duel, loss)));
    Table(vec![
        Column::words("strategy", rows().map(|(duel, _)| &duel.strategy)),
        Column::words("test", rows().map(|(_, loss)| &loss.test)),
        Column::numbers("score", rows().map(|(_, loss)| &loss.results[0])),
        Column::numbers("baseline's score", rows().map(|(_, loss)| &loss.results[1])),
        Column::numbers("points diff", rows().map(|(_, loss)| figures::signed(loss.difference))),
    ])
}
