//! Score against time, for each solver that ran with several settings.

use std::collections::BTreeMap;

use super::leaderboard;
use crate::model::{Comparison, LeaderboardRow};
use crate::text::layout::{Column, Document, Table};

pub(crate) fn write(document: &mut Document, comparison: &Comparison) {
    let mut sweeps: BTreeMap<(usize, &str), Vec<LeaderboardRow>> = BTreeMap::new();
    for line in comparison.leaderboard().into_iter().filter(|line| line.tests > 0) {
        let compared = &comparison.solvers[line.solver];
        sweeps.entry((compared.run, &compared.solver.family)).or_default().push(line);
    }
    for ((_, family), mut lines) in sweeps.into_iter().filter(|(_, sweep)| sweep.len() > 1) {
        // The sort is stable, so among equally fast settings the best stays first.
        lines.sort_by(|a, b| a.mean_cpu_ms.total_cmp(&b.mean_cpu_ms));
        let mut columns = vec![
            leaderboard::names(&lines),
            leaderboard::points("points", &lines),
            leaderboard::total_scores(&lines),
        ];
        columns.extend(leaderboard::costs(&lines));
        columns.push(Column::words("beats all faster", frontier(&lines)));
        document.heading(format!("Score against time: {family}"));
        document.table(Table(columns));
        document
            .line("Beats all faster: whether the strategy ranks higher than every faster one in this table.");
    }
}

/// Marks the Pareto frontier: each line that has points and outranks all earlier, faster lines.
fn frontier(lines: &[LeaderboardRow]) -> impl Iterator<Item = &'static str> {
    lines.iter().scan(usize::MAX, |best_rank, line| {
        let mark = match line.points {
            _ if *best_rank == usize::MAX => "fastest",
            Some(_) if line.rank < *best_rank => "yes",
            _ => "no",
        };
        *best_rank = line.rank.min(*best_rank);
        Some(mark)
    })
}
