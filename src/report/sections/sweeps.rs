//! What more time buys, for each strategy that ran with several settings.

use std::collections::BTreeMap;

use super::leaderboard;
use crate::report::comparison::{Comparison, Standing};
use crate::report::layout::{Column, Document, Table};

pub(in crate::report) fn write(document: &mut Document, comparison: &Comparison) {
    let mut sweeps: BTreeMap<(usize, &str), Vec<Standing>> = BTreeMap::new();
    for standing in comparison.leaderboard().into_iter().filter(|standing| standing.tests > 0) {
        let contender = &comparison.contenders[standing.contender];
        sweeps.entry((contender.run, &contender.entrant.family)).or_default().push(standing);
    }
    for ((_, family), mut standings) in sweeps.into_iter().filter(|(_, sweep)| sweep.len() > 1) {
        // The sort is stable, so among equally fast settings the one with most points stays first.
        standings.sort_by(|a, b| a.mean_cpu_ms.total_cmp(&b.mean_cpu_ms));
        let mut columns = vec![
            leaderboard::names(&standings),
            leaderboard::points("points", &standings),
            leaderboard::total_scores(&standings),
        ];
        columns.extend(leaderboard::costs(&standings));
        columns.push(Column::words("beats all faster", frontier(&standings)));
        document.heading(format!("Score against time: {family}"));
        document.table(Table(columns));
    }
}

/// Marks each of `standings`, fastest first, that has more points than all before it.
fn frontier(standings: &[Standing]) -> impl Iterator<Item = &'static str> {
    standings.iter().scan(f64::NEG_INFINITY, |most, standing| {
        let mark = if standing.points > *most { "yes" } else { "" };
        *most = standing.points.max(*most);
        Some(mark)
    })
}
