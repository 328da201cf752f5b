//! What one strategy made of one test, over its repeats.

use crate::harness::store::{Job, Record, Run, Verdict};
use crate::problem::Score;
use crate::report::{figures, points};

/// A cell of the grid. Its figures are means over the finished repeats, and absent if there are
/// none. A failed repeat scores 0.
#[derive(Clone, Debug)]
pub(in crate::report) struct Outcome<'a> {
    pub(in crate::report) finished: Vec<(Job, &'a Record)>,
    /// Repeats without a record: the run was cut short, or is a shard.
    pub(in crate::report) missing: usize,
    pub(in crate::report) score: Option<f64>,
    pub(in crate::report) points: Option<f64>,
    /// Under the bound, in per cent.
    pub(in crate::report) gap: Option<f64>,
    /// No other outcome of the test has a higher score.
    pub(in crate::report) is_best: bool,
    /// Every other outcome of the test has a lower score, or failed.
    pub(in crate::report) is_unique_best: bool,
    /// Every repeat met the bound.
    pub(in crate::report) is_optimal: bool,
}

impl<'a> Outcome<'a> {
    pub(super) fn new(run: &'a Run, test: usize, strategy: usize) -> Self {
        let repeats = run.manifest().repeats;
        let jobs = (1..=repeats).map(|repeat| Job { test, strategy, repeat });
        let finished: Vec<_> = jobs.filter_map(|job| Some((job, run.record(job)?))).collect();
        let sum: u128 = finished.iter().map(|(_, record)| u128::from(record.score)).sum();
        Self {
            missing: repeats as usize - finished.len(),
            score: (!finished.is_empty()).then(|| sum as f64 / finished.len() as f64),
            finished,
            points: None,
            gap: None,
            is_best: false,
            is_unique_best: false,
            is_optimal: false,
        }
    }

    pub(in crate::report) fn records(&self) -> impl Iterator<Item = &'a Record> + Clone {
        self.finished.iter().map(|&(_, record)| record)
    }

    pub(in crate::report) fn failures(&self) -> impl Iterator<Item = &'a Record> {
        self.records().filter(|record| record.verdict != Verdict::Ok)
    }

    /// The score of the best valid repeat.
    pub(in crate::report) fn highest(&self) -> Option<Score> {
        self.records().filter_map(valid_score).max()
    }

    /// The first failure's verdict, else `ok`; `missing` if nothing has finished.
    pub(in crate::report) fn verdict(&self) -> String {
        let telling = self.failures().chain(self.records()).next();
        telling.map_or_else(|| "missing".to_owned(), |record| record.verdict.to_string())
    }

    /// The score, or the verdict, or both if only some repeats failed.
    pub(in crate::report) fn result(&self) -> String {
        match (self.valid_score(), self.failures().count()) {
            (None, _) => self.verdict(),
            (Some(score), 0) => figures::score(score),
            (Some(score), failed) => format!("({failed} failed) {}", figures::score(score)),
        }
    }

    pub(in crate::report) fn mean_cpu_ms(&self) -> Option<f64> {
        points::mean(self.records().map(|record| record.cpu_ms as f64))
    }

    /// The mean score, if any repeat was valid.
    pub(in crate::report) fn valid_score(&self) -> Option<f64> {
        self.highest().and(self.score)
    }
}

/// Fills in the figures that depend on the other outcomes of a test.
pub(super) fn award(outcomes: &mut [Outcome], reference: Score, bound: Option<Score>) {
    let best = outcomes.iter().filter_map(Outcome::valid_score).reduce(f64::max);
    let is_best = |outcome: &Outcome| best.is_some() && outcome.valid_score() == best;
    let winners = outcomes.iter().filter(|outcome| is_best(outcome)).count();
    for outcome in outcomes.iter_mut().filter(|outcome| !outcome.finished.is_empty()) {
        let scores: Vec<Option<Score>> = outcome.records().map(valid_score).collect();
        outcome.points = Some(points::points(&scores, reference));
        outcome.gap =
            bound.map(|bound| outcome.valid_score().map_or(100.0, |mean| points::gap(mean, bound)));
        outcome.is_best = is_best(outcome);
        outcome.is_unique_best = outcome.is_best && winners == 1;
        outcome.is_optimal = bound.is_some() && scores.iter().all(|&score| score == bound);
    }
}

fn valid_score(record: &Record) -> Option<Score> {
    (record.verdict == Verdict::Ok).then_some(record.score)
}
