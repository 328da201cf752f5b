//! The result of one solver on one test, over all its repeats.

use harness::job::{Job, MetricValue, Record};
use harness::judge::{Goal, Score, Verdict};
use harness::store::Run;

use crate::model::figures;
use crate::model::points::Points;
use crate::model::selection::Reading;
use crate::model::statistics::mean;

/// A cell of the grid. Its figures are means over the finished repeats, and absent if no repeat has
/// finished. The [`Row`](super::Row) fills in the figures that depend on the other solvers.
#[derive(Clone, Debug, Default)]
pub struct TestResult<'a> {
    /// A record for each repeat that has run, even if the judge then failed.
    pub records: Vec<&'a Record>,
    /// The number of unfinished repeats: the run was interrupted or is a shard, or the judge failed.
    pub missing: usize,
    /// Also absent if a repeat failed and a failure cannot count as 0.
    pub score: Option<Score>,
    pub points: Option<Points>,
    /// How far the score is below the bound, in per cent.
    pub gap: Option<f64>,
    /// No other result of the test has a better score.
    pub is_best: bool,
    /// Every other result of the test has a worse score, or failed.
    pub is_unique_best: bool,
    /// Every repeat met the bound.
    pub is_optimal: bool,
}

impl<'a> TestResult<'a> {
    pub(super) fn new(run: &'a Run, test: usize, solver: usize) -> Self {
        let repeats = run.manifest().repeats;
        let jobs = (1..=repeats).map(|repeat| Job { test, solver, repeat });
        let mut records = Vec::with_capacity(repeats as usize);
        records.extend(jobs.filter_map(|job| run.record(job)));
        let missing = repeats as usize - records.iter().filter(|one| one.is_final()).count();
        Self { records, missing, ..Self::default() }
    }

    pub fn finished(&self) -> impl Iterator<Item = &'a Record> + Clone {
        self.records.iter().copied().filter(|record| record.is_final())
    }

    pub(crate) fn has_finished(&self) -> bool {
        self.finished().next().is_some()
    }

    /// The solver's failures. Judge errors are not included.
    pub fn failures(&self) -> impl Iterator<Item = &'a Record> {
        self.finished().filter(|record| record.verdict != Verdict::Ok)
    }

    pub(crate) fn judge_errors(&self) -> usize {
        self.records.len() - self.finished().count()
    }

    /// The score of each finished repeat, or `None` for a failure.
    pub fn repeats(&self) -> Vec<Option<Score>> {
        self.finished().map(Record::valid_score).collect()
    }

    /// The score of the best valid repeat.
    pub(super) fn best(&self, goal: Goal) -> Option<Score> {
        goal.best(self.finished().filter_map(Record::valid_score))
    }

    /// The mean score, if any repeat was valid.
    pub fn valid_score(&self) -> Option<Score> {
        self.score.filter(|_| self.finished().any(|record| record.verdict == Verdict::Ok))
    }

    /// The score, if every finished repeat has the same score.
    pub(crate) fn constant_score(&self) -> Option<Score> {
        self.score.filter(|&score| self.finished().all(|one| one.valid_score() == Some(score)))
    }

    pub(super) fn has_integer_scores(&self) -> bool {
        self.finished().all(|record| record.score.as_integer().is_some())
    }

    /// The first failure's verdict, else `ok`. If nothing has finished, `judge-error` or `missing`.
    pub fn verdict(&self) -> String {
        let deciding =
            self.failures().chain(self.finished()).next().or(self.records.first().copied());
        deciding.map_or_else(|| "missing".to_owned(), |record| record.verdict.to_string())
    }

    /// The score, or the verdict, with a count if only some repeats failed.
    pub fn text(&self) -> String {
        let (failed, finished) = (self.failures().count(), self.finished().count());
        let shown = |score: Score| match self.constant_score() {
            Some(_) => score.to_string(),
            None if self.has_integer_scores() => figures::mean_of_integers(score),
            None => figures::sum(score),
        };
        match self.valid_score() {
            None if failed < finished => format!("({failed} of {finished}) {}", self.verdict()),
            None => self.verdict(),
            Some(score) if failed == 0 => shown(score),
            Some(score) => format!("({failed} failed) {}", shown(score)),
        }
    }

    pub(crate) fn metric_values(
        &self,
        name: &str,
    ) -> impl Iterator<Item = &'a MetricValue> + Clone {
        self.finished().filter_map(move |record| record.metrics.get(name))
    }

    pub(crate) fn metric(&self, name: &str) -> Option<Reading> {
        Reading::of_metric(self.metric_values(name))
    }

    pub(crate) fn mean_cpu_ms(&self) -> Option<f64> {
        mean(self.finished().map(|record| record.cpu_ms as f64))
    }
}
