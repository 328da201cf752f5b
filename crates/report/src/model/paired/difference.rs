//! By how many points one solver is ahead of another on one test.

use harness::judge::Score;

use crate::model::grid::TestResult;
use crate::model::points::{Points, Rival, Rivals, Scoring};

/// With the points that the two have among all the solvers.
pub(super) fn difference(scoring: &Scoring, sides: [&TestResult; 2]) -> Option<f64> {
    let between = || between(scoring, sides.map(|side| (side.points, side.steady_score())));
    sides.iter().all(|side| side.has_finished()).then(between)
}

/// With the points that the two would have alone, from the scores of their repeats. So it does not
/// change when another solver's result comes in.
pub(crate) fn lead(scoring: &Scoring, sides: [&[Option<Score>]; 2]) -> Option<f64> {
    let scoring = Scoring::new(scoring.goal, scoring.rule, sides.concat().into_iter().flatten());
    let rivals = Rivals::new(scoring.goal, &sides.map(|repeats| Rival::new(scoring.goal, repeats)));
    let steady = |repeats: &[Option<Score>]| {
        repeats[0].filter(|_| repeats.iter().all(|one| *one == repeats[0]))
    };
    let between = || {
        between(&scoring, sides.map(|repeats| (scoring.points(repeats, &rivals), steady(repeats))))
    };
    sides.iter().all(|repeats| !repeats.is_empty()).then(between)
}

/// From each side's points, and its score if every repeat has that one. Infinite if only one side
/// has points: a rank test needs no more than that it is the largest.
fn between(scoring: &Scoring, [ours, theirs]: [(Option<Points>, Option<Score>); 2]) -> f64 {
    match (ours.0, theirs.0) {
        (Some(Points::Share(our)), Some(Points::Share(their))) => match ours.1.zip(theirs.1) {
            Some(scores) if our == their => scoring.lead_under_rounding(our, scores.into()),
            _ => our - their,
        },
        (Some(Points::Sum(our)), Some(Points::Sum(their))) => {
            scoring.goal.merit(our - their).approximate()
        }
        (None, None) => 0.0,
        (None, _) => f64::NEG_INFINITY,
        (Some(_), _) => f64::INFINITY,
    }
}
