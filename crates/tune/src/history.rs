//! The results of a tuning's search, in blocks.

use std::collections::{BTreeMap, HashMap, HashSet};

use harness::judge::{PointsRule, Score};
use harness::solvers::{Setting, value_on};
use harness::store::{Manifest, Trial};

use super::optimizer::{Outcome, TrialBlock};
use super::space::{Point, Space};

/// The model is fitted to about this many results at most, so that a fit cannot delay Ctrl-C. A longer
/// search contributes its first results, which cover the ranges, and its latest.
const MAX_FITTED: usize = 20_000;
const FIRST_FITTED: usize = 2000;

pub(crate) struct SearchHistory<'a> {
    space: &'a Space<'a>,
    manifest: &'a Manifest,
    /// Each test's position in the order of the search.
    turns: HashMap<usize, usize>,
    /// By seed and turn, so that the order in which jobs end does not change what is learnt.
    blocks: BTreeMap<(u32, usize), Block>,
    /// The tests on which some job was `ok`.
    scored: HashSet<usize>,
    /// Whether some job with a setting from the ranges was `ok`.
    pub(crate) has_score: bool,
    /// The number of jobs, including those of last rounds and those with a judge error.
    pub(crate) jobs: usize,
    /// The number of jobs of the search that were not `ok`, without the judge errors.
    pub(crate) failed: usize,
    /// The number of jobs whose settings a resume has ruled out, with new ranges or conditions.
    pub(crate) excluded: usize,
}

/// The results on one test with one seed.
struct Block {
    test: usize,
    results: BTreeMap<Setting, JobResult>,
}

struct JobResult {
    point: Option<Point>,
    score: Option<Score>,
    is_judge_error: bool,
}

impl<'a> SearchHistory<'a> {
    /// `order` has the indices of the tests.
    pub(crate) fn new(space: &'a Space<'a>, manifest: &'a Manifest, order: &[usize]) -> Self {
        let (turns, (blocks, scored)) =
            (order.iter().copied().zip(0..).collect(), Default::default());
        Self {
            space,
            manifest,
            turns,
            blocks,
            scored,
            has_score: false,
            jobs: 0,
            failed: 0,
            excluded: 0,
        }
    }

    /// Replaces an earlier result of the same job. A resumed tuning tries a judge error again.
    pub(crate) fn add(&mut self, Trial { test, setting, is_search, record }: &Trial) {
        self.jobs += 1;
        let Some(&turn) = self.turns.get(test).filter(|_| *is_search) else { return };
        let (score, is_judge_error) = (record.valid_score(), !record.is_final());
        let result = JobResult { point: self.point(setting, *test), score, is_judge_error };
        self.failed += usize::from(score.is_none() && !is_judge_error);
        let is_current = self.space.solver.current.as_ref() == Some(setting);
        self.excluded += usize::from(result.point.is_none() && !is_current);
        self.has_score |= score.is_some() && result.point.is_some();
        self.scored.extend(score.map(|_| *test));
        let new_block = || Block { test: *test, results: BTreeMap::new() };
        let block = self.blocks.entry((record.repeat, turn)).or_insert_with(new_block);
        block.results.insert(setting.clone(), result);
    }

    /// The point that `setting`, which may have formulas, gives on `test`. See [`Space::point`].
    pub(crate) fn point(&self, setting: &[String], test: usize) -> Option<Point> {
        let (test, rules) = (&self.manifest.tests[test], &self.manifest.rules);
        let values = self.space.solver.parameters.iter().zip(setting);
        let values = values.map(|(name, value)| value_on(name, value, test, rules).ok());
        self.space.point(&values.collect::<Option<Setting>>()?)
    }

    /// The seed and the turn of each block, in order.
    pub(crate) fn used(&self) -> impl DoubleEndedIterator<Item = (u32, usize)> {
        self.blocks.keys().copied()
    }

    /// Converts scores to gains, where 0.01 is about 1 % of a test's score. If all scores are positive, a
    /// gain is a logarithm. Otherwise it is the score divided by the test's typical score.
    pub(crate) fn blocks(&self) -> Vec<TrialBlock<'_>> {
        let (fitted, rules) = (self.fitted(), &self.manifest.rules);
        let mut by_test: HashMap<usize, Vec<f64>> = HashMap::new();
        for Block { test, results } in &fitted {
            let scores = results.values().filter_map(|result| result.score);
            by_test.entry(*test).or_default().extend(scores.map(Score::approximate));
        }
        let is_positive = by_test.values().flatten().all(|&score| score > 0.0);
        let sizes: HashMap<usize, f64> =
            by_test.into_iter().map(|(test, scores)| (test, typical_size(scores))).collect();
        let mean_size = fitted.iter().map(|it| sizes[&it.test] / fitted.len() as f64).sum::<f64>();
        let sign = rules.goal.merit(Score::from(1_u64)).approximate();
        let mut blocks = Vec::new();
        for Block { test, results } in fitted {
            let gain = |score: Score| {
                let ratio = score.approximate() / sizes[test];
                Some(sign * if is_positive { ratio.ln() } else { ratio })
                    .filter(|it| it.is_finite())
            };
            // If the judge can score a test, a setting that it cannot score there is as useless as one
            // that fails. A scorer may print NaN for it, for example.
            let results =
                results.iter().filter(|it| !it.1.is_judge_error || self.scored.contains(test));
            let outcomes = results.map(|(setting, JobResult { point, score, .. })| Outcome {
                setting,
                point: point.as_deref(),
                gain: score.and_then(gain),
            });
            blocks.push(TrialBlock {
                test: *test,
                outcomes: outcomes.collect(),
                // In a sum of scores, a large test counts for more.
                weight: if rules.points == PointsRule::Sum { sizes[test] / mean_size } else { 1.0 },
            });
        }
        blocks
    }

    fn fitted(&self) -> Vec<&Block> {
        let (mut blocks, mut results) = (self.blocks.values(), 0);
        let mut fitted = Vec::new();
        while results < FIRST_FITTED
            && let Some(block) = blocks.next()
        {
            results += block.results.len();
            fitted.push(block);
        }
        let first = fitted.len();
        while results < MAX_FITTED
            && let Some(block) = blocks.next_back()
        {
            results += block.results.len();
            fitted.push(block);
        }
        fitted[first..].reverse();
        fitted
    }
}

/// The median absolute value of the non-zero scores.
fn typical_size(scores: Vec<f64>) -> f64 {
    let mut sizes = Vec::from_iter(scores.into_iter().map(f64::abs).filter(|&size| size > 0.0));
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(1.0)
}
