//! Converts the gains of a tuning's model to changes in the score.

use harness::judge::{Goal, PointsRule, Score};
use harness::solvers::OpenSolver;
use harness::store::{Run, Trial};

/// Keeps the exponential of a wild estimate finite.
const MAX_LOGARITHM: f64 = 200.0;

/// How the gains of one tuning relate to its scores. A gain is positive if the score is better, whatever
/// the goal is. It follows `blocks` in the tune crate's `history.rs`.
#[derive(Clone, Copy)]
pub(crate) struct GainScale {
    pub goal: Goal,
    /// If so, a gain is 100 times the logarithm of a ratio of scores. Otherwise it is a difference, as a
    /// percentage of the test's typical score.
    pub are_scores_positive: bool,
    /// Whether a test with large scores counts for more.
    pub is_weighted: bool,
}

impl GainScale {
    pub(crate) fn of(run: &Run, solver: &OpenSolver) -> Self {
        let is_modelled = |trial: &&Trial| {
            let mut values = solver.ranges.iter().zip(&trial.setting);
            trial.is_search && values.all(|(range, value)| range.position(value).is_some())
        };
        let modelled = run.trials().iter().filter(is_modelled);
        let mut scores = modelled.filter_map(|trial| trial.record.valid_score());
        let rules = &run.manifest().rules;
        Self {
            goal: rules.goal,
            are_scores_positive: scores.all(|score| score > Score::ZERO),
            is_weighted: rules.points == PointsRule::Sum,
        }
    }

    /// By how many per cent the score rises. The result is negative if the score falls.
    pub(crate) fn change(self, gain: f64) -> f64 {
        let rise = if self.goal == Goal::Max { gain } else { -gain };
        if self.are_scores_positive {
            100.0 * (rise / 100.0).min(MAX_LOGARITHM).exp_m1()
        } else {
            rise
        }
    }

    /// The loss for a negative `gain`, in per cent of the larger of the two scores. A failure would be 100.
    pub(crate) fn loss(self, gain: f64) -> f64 {
        let gain = gain.min(0.0);
        if self.are_scores_positive { -100.0 * (gain / 100.0).exp_m1() } else { -gain }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::figures::percent;

    #[test]
    fn a_change_has_the_sign_and_the_size_of_the_change_in_the_score() {
        let shown = |goal, are_scores_positive, gain| {
            percent(GainScale { goal, are_scores_positive, is_weighted: false }.change(gain), 1)
        };
        let doubling = 100.0 * 2_f64.ln();
        assert_eq!(shown(Goal::Min, true, -doubling), "+100.0 %");
        assert_eq!(shown(Goal::Max, true, -doubling), "-50.0 %");
        assert_eq!(shown(Goal::Min, false, -30.0), "+30.0 %");
        assert_eq!(shown(Goal::Max, false, -130.0), "-130.0 %");
        assert_eq!(shown(Goal::Max, true, -0.01), "0 %");
        let scale = GainScale { goal: Goal::Max, are_scores_positive: true, is_weighted: false };
        assert!((scale.loss(-2.0 * doubling) - 75.0).abs() < 1e-9);
        assert!(!shown(Goal::Min, true, -1e9).contains("inf"));
    }
}
