//! What one solver made of one test, over its repeats.

use crate::harness::job::{Job, Record};
use crate::harness::judge::{Goal, Score, Verdict};
use crate::harness::store::Run;
use crate::metrics::MetricValue;
use crate::report::model::figures;
use crate::report::model::points::Points;
use crate::report::model::selection::Reading;
use crate::report::model::statistics::mean;

/// A cell of the grid. Its figures are means over the finished repeats, and absent if there are
/// none. Its row fills in those that depend on the other solvers.
#[derive(Clone, Debug, Default)]
pub(crate) struct TestResult<'a> {
    /// One for each repeat that has run, even if the judge then failed.
    pub(crate) records: Vec<&'a Record>,
    /// Repeats that have not finished: the run was cut short, is a shard, or its judge failed.
    pub(crate) missing: usize,
    /// Also absent if a repeat failed where a failure has no score.
    pub(crate) score: Option<Score>,
    pub(crate) points: Option<Points>,
    /// Under the bound, in per cent.
    pub(crate) gap: Option<f64>,
    /// No other result of the test has a better score.
    pub(crate) is_best: bool,
    /// Every other result of the test has a worse score, or failed.
    pub(crate) is_unique_best: bool,
    /// Every repeat met the bound.
    pub(crate) is_optimal: bool,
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

    pub(crate) fn finished(&self) -> impl Iterator<Item = &'a Record> + Clone {
        self.records.iter().copied().filter(|record| record.is_final())
    }

    pub(crate) fn has_finished(&self) -> bool {
        self.finished().next().is_some()
    }

    /// The solver's own failures, and so none of the judge's.
    pub(crate) fn failures(&self) -> impl Iterator<Item = &'a Record> {
        self.finished().filter(|record| record.verdict != Verdict::Ok)
    }

    pub(crate) fn judge_errors(&self) -> usize {
        self.records.len() - self.finished().count()
    }

    /// The score of each finished repeat, or `None` for a failure.
    pub(crate) fn repeats(&self) -> Vec<Option<Score>> {
        self.finished().map(Record::valid_score).collect()
    }

    /// The score of the best valid repeat.
    pub(super) fn best(&self, goal: Goal) -> Option<Score> {
        goal.best(self.finished().filter_map(Record::valid_score))
    }

    /// The mean score, if any repeat was valid.
    pub(crate) fn valid_score(&self) -> Option<Score> {
        self.score.filter(|_| self.finished().any(|record| record.verdict == Verdict::Ok))
    }

    /// The score, if every finished repeat has that one.
    pub(crate) fn steady_score(&self) -> Option<Score> {
        self.score.filter(|&score| self.finished().all(|one| one.valid_score() == Some(score)))
    }

    pub(super) fn has_whole_scores(&self) -> bool {
        self.finished().all(|record| record.score.whole().is_some())
    }

    /// The first failure's verdict, else `ok`. If nothing has finished, `judge-error` or `missing`.
    pub(crate) fn verdict(&self) -> String {
        let telling =
            self.failures().chain(self.finished()).next().or(self.records.first().copied());
        telling.map_or_else(|| "missing".to_owned(), |record| record.verdict.to_string())
    }

    /// The score, or the verdict, with a count if only some repeats failed.
    pub(crate) fn text(&self) -> String {
        let (failed, finished) = (self.failures().count(), self.finished().count());
        let shown = |score: Score| match self.steady_score() {
            Some(_) => score.to_string(),
            None if self.has_whole_scores() => figures::mean_of_wholes(score),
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
