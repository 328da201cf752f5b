//! Compares solvers with their baseline, one test after another. Both a race and `compare` use this.

use std::collections::HashMap;

use harness::job::Record;
use harness::judge::Score;
use harness::suite::shuffled;

use super::difference::lead;
use crate::model::grid::Comparison;
use crate::model::points::Scoring;
use crate::model::statistics::{Decision, SequentialTest};

/// The results of a race as they arrive. A test counts only when it and all earlier tests are complete,
/// because the order in which jobs end may depend on their scores.
pub struct Scoreboard {
    scoring: Scoring,
    turns: Vec<Turn>,
    counted: usize,
    /// Each solver and its baseline, with their statistical test.
    pub(super) pairs: Vec<([usize; 2], SequentialTest)>,
    /// The first this many solvers belong to the run that is racing.
    racing: usize,
}

/// One test of the race.
struct Turn {
    /// The test's index in the first run.
    test: usize,
    /// For each solver, the score of each finished repeat, or `None` for a failure.
    repeats: Vec<Vec<Option<Score>>>,
    /// The number of jobs that have not ended yet.
    pending: usize,
}

impl Scoreboard {
    /// Takes the tests of `comparison` in the order of its race. If `is_live`, the race must be the
    /// first run, and its missing jobs are still expected.
    pub(in crate::model) fn of(
        comparison: &Comparison,
        pairs: &[[usize; 2]],
        is_live: bool,
    ) -> Self {
        let (run, seed) = comparison.race().map_or((0, 0), |(run, race)| (run, race.seed));
        let manifest = comparison.runs[run].manifest();
        let rows: HashMap<_, _> =
            comparison.distinct_tests().into_iter().map(|set| (set[0].test.hash, set[0])).collect();
        let racing = if is_live { manifest.solvers.len() } else { 0 };
        let turn = |test: usize| {
            let results = &rows.get(&manifest.tests[test].hash)?.results;
            let has_baseline =
                |&[_, theirs]: &[usize; 2]| theirs < racing || results[theirs].has_finished();
            pairs.iter().any(has_baseline).then(|| Turn {
                test,
                repeats: results.iter().map(|result| result.repeats()).collect(),
                pending: results[..racing].iter().map(|result| result.missing).sum(),
            })
        };
        let order = shuffled(&manifest.tests, seed);
        let comparisons =
            pairs.iter().filter(|pair| comparison.solvers[pair[0]].run == run).count().max(1);
        let pairs = pairs.iter().map(|&pair| (pair, SequentialTest::new(comparisons))).collect();
        let turns = order.into_iter().filter_map(turn).collect();
        let mut scoreboard = Self { scoring: comparison.scoring, turns, counted: 0, pairs, racing };
        scoreboard.count();
        scoreboard
    }

    /// The indices in the run of the tests that take part, in the order of the race.
    pub fn tests(&self) -> impl Iterator<Item = usize> {
        self.turns.iter().map(|turn| turn.test)
    }

    pub fn add(&mut self, turn: usize, solver: usize, record: &Record) {
        let turn = &mut self.turns[turn];
        turn.repeats[solver].extend(record.is_final().then(|| record.valid_score()));
        turn.pending = turn.pending.saturating_sub(1);
        self.count();
    }

    /// Whether each solver of the run is better or worse than its baseline.
    pub fn is_decided(&self) -> bool {
        self.pairs
            .iter()
            .all(|([ours, _], test)| *ours >= self.racing || test.decision != Decision::Undecided)
    }

    fn count(&mut self) {
        while let Some(turn) = self.turns.get(self.counted).filter(|turn| turn.pending == 0) {
            for (pair, test) in &mut self.pairs {
                test.add(
                    lead(&self.scoring, pair.map(|side| &turn.repeats[side][..])).unwrap_or(0.0),
                );
            }
            self.counted += 1;
        }
    }
}
