//! By how many points one solver is ahead of another on one test.

use harness::judge::Score;

use crate::model::grid::TestResult;
use crate::model::points::{Points, Rival, Rivals, Scoring};

/// More than the rounding error of a difference between two shares.
const SHARE_ERROR: f64 = 2e-13;

/// How much of the [`difference`] between `sides` may be a rounding error.
pub(super) fn rounding_error(sides: [&TestResult; 2]) -> f64 {
    error_between(sides.map(|side| side.points))
}

/// Uses the points that the two sides have among all the solvers.
pub(super) fn difference(scoring: &Scoring, sides: [&TestResult; 2]) -> Option<f64> {
    let between = || between(scoring, sides.map(|side| (side.points, side.constant_score())));
    sides.iter().all(|side| side.has_finished()).then(between)
}

/// Uses the points that the two sides would have with no other solver, computed from the scores of their
/// repeats. The result therefore does not change when another solver's job ends.
pub(crate) fn lead(scoring: &Scoring, sides: [&[Option<Score>]; 2]) -> Option<f64> {
    let scoring = Scoring::new(scoring.goal, scoring.rule, sides.concat().into_iter().flatten());
    let rivals = Rivals::new(scoring.goal, &sides.map(|repeats| Rival::new(scoring.goal, repeats)));
    let constant = |repeats: &[Option<Score>]| {
        repeats[0].filter(|_| repeats.iter().all(|one| *one == repeats[0]))
    };
    let between = || {
        between(
            &scoring,
            sides.map(|repeats| (scoring.points(repeats, &rivals), constant(repeats))),
        )
    };
    sides.iter().all(|repeats| !repeats.is_empty()).then(between)
}

/// Each side gives its points, and its score if all its repeats agree. The result is infinite if only
/// one side has points: a rank test only needs to know that this difference is the largest.
fn between(scoring: &Scoring, [ours, theirs]: [(Option<Points>, Option<Score>); 2]) -> f64 {
    let difference = match (ours.0, theirs.0) {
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
    };
    // Means over different repeats can be equal, and still round differently.
    let is_exact = ours.1.is_some() && theirs.1.is_some();
    if is_exact || difference.abs() > error_between([ours.0, theirs.0]) { difference } else { 0.0 }
}

fn error_between(points: [Option<Points>; 2]) -> f64 {
    let error = |points| match points {
        Points::Sum(sum) if sum.as_integer().is_some() => 0.0,
        Points::Sum(sum) => 4.0 * f64::EPSILON * sum.approximate().abs(),
        Points::Share(_) => SHARE_ERROR,
    };
    // Equal shares are not subtracted.
    let differing = points.into_iter().flatten().filter(|_| points[0] != points[1]);
    differing.map(error).fold(0.0, f64::max)
}
