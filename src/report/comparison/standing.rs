//! One strategy's figures over many tests.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Comparison, Outcome, Row};
use crate::harness::store::Verdict;
use crate::report::points::{mean, mean_points};

/// A line of the leaderboard. It covers finished jobs only. The field names are those of
/// `compare --json` and `--csv`.
#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Standing {
    #[serde(skip)]
    pub(in crate::report) contender: usize,
    /// From 1; equal points share a rank.
    pub(in crate::report) rank: usize,
    /// The contender's label.
    pub(in crate::report) strategy: String,
    pub(in crate::report) run: String,
    pub(in crate::report) points: f64,
    pub(in crate::report) total_score: u64,
    pub(in crate::report) tests: usize,
    pub(in crate::report) bests: usize,
    pub(in crate::report) unique_bests: usize,
    pub(in crate::report) failures: usize,
    pub(in crate::report) missing: usize,
    pub(in crate::report) mean_cpu_ms: f64,
    pub(in crate::report) max_cpu_ms: u64,
    pub(in crate::report) mean_wall_ms: f64,
    pub(in crate::report) max_wall_ms: u64,
    pub(in crate::report) peak_kb: u64,
    /// Like the next two, over the tests that have a bound, and absent if none has.
    pub(in crate::report) optimal: Option<usize>,
    pub(in crate::report) mean_gap_percent: Option<f64>,
    pub(in crate::report) max_gap_percent: Option<f64>,
    pub(in crate::report) parameters: BTreeMap<String, String>,
}

impl Standing {
    pub(super) fn of_all(comparison: &Comparison, rows: &[&Row]) -> Vec<Self> {
        let contenders = 0..comparison.contenders.len();
        let mut standings: Vec<Self> =
            contenders.map(|contender| Self::unranked(comparison, rows, contender)).collect();
        let mut points: Vec<f64> = standings.iter().map(|standing| standing.points).collect();
        points.sort_by(|a, b| b.total_cmp(a));
        for standing in &mut standings {
            standing.rank = 1 + points.partition_point(|&points| points > standing.points);
        }
        standings
    }

    fn unranked(comparison: &Comparison, rows: &[&Row], contender: usize) -> Self {
        let who = &comparison.contenders[contender];
        let outcomes = rows.iter().map(|row| &row.outcomes[contender]);
        let how_many = |is: fn(&Outcome) -> bool| outcomes.clone().filter(|one| is(one)).count();
        // Nothing runs on an unreadable test, so its zeros would flatter the mean time.
        let timed = outcomes.clone().flat_map(Outcome::records);
        let timed = timed.filter(|record| record.verdict != Verdict::BadInput);
        let cpu = timed.clone().map(|record| record.cpu_ms);
        let wall = timed.clone().map(|record| record.wall_ms);
        let gaps = outcomes.clone().filter_map(|outcome| outcome.gap);
        Self {
            contender,
            rank: 0,
            strategy: who.label.clone(),
            run: comparison.run_labels[who.run].clone(),
            points: mean_points(outcomes.clone().filter_map(|one| one.points)).unwrap_or(0.0),
            total_score: total(outcomes.clone().filter_map(|outcome| outcome.score)),
            tests: how_many(|outcome| outcome.score.is_some()),
            bests: how_many(|outcome| outcome.is_best),
            unique_bests: how_many(|outcome| outcome.is_unique_best),
            failures: outcomes.clone().flat_map(Outcome::failures).count(),
            missing: outcomes.clone().map(|outcome| outcome.missing).sum(),
            mean_cpu_ms: mean(cpu.clone().map(|time| time as f64)).unwrap_or(0.0),
            max_cpu_ms: cpu.max().unwrap_or(0),
            mean_wall_ms: mean(wall.clone().map(|time| time as f64)).unwrap_or(0.0),
            max_wall_ms: wall.max().unwrap_or(0),
            peak_kb: timed.map(|record| record.peak_kb).max().unwrap_or(0),
            optimal: gaps.clone().next().map(|_| how_many(|outcome| outcome.is_optimal)),
            mean_gap_percent: mean(gaps.clone()),
            max_gap_percent: gaps.reduce(f64::max),
            parameters: who.entrant.parameters.clone(),
        }
    }
}

/// Adds the whole parts as integers, since thousands of large scores outgrow a float's digits.
fn total(scores: impl Iterator<Item = f64> + Clone) -> u64 {
    let fractions: f64 = scores.clone().map(f64::fract).sum();
    scores.map(|score| score as u64).fold(fractions.round() as u64, u64::saturating_add)
}
