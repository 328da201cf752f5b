//! The stored runs, with points that are comparable between runs.

mod digest;
mod index;

use std::collections::HashMap;

use digest::{RunDigest, ScoreTable};
use harness::judge::{PointsRule, Score};
use harness::parallel;
use harness::store::{Store, StoreError};
use index::RunIndex;
pub use index::update_bests;
use serde::Serialize;
use util::hash::ContentHash;

use super::grid::{LeaderboardRow, rank_by_shares};
use super::notes;
use super::points::{Points, Rival, Rivals, Scoring, mean_share};
use super::runs::RunFacts;

/// Every run of a store.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct History {
    /// Oldest first.
    pub runs: Vec<PastRun>,
    /// The error for each run that could not be opened.
    #[serde(skip)]
    pub unreadable: Vec<StoreError>,
}

/// The field names are those of `list runs --json`.
#[derive(Debug, Serialize)]
pub struct PastRun {
    #[serde(flatten)]
    pub facts: RunFacts,
    /// Jobs that `--resume` would run.
    pub unfinished: usize,
    /// The run is a tuning that has not tried a winner yet.
    #[serde(skip)]
    pub is_searching: bool,
    pub leaderboard: Vec<LeaderboardRow>,
    pub points_rule: PointsRule,
    /// From 1. Runs with the same problem and judge form a series. Points are comparable only within it.
    pub series: usize,
    /// From 1 in each series. Runs with results on exactly the same tests have the same number, and only
    /// their points are comparable.
    pub test_set: usize,
    /// On how many tests the run has results.
    pub tests_used: usize,
    /// On how many of those tests there is only one result in the entire series. It gets full points.
    pub tests_unopposed: usize,
    #[serde(rename = "notes")]
    pub warnings: Vec<String>,
}

/// What the runs of one problem and one judge are measured against.
struct Series<'a> {
    number: usize,
    scoring: Scoring,
    /// The tests of all the runs, each with its index in `rivals`.
    tests: HashMap<ContentHash, usize>,
    /// The same indices for each list of tests, because most runs have the same list.
    lists: HashMap<&'a [ContentHash], Vec<usize>>,
    rivals: Vec<Rivals>,
}

impl History {
    /// A solver is measured against all the runs in its series, because the only solver of a run would
    /// always get 100 points. `chosen_rule` may replace the rule for points of the problem with an id.
    pub fn of(
        store: &Store,
        chosen_rule: &dyn Fn(ContentHash) -> Option<PointsRule>,
    ) -> Result<Self, StoreError> {
        let mut index = RunIndex::of(store)?;
        let scorings = scorings(&index, chosen_rule);
        index.rescore(|digest| scorings[&series_id(digest)].1);
        index.save();
        // A run that was replaced just now may belong to no series.
        let digests = index
            .runs
            .iter()
            .map(|(_, digest)| digest)
            .filter(|it| scorings.contains_key(&series_id(it)));
        let digests = Vec::from_iter(digests);
        let tables = parallel::map(&digests, |digest| digest.score_table());
        let scored = Vec::from_iter(digests.into_iter().zip(&tables));
        let series = |(&id, &(number, scoring)): (&SeriesId, &(usize, Scoring))| {
            let own = Vec::from_iter(
                scored.iter().copied().filter(|(digest, _)| series_id(digest) == id),
            );
            (id, Series::new(number, scoring, &own))
        };
        let all_series: HashMap<SeriesId, Series<'_>> = scorings.iter().map(series).collect();
        let measured = parallel::map(&scored, |(digest, table)| {
            all_series[&series_id(digest)].measure(digest, table)
        });
        let (mut runs, mut test_sets) =
            (Vec::new(), HashMap::<usize, HashMap<Vec<usize>, usize>>::new());
        for (run, used) in measured {
            let sets = test_sets.entry(run.series).or_default();
            let next_set = sets.len() + 1;
            runs.push(PastRun { test_set: *sets.entry(used).or_insert(next_set), ..run });
        }
        Ok(Self { runs, unreadable: index.unreadable })
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.unreadable.is_empty()
    }
}

type SeriesId = [ContentHash; 2];

fn series_id(digest: &RunDigest) -> SeriesId {
    [digest.problem, digest.judge]
}

/// The number and the scoring of each series. By default, the latest run gives the rule for points.
fn scorings(
    index: &RunIndex<'_>,
    chosen_rule: &dyn Fn(ContentHash) -> Option<PointsRule>,
) -> HashMap<SeriesId, (usize, Scoring)> {
    let mut found: HashMap<SeriesId, (usize, &RunDigest, Option<Score>)> = HashMap::new();
    for (_, digest) in &index.runs {
        let number = found.len() + 1;
        let (_, latest, lowest) = found.entry(series_id(digest)).or_insert((number, digest, None));
        (*latest, *lowest) = (digest, lowest.iter().copied().chain(digest.lowest_score).min());
    }
    let scoring = |latest: &RunDigest, lowest| {
        Scoring::new(latest.goal(), chosen_rule(latest.problem).unwrap_or(latest.own_rule), lowest)
    };
    found
        .into_iter()
        .map(|(id, (number, latest, lowest))| (id, (number, scoring(latest, lowest))))
        .collect()
}

impl<'a> Series<'a> {
    fn new(number: usize, scoring: Scoring, runs: &[(&'a RunDigest, &ScoreTable)]) -> Self {
        let mut series = Self {
            number,
            scoring,
            tests: HashMap::new(),
            lists: HashMap::new(),
            rivals: Vec::new(),
        };
        // For each test, its index in each run that has it.
        let mut places: Vec<Vec<(&ScoreTable, usize)>> = Vec::new();
        for &(digest, table) in runs {
            let list = series.lists.entry(&digest.tests).or_insert_with(|| {
                let index = |test: &ContentHash| {
                    let next = series.tests.len();
                    *series.tests.entry(*test).or_insert(next)
                };
                digest.tests.iter().map(index).collect()
            });
            places.resize(series.tests.len(), Vec::new());
            list.iter().enumerate().for_each(|(own, &test)| places[test].push((table, own)));
        }
        series.rivals = parallel::map(&places, |places| {
            let results = places.iter().flat_map(|(table, test)| table.finished(*test));
            Rivals::new(
                scoring.goal,
                &Vec::from_iter(results.map(|it| Rival::new(scoring.goal, it))),
            )
        });
        series
    }

    /// The run without its `test_set`, and the tests on which it has results.
    fn measure(&self, digest: &RunDigest, table: &ScoreTable) -> (PastRun, Vec<usize>) {
        let tests = &self.lists[&digest.tests[..]];
        let rivals = || tests.iter().map(|&test| &self.rivals[test]);
        let mut leaderboard = digest.lines();
        if self.scoring.rule != PointsRule::Sum {
            let results =
                |solver: usize| (0..tests.len()).map(move |test| table.repeats(solver, test));
            for line in &mut leaderboard {
                let points = results(line.solver)
                    .zip(rivals())
                    .map(|(it, rivals)| self.scoring.points(it, rivals));
                let shares = Vec::from_iter(points.filter_map(|points| points?.share()));
                line.points =
                    Some(Points::Share(mean_share(shares.iter().copied()).unwrap_or(0.0)));
            }
            rank_by_shares(&mut leaderboard, tests.len(), |solver| {
                results(solver).flatten().any(Option::is_some)
            });
        }
        leaderboard.sort_by_key(|line| line.rank);
        let mut warnings = digest.warnings.clone();
        warnings.extend(notes::ratio_faults(&Vec::from_iter(
            rivals().filter_map(|it| self.scoring.ratio_fault(it)),
        )));
        warnings.extend(digest.exceeded_bound.clone());
        let used = (0..tests.len()).filter(|&test| table.finished(test).next().is_some());
        let mut used = Vec::from_iter(used.map(|test| tests[test]));
        let run = PastRun {
            tests_used: used.len(),
            tests_unopposed: used.iter().filter(|&&test| self.rivals[test].count() < 2).count(),
            test_set: 0,
            facts: digest.facts.clone(),
            unfinished: digest.unfinished,
            is_searching: digest.is_searching,
            leaderboard,
            points_rule: self.scoring.rule,
            series: self.number,
            warnings,
        };
        used.sort_unstable();
        used.dedup();
        (run, used)
    }
}
