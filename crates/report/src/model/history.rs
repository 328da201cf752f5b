//! The stored runs, with points that are comparable between runs.

use std::collections::{BTreeSet, HashMap};
use std::slice;

use harness::judge::{PointsRule, Rules, Score};
use harness::store::{Run, Store, StoreError, unfinished_jobs};
use serde::Serialize;
use util::hash::ContentHash;

use super::grid::{Comparison, LeaderboardRow};
use super::notes;
use super::points::{Rival, Rivals, Scoring};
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
struct Series {
    number: usize,
    /// The rules of the latest run.
    rules: Rules,
    lowest_score: Option<Score>,
    rivals: HashMap<ContentHash, Vec<Rival>>,
}

impl History {
    /// A solver is measured against all the runs in its series, because the only solver of a run would
    /// always get 100 points. `chosen_rule` may replace a problem's rule for points.
    pub fn of(
        store: &Store,
        chosen_rule: impl Fn(&Rules) -> Option<PointsRule>,
    ) -> Result<Self, StoreError> {
        let (mut all_series, mut unreadable, mut readable) =
            (HashMap::new(), Vec::new(), Vec::new());
        let series_id = |rules: &Rules| (rules.problem_id(), rules.judge_id());
        // Two passes, so that only one run at a time is in memory.
        for folder in store.folders()? {
            match Run::open(&folder) {
                Ok(run) => {
                    let (rules, number) = (&run.manifest().rules, all_series.len() + 1);
                    let series = all_series.entry(series_id(rules));
                    series.or_insert_with(|| Series::new(number, rules)).add(&run);
                    readable.push((folder, series_id(rules)));
                }
                Err(error) => unreadable.push(error),
            }
        }
        let finish = |(id, series): (_, Series)| (id, series.finish(&chosen_rule));
        let mut all_series: HashMap<_, _> = all_series.into_iter().map(finish).collect();
        let mut runs = Vec::new();
        for (folder, id) in readable {
            match Run::open(&folder) {
                Ok(run) => runs.extend(all_series.get_mut(&id).map(|it| it.measure(&run))),
                Err(error) => unreadable.push(error),
            }
        }
        Ok(Self { runs, unreadable })
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.unreadable.is_empty()
    }
}

impl Series {
    fn new(number: usize, rules: &Rules) -> Self {
        Self { number, rules: rules.clone(), lowest_score: None, rivals: HashMap::new() }
    }

    fn add(&mut self, run: &Run) {
        self.rules.clone_from(&run.manifest().rules);
        let scores = run.records().filter_map(|(_, record)| record.valid_score());
        self.lowest_score = scores.chain(self.lowest_score).min();
        for row in Comparison::without_points(slice::from_ref(run), None).rows {
            self.rivals.entry(row.test.hash).or_default().extend(row.rivals(self.rules.goal));
        }
    }

    fn finish(self, chosen_rule: impl Fn(&Rules) -> Option<PointsRule>) -> SeriesScoring {
        let (goal, rule) = (self.rules.goal, chosen_rule(&self.rules).unwrap_or(self.rules.points));
        let rivals = self.rivals.into_iter().map(|(test, all)| (test, Rivals::new(goal, &all)));
        let scoring = Scoring::new(goal, rule, self.lowest_score);
        SeriesScoring {
            series: self.number,
            scoring,
            rivals: rivals.collect(),
            test_sets: HashMap::new(),
        }
    }
}

/// A [`Series`] after all its runs have been added, ready to compute points.
struct SeriesScoring {
    series: usize,
    scoring: Scoring,
    rivals: HashMap<ContentHash, Rivals>,
    test_sets: HashMap<BTreeSet<ContentHash>, usize>,
}

impl SeriesScoring {
    fn measure(&mut self, run: &Run) -> PastRun {
        let mut comparison = Comparison::without_points(slice::from_ref(run), None);
        comparison.scoring = self.scoring;
        for row in &mut comparison.rows {
            // A run that is still running may have gained results since the first pass.
            let covers =
                |rivals: &&Rivals| row.rivals(self.scoring.goal).all(|own| rivals.span(own));
            match self.rivals.get(&row.test.hash).filter(covers) {
                Some(rivals) => row.award_among(&self.scoring, rivals),
                None => row.award(&self.scoring, None),
            }
        }
        let mut warnings = notes::score_warnings(&comparison);
        warnings.extend(notes::ratio_faults(&comparison));
        warnings.extend(comparison.exceeded_bounds.first().cloned());
        let used =
            comparison.rows.iter().filter(|row| row.rivals(self.scoring.goal).next().is_some());
        let used = Vec::from_iter(used.map(|row| row.test.hash));
        let is_unopposed =
            |test: &&ContentHash| self.rivals.get(test).is_none_or(|it| it.count() < 2);
        let next_set = self.test_sets.len() + 1;
        PastRun {
            tests_used: used.len(),
            tests_unopposed: used.iter().filter(is_unopposed).count(),
            test_set: *self.test_sets.entry(BTreeSet::from_iter(used)).or_insert(next_set),
            facts: RunFacts::new(&run.name(), run),
            unfinished: unfinished_jobs(run),
            is_searching: run.manifest().kind.is_searching(),
            leaderboard: comparison.leaderboard(),
            points_rule: self.scoring.rule,
            series: self.series,
            warnings,
        }
    }
}
