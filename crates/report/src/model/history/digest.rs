//! What the history needs of one run, in a form that is quick to store and to read.

use std::slice;

use harness::judge::{Goal, PointsRule, Score};
use harness::store::{Bests, Run, Store, unfinished_jobs};
use serde::{Deserialize, Serialize};
use util::hash::ContentHash;

use crate::model::grid::{Comparison, LeaderboardRow};
use crate::model::notes;
use crate::model::points::{Points, Scoring};
use crate::model::runs::RunFacts;

/// In [`RunDigest::scores`], marks a repeat that failed.
const FAILED: &str = "x";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct RunDigest {
    /// The run's stamp from before it was read.
    pub(super) stamp: String,
    pub(super) problem: ContentHash,
    pub(super) judge: ContentHash,
    /// The name of the set of best scores that the run competes for.
    pub(super) best_set: String,
    pub(super) own_rule: PointsRule,
    pub(super) lowest_score: Option<Score>,
    pub(super) facts: RunFacts,
    pub(super) unfinished: usize,
    pub(super) is_searching: bool,
    /// The hash of each compared test. The index stores each distinct list only once.
    #[serde(skip)]
    pub(super) tests: Vec<ContentHash>,
    /// For each solver, its results on `tests`, with a space between tests and a comma between repeats.
    scores: Vec<String>,
    /// The scoring that the next two fields are for.
    pub(super) scoring: Scoring,
    /// In the order of the solvers. Unless points are a sum, the points and ranks depend on other runs and
    /// are computed again.
    leaderboard: Vec<LeaderboardRow>,
    sums: Vec<Option<Score>>,
    pub(super) warnings: Vec<String>,
    pub(super) exceeded_bound: Option<String>,
}

/// For each solver and each test, the score of each finished repeat, or `None` for a failure.
pub(super) struct ScoreTable {
    scores: Vec<Option<Score>>,
    /// Where the repeats of each result end in `scores`.
    ends: Vec<usize>,
    tests: usize,
}

impl RunDigest {
    /// Without a `scoring`, the run's own is used.
    pub(super) fn of(run: &Run, stamp: String, scoring: Option<Scoring>, store: &Store) -> Self {
        let (mut comparison, rules) =
            (Comparison::without_points(slice::from_ref(run), None), &run.manifest().rules);
        comparison.scoring = scoring.unwrap_or(comparison.scoring);
        comparison.rows.iter_mut().for_each(|row| row.award(&comparison.scoring, None));
        let scores = |solver: usize| {
            let results = comparison.rows.iter().map(|row| {
                let repeats = row.results[solver].repeats().into_iter();
                Vec::from_iter(repeats.map(|it| it.map_or(FAILED.to_owned(), |it| it.to_string())))
                    .join(",")
            });
            Vec::from_iter(results).join(" ")
        };
        let leaderboard = comparison.figures_over(0..comparison.rows.len());
        let sum = |line: &LeaderboardRow| match line.points {
            Some(Points::Sum(sum)) => Some(sum),
            Some(Points::Share(_)) | None => None,
        };
        Self {
            stamp,
            problem: rules.problem_id(),
            judge: rules.judge_id(),
            best_set: Bests::of(store, rules).name(),
            own_rule: rules.points,
            lowest_score: run.records().filter_map(|(_, record)| record.valid_score()).min(),
            facts: RunFacts::new(&run.name(), run),
            unfinished: unfinished_jobs(run),
            is_searching: run.manifest().kind.is_searching(),
            tests: comparison.rows.iter().map(|row| row.test.hash).collect(),
            scores: (0..comparison.solvers.len()).map(scores).collect(),
            scoring: comparison.scoring,
            sums: leaderboard.iter().map(sum).collect(),
            leaderboard,
            warnings: notes::score_warnings(&comparison),
            exceeded_bound: comparison.exceeded_bounds.first().cloned(),
        }
    }

    pub(super) fn goal(&self) -> Goal {
        self.facts.goal
    }

    /// The leaderboard in the order of the solvers. It has points only if they are a sum.
    pub(super) fn lines(&self) -> Vec<LeaderboardRow> {
        let lines = self.leaderboard.iter().zip(&self.sums).enumerate();
        lines
            .map(|(solver, (line, sum))| LeaderboardRow {
                solver,
                points: sum.map(Points::Sum),
                ..line.clone()
            })
            .collect()
    }

    pub(super) fn score_table(&self) -> ScoreTable {
        let (mut scores, mut ends) = (Vec::new(), Vec::new());
        for text in &self.scores {
            let mut results = text.as_bytes().split(|&byte| byte == b' ');
            for _ in &self.tests {
                let repeats = results.next().unwrap_or_default().split(|&byte| byte == b',');
                scores.extend(repeats.filter(|repeat| !repeat.is_empty()).map(parse_score));
                ends.push(scores.len());
            }
        }
        ScoreTable { scores, ends, tests: self.tests.len() }
    }
}

fn parse_score(text: &[u8]) -> Option<Score> {
    let text = std::str::from_utf8(text).ok()?;
    // Most scores are plain integers, for which the general parser is slow.
    text.parse::<u64>().map(Score::from).or_else(|_| text.parse()).ok()
}

impl ScoreTable {
    pub(super) fn solvers(&self) -> usize {
        self.ends.len().checked_div(self.tests).unwrap_or(0)
    }

    pub(super) fn repeats(&self, solver: usize, test: usize) -> &[Option<Score>] {
        let index = solver * self.tests + test;
        &self.scores[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// The repeats of each solver that has finished any on `test`.
    pub(super) fn finished(&self, test: usize) -> impl Iterator<Item = &[Option<Score>]> {
        (0..self.solvers())
            .map(move |solver| self.repeats(solver, test))
            .filter(|it| !it.is_empty())
    }
}
