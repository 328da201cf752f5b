//! The trials of a tuning, as the optimizer sees them.

use std::collections::{HashMap, HashSet};

use harness::judge::{PointsRule, Rules, Score};
use harness::solvers::OpenSolver;
use harness::store::{Run, Trial, Tuning};

use super::optimizer::{Point, TrialBlock};
use super::rounds::turns;

/// All the jobs of all the rounds.
pub(super) struct SearchHistory {
    /// The number of jobs, including those of last rounds and those with a judge error.
    pub(super) jobs: usize,
    /// The search's results that lie within the current ranges, oldest first.
    pub(super) blocks: Vec<TrialBlock>,
    /// The test and the seed of each block that has a record.
    pub(super) used: Vec<(usize, u32)>,
}

/// The results on one test with one seed.
struct Scores {
    test: usize,
    trials: Vec<(Point, Option<Score>)>,
}

impl SearchHistory {
    /// `tuning` has the current ranges, which a resume may have changed.
    pub(super) fn of(run: &Run, tuning: &Tuning) -> Self {
        let (manifest, solver) = (run.manifest(), &tuning.solver);
        let mut searched = Vec::from_iter(run.trials().iter().filter(|trial| trial.is_search));
        // The order in which jobs end must not change what is learnt.
        let turn = turns(manifest, tuning);
        searched.sort_by_key(|it| (it.record.repeat, turn.get(&it.test), &it.record.solver));
        let block_of = |trial: &Trial| (trial.test, trial.record.repeat);
        let groups = Vec::from_iter(searched.chunk_by(|one, next| block_of(one) == block_of(next)));
        // If the judge can score a test, a setting that it cannot score there is as useless as one that
        // fails. A scorer may print NaN for it, for example.
        let is_ok = |trial: &&&Trial| trial.record.valid_score().is_some();
        let scored: HashSet<usize> = searched.iter().filter(is_ok).map(|it| it.test).collect();
        let result = |attempts: &[&Trial]| {
            // A resumed tuning tries a job with a judge error again.
            let Trial { test, setting, record, .. } = attempts.last()?;
            let counts = record.is_final() || scored.contains(test);
            counts.then_some((point_of(solver, setting)?, record.valid_score()))
        };
        let is_same_job = |one: &&Trial, next: &&Trial| one.record.solver == next.record.solver;
        let scores = groups.iter().map(|group| Scores {
            test: group[0].test,
            trials: group.chunk_by(is_same_job).filter_map(result).collect(),
        });
        let used = groups.iter().map(|group| block_of(group[0])).collect();
        Self { jobs: run.trials().len(), blocks: blocks(scores.collect(), &manifest.rules), used }
    }

    pub(super) fn trials(&self) -> impl Iterator<Item = &(Point, Option<f64>)> {
        self.blocks.iter().flat_map(|block| &block.trials)
    }
}

/// `None` if a value lies outside its range.
pub(super) fn point_of(solver: &OpenSolver, setting: &[String]) -> Option<Point> {
    solver.ranges.iter().zip(setting).map(|(range, value)| range.position(value)).collect()
}

/// Converts scores to gains, where 0.01 is about 1 % of a test's score. If all scores are positive, a
/// gain is a logarithm. Otherwise it is the score divided by the test's typical score.
fn blocks(all: Vec<Scores>, rules: &Rules) -> Vec<TrialBlock> {
    let mut by_test: HashMap<usize, Vec<f64>> = HashMap::new();
    for Scores { test, trials } in &all {
        by_test
            .entry(*test)
            .or_default()
            .extend(trials.iter().filter_map(|trial| trial.1).map(Score::approximate));
    }
    let is_positive = by_test.values().flatten().all(|&score| score > 0.0);
    let sizes: HashMap<usize, f64> =
        by_test.into_iter().map(|(test, scores)| (test, typical_size(scores))).collect();
    let mean_size = all.iter().map(|scores| sizes[&scores.test] / all.len() as f64).sum::<f64>();
    let sign = rules.goal.merit(Score::from(1_u64)).approximate();
    let block = |Scores { test, trials }| {
        let size = sizes[&test];
        let gain = |score: Score| {
            sign * if is_positive {
                (score.approximate() / size).ln()
            } else {
                score.approximate() / size
            }
        };
        let trials = trials
            .into_iter()
            .map(|(point, score)| (point, score.map(gain).filter(|gain| gain.is_finite())));
        // In a sum of scores, a large test counts for more.
        TrialBlock {
            trials: trials.collect(),
            weight: if rules.points == PointsRule::Sum { size / mean_size } else { 1.0 },
        }
    };
    all.into_iter().map(block).collect()
}

/// The median absolute value of the non-zero scores.
fn typical_size(scores: Vec<f64>) -> f64 {
    let mut sizes = Vec::from_iter(scores.into_iter().map(f64::abs).filter(|&size| size > 0.0));
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(1.0)
}
