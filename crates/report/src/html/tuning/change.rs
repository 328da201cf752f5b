//! Converts the gains of a tuning's model to changes in the score.

use harness::judge::{Goal, PointsRule, Score};
use harness::solvers::OpenSolver;
use harness::store::{Run, Trial};

/// Keeps the exponential of a wild estimate finite.
const MAX_LOGARITHM: f64 = 200.0;

/// How the gains of one tuning relate to its scores. A gain is positive if the score is better, whatever
/// the goal is. It follows `blocks` in the tune crate's `history.rs`.
#[derive(Clone, Copy)]
pub(super) struct GainScale {
    pub goal: Goal,
    /// If so, a gain is 100 times the logarithm of a ratio of scores. Otherwise it is a difference, as a
    /// percentage of the test's typical score.
    pub are_scores_positive: bool,
    /// Whether a test with large scores counts for more.
    pub is_weighted: bool,
}

impl GainScale {
    pub(super) fn of(run: &Run, solver: &OpenSolver) -> Self {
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
    pub(super) fn change(self, gain: f64) -> f64 {
        let rise = if self.goal == Goal::Max { gain } else { -gain };
        if self.are_scores_positive {
            100.0 * (rise / 100.0).min(MAX_LOGARITHM).exp_m1()
        } else {
            rise
        }
    }
}

/// A change with its sign and its unit.
pub(super) fn percent(change: f64, decimals: usize) -> String {
    let size = change.abs();
    let digits = if size < 1e5 { format!("{size:.decimals$}") } else { format!("{size:.1e}") };
    if digits.trim_matches(['0', '.']).is_empty() {
        return "0 %".to_owned();
    }
    format!("{}{digits} %", if change < 0.0 { '-' } else { '+' })
}

#[cfg(test)]
mod tests {
    use super::*;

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
        assert!(!shown(Goal::Min, true, -1e9).contains("inf"));
    }
}
