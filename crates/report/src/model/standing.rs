//! Compares single scores with the best scores ever stored. This serves the live rows of a run, and the
//! choice of the tests with the largest losses.

use std::collections::HashMap;
use std::slice;

use harness::judge::{PointsRule, Rules, Score};
use harness::solvers::Solver;
use harness::store::{Bests, Run, StoreError};
use util::hash::ContentHash;

use super::grid::Comparison;
use super::points::{FULL, Rival, Rivals, Scoring};
use super::statistics::mean;

/// The points out of 100 for `score` when the best score is `best`. A failure has no score. The rules
/// `rank` and `sum` do not measure the distance between two scores, so `ratio` replaces them here.
pub(crate) fn points_against(rules: &Rules, score: Option<Score>, best: Option<Score>) -> f64 {
    let is_squared = rules.points == PointsRule::Squared;
    let rule = if is_squared { PointsRule::Squared } else { PointsRule::Ratio };
    let rivals = [score, best.or(score)].map(|score| Rival::new(rules.goal, &[score]));
    let scoring = Scoring::new(rules.goal, rule, []);
    let points = scoring.points(&[score], &Rivals::new(rules.goal, &rivals));
    points.and_then(|points| points.share()).unwrap_or(0.0)
}

/// The mean points that the jobs of `run` lost, for each test that has a finished job. If `run` has
/// solvers of the same families as `solvers`, only their jobs count.
pub fn losses(
    run: &Run,
    solvers: &[Solver],
    bests: &Bests,
) -> Result<HashMap<ContentHash, f64>, StoreError> {
    let comparison = Comparison::without_points(slice::from_ref(run), None);
    let is_asked = |own: &Solver| solvers.iter().any(|solver| solver.family == own.family);
    let asked = Vec::from_iter(run.manifest().solvers.iter().map(is_asked));
    let mut losses = HashMap::new();
    for row in comparison.rows.iter().filter(|row| row.test.unreadable.is_none()) {
        let own = row.results.iter().flat_map(|result| result.repeats()).flatten();
        let stored = bests.get(&row.test.hash)?.map(|best| best.score);
        let best = comparison.rules.goal.best(own.chain(stored));
        let counted =
            row.results.iter().zip(&asked).filter(|&(_, &is)| is || !asked.contains(&true));
        let scores = counted.flat_map(|(result, _)| result.repeats());
        let lost = scores.map(|score| FULL - points_against(comparison.rules, score, best));
        losses.extend(mean(Vec::from_iter(lost).into_iter()).map(|loss| (row.test.hash, loss)));
    }
    Ok(losses)
}

/// Running means over the jobs so far. A new best score lowers the points of the earlier jobs on its test.
pub struct Standings {
    rules: Rules,
    bests: Bests,
    tests: HashMap<ContentHash, TestStanding>,
    /// In the order of the solvers.
    pub totals: Vec<RunningTotal>,
}

struct TestStanding {
    best: Option<Score>,
    /// Whether an earlier run had a score. If not, a new best score is not worth reporting.
    had_best: bool,
    /// The valid scores so far, each with its solver.
    scores: Vec<(usize, Score)>,
}

#[derive(Clone, Copy, Default)]
pub struct RunningTotal {
    jobs: usize,
    valid: usize,
    /// Whether any of the scores could be compared with another solver or another run.
    has_rival: bool,
    points: f64,
    score: f64,
}

/// A job's points at the time when it ended.
pub struct Placing {
    /// Absent if there is nothing to compare the score with.
    pub points: Option<f64>,
    /// The previous best score, if the job beat it.
    pub beaten: Option<Score>,
}

impl Standings {
    pub fn new(run: &Run, bests: Bests) -> Self {
        let totals = vec![RunningTotal::default(); run.manifest().solvers.len()];
        Self { rules: run.manifest().rules.clone(), bests, tests: HashMap::new(), totals }
    }

    pub fn add(&mut self, test: ContentHash, solver: usize, score: Option<Score>) -> Placing {
        self.totals[solver].jobs += 1;
        let Some(score) = score else { return Placing { points: Some(0.0), beaten: None } };
        let standing = self.tests.entry(test).or_insert_with(|| {
            let best = self.bests.get(&test).ok().flatten().map(|best| best.score);
            TestStanding { best, had_best: best.is_some(), scores: Vec::with_capacity(1) }
        });
        let points = |score, best| points_against(&self.rules, Some(score), best);
        let (before, mut beaten) = (standing.best, None);
        if self.rules.goal.beats(score, before) {
            (standing.best, beaten) = (Some(score), before.filter(|_| standing.had_best));
            for &(other, theirs) in &standing.scores {
                self.totals[other].points += points(theirs, standing.best) - points(theirs, before);
            }
        }
        standing.scores.push((solver, score));
        let has_rival = standing.had_best || self.totals.len() > 1;
        let (total, points) = (&mut self.totals[solver], points(score, standing.best));
        total.has_rival |= has_rival;
        total.valid += 1;
        total.points += points;
        total.score += score.approximate();
        Placing { points: has_rival.then_some(points), beaten }
    }
}

impl RunningTotal {
    /// A failure counts as 0.
    pub fn mean_points(&self) -> Option<f64> {
        (self.has_rival || (self.jobs > 0 && self.valid == 0))
            .then(|| self.points / self.jobs as f64)
    }

    /// The mean of the valid scores.
    pub fn mean_score(&self) -> Option<f64> {
        (self.valid > 0).then(|| self.score / self.valid as f64)
    }
}

#[cfg(test)]
mod tests {
    use harness::judge::Goal;
    use harness::store::Store;

    use super::*;
    use crate::fixtures;

    fn without_bests(run: &Run) -> Bests {
        Bests::of(&Store::at("no such store".as_ref()), &run.manifest().rules)
    }

    #[test]
    fn a_better_score_lowers_the_running_mean_of_those_before_it() {
        let run = fixtures::custom("a", Goal::Min, PointsRule::Sum, &[("p", "1"), ("q", "1")]);
        let (mut standings, test) =
            (Standings::new(&run, without_bests(&run)), ContentHash::of(b""));
        let jobs = [(0, Some(40_u64)), (1, Some(10)), (1, None), (1, Some(20))];
        let points =
            jobs.map(|(solver, score)| standings.add(test, solver, score.map(Score::from)).points);
        assert_eq!(points, [100.0, 100.0, 0.0, 50.0].map(Some));
        let means = standings.totals.iter().map(|it| it.mean_points().zip(it.mean_score()));
        assert_eq!(Vec::from_iter(means), [Some((25.0, 40.0)), Some((50.0, 15.0))]);
    }

    #[test]
    fn a_solver_has_no_points_against_itself() {
        let run = fixtures::custom("a", Goal::Max, PointsRule::Ratio, &[("p", "1")]);
        let mut standings = Standings::new(&run, without_bests(&run));
        let placing = standings.add(ContentHash::of(b""), 0, Some(Score::from(4_u64)));
        assert_eq!([placing.points, standings.totals[0].mean_points()], [None; 2]);
    }

    #[test]
    fn only_the_solvers_that_are_to_run_count_towards_a_loss() {
        let results = [("p", "50 10 crash -"), ("q", "100 5 1 -")];
        let run = fixtures::custom("a", Goal::Max, PointsRule::Rank, &results);
        let lost = |solvers| {
            let losses = losses(&run, solvers, &without_bests(&run)).unwrap();
            Vec::from_iter((0..4).map(|test| losses.get(&fixtures::test(test).hash).copied()))
        };
        assert_eq!(lost(&run.manifest().solvers[..1]), [Some(50.0), Some(0.0), Some(100.0), None]);
        assert_eq!(lost(&[]), [Some(25.0), Some(25.0), Some(50.0), None]);
    }
}
