//! Each solver's figures over many tests.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use harness::judge::{PointsRule, Score, Verdict};
use serde::{Deserialize, Deserializer, Serialize};

use super::comparison::Comparison;
use super::metrics::MetricReadings;
use super::result::TestResult;
use super::row::Row;
use crate::model::points::{FULL, Points, mean_share};
use crate::model::selection::Reading;
use crate::model::statistics::mean;

/// A line of the leaderboard. It covers finished jobs only. The field names are those of
/// `compare --json` and `--csv`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LeaderboardRow {
    /// An index into the comparison's solvers.
    #[serde(skip)]
    pub solver: usize,
    /// From 1; equal points share a rank.
    pub rank: usize,
    #[serde(rename = "strategy")]
    pub label: String,
    pub run: String,
    /// Absent if the points are a sum and `total_score` is absent.
    #[serde(skip_deserializing)]
    pub points: Option<Points>,
    /// Absent if a test has no score and a failure cannot count as 0.
    pub total_score: Option<Score>,
    pub tests: usize,
    pub bests: usize,
    pub unique_bests: usize,
    pub failures: usize,
    pub missing: usize,
    #[serde(deserialize_with = "exact")]
    pub mean_cpu_ms: f64,
    pub max_cpu_ms: u64,
    #[serde(deserialize_with = "exact")]
    pub mean_wall_ms: f64,
    pub max_wall_ms: u64,
    pub peak_kb: u64,
    /// This field and the next two cover the tests that have a bound. They are absent if no test has
    /// one.
    pub optimal: Option<usize>,
    #[serde(deserialize_with = "optional_exact")]
    pub mean_gap_percent: Option<f64>,
    #[serde(deserialize_with = "optional_exact")]
    pub max_gap_percent: Option<f64>,
    pub parameters: BTreeMap<String, String>,
    /// The mean over the jobs that reported a number. A text is kept only if all jobs agree on it.
    pub metrics: MetricReadings,
    /// Over the finished tests. Absent if one of them has no score and a failure cannot count as 0.
    pub mean_score: Option<Score>,
}

/// The key that ranks solvers; higher is better. Its parts are the number of scores missing from a sum,
/// the points, and whether any score is valid (a valid score can earn 0 points, like a failure).
type RankKey = (Reverse<usize>, Score, bool);

impl Comparison<'_> {
    /// The figures over all tests, the leader first.
    pub(crate) fn leaderboard(&self) -> Vec<LeaderboardRow> {
        let mut leaderboard = self.figures_over(0..self.rows.len());
        leaderboard.sort_by_key(|line| line.rank);
        leaderboard
    }

    /// The figures over the rows at `indices`, in the order of the solvers.
    pub(crate) fn figures_over(
        &self,
        indices: impl IntoIterator<Item = usize>,
    ) -> Vec<LeaderboardRow> {
        let rows = Vec::from_iter(indices.into_iter().map(|index| &self.rows[index]));
        let mut lines =
            Vec::from_iter((0..self.solvers.len()).map(|one| self.unranked(&rows, one)));
        level(&mut lines, rows.len());
        let keys = self.rank_keys(&rows, &lines);
        rank(&mut lines, keys);
        lines
    }

    /// The mean score of `solver` over those of `rows` that it has finished.
    pub(crate) fn mean_score<'r>(
        &self,
        rows: impl Iterator<Item = &'r Row<'r>>,
        solver: usize,
    ) -> Option<Score> {
        let results =
            rows.filter(|row| row.test.unreadable.is_none()).map(|row| &row.results[solver]);
        let scores = results.filter(|result| result.has_finished()).map(|result| result.score);
        self.scoring.mean_score(&Vec::from_iter(scores))
    }

    fn rank_keys(&self, rows: &[&Row], lines: &[LeaderboardRow]) -> Vec<RankKey> {
        let goal = self.scoring.goal;
        let mut keys = vec![(Reverse(0), Score::ZERO, false); lines.len()];
        let mut without_points: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &LeaderboardRow { solver, points, .. } in lines {
            let (lacking, merit, has_scored) = &mut keys[solver];
            *has_scored = rows.iter().any(|row| row.results[solver].valid_score().is_some());
            match points {
                Some(Points::Share(share)) => *merit = Score::real(share),
                Some(Points::Sum(sum)) => *merit = goal.merit(sum),
                None => {
                    *lacking = Reverse(scores(rows, solver).filter(Option::is_none).count());
                    without_points.entry(lacking.0).or_default().push(solver);
                }
            }
        }
        // Solvers that lack equally many scores are ranked on the tests where all of them have a score.
        for peers in without_points.values() {
            let has_all = |row: &&Row| peers.iter().all(|&one| row.results[one].score.is_some());
            let shared = Vec::from_iter(rows.iter().copied().filter(has_all));
            for &solver in peers {
                let (_, merit, _) = &mut keys[solver];
                *merit = goal.merit(scores(&shared, solver).flatten().sum());
            }
        }
        keys
    }

    fn unranked(&self, rows: &[&Row], solver: usize) -> LeaderboardRow {
        let who = &self.solvers[solver];
        let results = rows.iter().map(|row| &row.results[solver]);
        let how_many = |is: fn(&TestResult) -> bool| results.clone().filter(|one| is(one)).count();
        // No job runs on an unreadable test, so its times of 0 would make the mean too low.
        let timed = results.clone().flat_map(TestResult::finished);
        let timed = timed.filter(|record| record.verdict != Verdict::BadInput);
        let cpu = timed.clone().map(|record| record.cpu_ms);
        let wall = timed.clone().map(|record| record.wall_ms);
        let gaps = results.clone().filter_map(|result| result.gap);
        let shares = results.clone().filter_map(|result| result.points?.share());
        let total = self.scoring.total(scores(rows, solver));
        let is_integer = results.clone().all(TestResult::has_integer_scores);
        LeaderboardRow {
            solver,
            rank: 0,
            label: who.label.clone(),
            run: self.run_labels[who.run].clone(),
            points: match self.scoring.rule {
                PointsRule::Sum => total.map(Points::Sum),
                _ => Some(Points::Share(mean_share(shares).unwrap_or(0.0))),
            },
            total_score: total.map(|total| {
                if is_integer { integer_total(scores(rows, solver).flatten()) } else { total }
            }),
            tests: how_many(|result| result.has_finished()),
            bests: how_many(|result| result.is_best),
            unique_bests: how_many(|result| result.is_unique_best),
            failures: results.clone().flat_map(TestResult::failures).count(),
            missing: results.clone().map(|result| result.missing).sum(),
            mean_cpu_ms: mean(cpu.clone().map(|time| time as f64)).unwrap_or(0.0),
            max_cpu_ms: cpu.max().unwrap_or(0),
            mean_wall_ms: mean(wall.clone().map(|time| time as f64)).unwrap_or(0.0),
            max_wall_ms: wall.max().unwrap_or(0),
            peak_kb: timed.map(|record| record.peak_kb).max().unwrap_or(0),
            optimal: gaps.clone().next().map(|_| how_many(|result| result.is_optimal)),
            mean_gap_percent: mean(gaps.clone()),
            max_gap_percent: gaps.clone().reduce(f64::max),
            mean_score: self.mean_score(rows.iter().copied(), solver),
            parameters: who.solver.parameters.clone(),
            metrics: MetricReadings::new(&self.metrics, |name| {
                let mut values = results.clone().flat_map(|result| result.metric_values(name));
                let Reading(number, text) = Reading::of_metric(values.clone())?;
                let is_shared = number.is_some() || values.all(|value| value.to_string() == text);
                is_shared.then_some(Reading(number, text))
            }),
        }
    }
}

/// Gives ranks to `lines`, which are in the order of the solvers and whose points are shares.
pub(crate) fn rank_by_shares(
    lines: &mut [LeaderboardRow],
    tests: usize,
    has_scored: impl Fn(usize) -> bool,
) {
    level(lines, tests);
    let share =
        |line: &LeaderboardRow| Score::real(line.points.and_then(Points::share).unwrap_or(0.0));
    rank(
        lines,
        lines.iter().map(|line| (Reverse(0), share(line), has_scored(line.solver))).collect(),
    );
}

fn rank(lines: &mut [LeaderboardRow], keys: Vec<RankKey>) {
    let mut descending = keys.clone();
    descending.sort_by_key(|&key| Reverse(key));
    for (line, key) in lines.iter_mut().zip(keys) {
        line.rank = 1 + descending.partition_point(|&other| other > key);
    }
}

/// The JSON parser may change the last digit of a float, but reads a score exactly.
fn exact<'de, Json: Deserializer<'de>>(json: Json) -> Result<f64, Json::Error> {
    Score::deserialize(json).map(Score::approximate)
}

fn optional_exact<'de, Json: Deserializer<'de>>(json: Json) -> Result<Option<f64>, Json::Error> {
    Ok(Option::<Score>::deserialize(json)?.map(Score::approximate))
}

/// Makes the shares equal that differ only by the rounding errors of a mean over this many `tests`.
fn level(lines: &mut [LeaderboardRow], tests: usize) {
    let error = tests as f64 * f64::EPSILON * FULL / 4.0;
    let mut shares = Vec::from_iter(lines.iter_mut().filter_map(|line| match &mut line.points {
        Some(Points::Share(share)) if *share < FULL => Some(share),
        _ => None,
    }));
    shares.sort_by(|one, other| one.total_cmp(other));
    let mut lowest = f64::NEG_INFINITY;
    for share in shares {
        lowest = if *share - lowest > error { *share } else { lowest };
        *share = lowest;
    }
}

/// The scores in a solver's total. No solver can score on an unreadable test, so it is left out.
fn scores(rows: &[&Row], solver: usize) -> impl Iterator<Item = Option<Score>> + Clone {
    let readable = rows.iter().filter(|row| row.test.unreadable.is_none());
    readable.map(move |row| row.results[solver].score)
}

/// The total of means of integer scores, rounded to an integer. The integer parts are added exactly,
/// since the sum of thousands of large scores has more digits than a float holds.
fn integer_total(means: impl Iterator<Item = Score> + Clone) -> Score {
    let fraction = |mean: Score| mean.approximate().fract();
    let fractions: f64 = means.clone().map(fraction).sum();
    let integers: Score = means.map(|mean| mean - Score::real(fraction(mean))).sum();
    integers + Score::real(fractions.round())
}
