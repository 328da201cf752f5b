//! One test, with the result of each solver.

use harness::judge::{Goal, Score};
use harness::suite::Test;

use super::result::TestResult;
use crate::model::points::{self, RatioFault, Rival, Rivals, Scoring};
use crate::model::selection::{Described, Reading};

/// A row of the grid.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    /// The test as the first run describes it.
    pub test: &'a Test,
    /// The lowest bound that any of the runs proved.
    pub bound: Option<Score>,
    /// In the order of the solvers.
    pub results: Vec<TestResult<'a>>,
    /// The top score of any single job in the row.
    best: Option<Score>,
    /// The score that earns full points.
    pub reference: Option<Score>,
    /// The best valid score among the rivals. Unlike `reference`, it is absent if they all failed.
    pub best_known: Option<Score>,
    pub ratio_fault: Option<RatioFault>,
}

impl<'a> Row<'a> {
    /// The row has no points until [`Self::award`] is called.
    pub(super) fn new(test: &'a Test, bound: Option<Score>, results: Vec<TestResult<'a>>) -> Self {
        Self {
            test,
            bound,
            results,
            best: None,
            reference: None,
            best_known: None,
            ratio_fault: None,
        }
    }

    /// Whether some job met the bound, so that nothing can score more.
    pub(crate) fn is_proved(&self) -> bool {
        self.bound.is_some() && self.best == self.bound
    }

    pub(crate) fn exceeds_bound(&self) -> bool {
        self.bound.is_some() && self.best > self.bound
    }

    /// A rival for each solver that has finished the test.
    pub(crate) fn rivals(&self, goal: Goal) -> impl Iterator<Item = Rival> {
        let finished = self.results.iter().filter(|result| result.has_finished());
        finished.map(move |result| Rival::new(goal, &result.repeats()))
    }

    /// Computes the points. The score `outside` counts as one more rival if it beats the row's top
    /// score.
    pub(crate) fn award(&mut self, scoring: &Scoring, outside: Option<Score>) {
        let goal = scoring.goal;
        let outside = outside.filter(|&outside| goal.beats(outside, self.own_best(goal)));
        let outsider = outside.map(|outside| Rival::new(goal, &[Some(outside)]));
        let rivals = Vec::from_iter(self.rivals(goal).chain(outsider));
        self.award_among(scoring, &Rivals::new(goal, &rivals));
    }

    /// Computes the points against `rivals`, which must include the row's own results.
    pub(crate) fn award_among(&mut self, scoring: &Scoring, rivals: &Rivals) {
        self.best = self.own_best(scoring.goal);
        self.reference = rivals.best.or(scoring.failure_score);
        self.best_known = rivals.best;
        self.ratio_fault = scoring.ratio_fault(rivals);
        for result in self.results.iter_mut().filter(|result| result.has_finished()) {
            let repeats = result.repeats();
            result.score = scoring.mean_score(&repeats);
            result.points = scoring.points(&repeats, rivals);
            let gap = |bound| result.valid_score().map_or(100.0, |mean| points::gap(mean, bound));
            result.gap = self.bound.map(gap);
            result.is_optimal = self.bound.is_some() && result.constant_score() == self.bound;
        }
        self.mark_bests(scoring.goal);
    }

    /// Leaves a result marked as the best only if it reaches the `stored` best score. It is no longer the
    /// only one if a solver outside the row has that score.
    pub(crate) fn require(&mut self, goal: Goal, stored: Score, is_from_outside: bool) {
        for result in &mut self.results {
            let score = result.valid_score();
            result.is_best &= !goal.beats(stored, score);
            result.is_unique_best &= result.is_best && !(is_from_outside && score == Some(stored));
        }
    }

    fn own_best(&self, goal: Goal) -> Option<Score> {
        goal.best(self.results.iter().filter_map(|result| result.best(goal)))
    }

    fn mark_bests(&mut self, goal: Goal) {
        let best = goal.best(self.results.iter().filter_map(TestResult::valid_score));
        let is_best = |result: &TestResult| best.is_some() && result.valid_score() == best;
        let holders = self.results.iter().filter(|result| is_best(result)).count();
        for result in &mut self.results {
            result.is_best = is_best(result);
            result.is_unique_best = result.is_best && holders == 1;
        }
    }
}

impl Described for Row<'_> {
    fn test(&self) -> &Test {
        self.test
    }

    /// Over all the solvers.
    fn metric(&self, name: &str) -> Option<Reading> {
        Reading::of_metric(self.results.iter().flat_map(|result| result.metric_values(name)))
    }
}
