//! The comparison in a tuning's last round.

use harness::job::{Job, Record};
use harness::judge::{PointsRule, Score};
use harness::solvers::Solver;
use harness::store::Run;
use serde::Serialize;

use crate::model::paired::lead;
use crate::model::points::Scoring;
use crate::model::statistics::{Decision, confidence_interval, mean};

/// The winner's gain over another setting, in per cent of the larger score. A failure loses 100.
#[derive(Serialize)]
pub struct Gain {
    pub percent: f64,
    pub interval_low: Option<f64>,
    pub interval_high: Option<f64>,
    pub tests: usize,
    /// Whether the search never used these tests. Otherwise only the seeds were new.
    pub held_back: bool,
    pub decision: Decision,
}

/// `None` unless the last round has compared the winner with `other`.
pub(super) fn gain_over(other: &Solver, run: &Run) -> Option<Gain> {
    let manifest = run.manifest();
    let other =
        manifest.solvers.iter().position(|it| it.name == other.name).filter(|&it| it > 0)?;
    let tests = manifest.compared_tests();
    let held_back =
        !run.trials().iter().any(|it| it.is_search && tests.binary_search(&it.test).is_ok());
    let scoring = Scoring::new(manifest.rules.goal, PointsRule::Ratio, []);
    let mut differences = Vec::new();
    for &test in &tests {
        let score = |solver, repeat| {
            run.record(Job { test, solver, repeat })
                .filter(|it| it.is_final())
                .map(Record::valid_score)
        };
        // A program that ignores its seed repeats the same pair of scores, which adds no evidence.
        let pairs = Vec::from_iter(
            (1..=manifest.repeats)
                .filter_map(|repeat| Some([score(0, repeat)?, score(other, repeat)?])),
        );
        let is_constant = pairs.iter().all(|pair| *pair == pairs[0]);
        let own = pairs.iter().filter_map(|&pair| percent_ahead(&scoring, pair));
        if held_back || is_constant {
            differences.extend(mean(own))
        } else {
            differences.extend(own)
        }
    }
    let interval = confidence_interval(&differences);
    let decision = match interval {
        Some([low, _]) if low > 0.0 => Decision::Better,
        Some([_, high]) if high < 0.0 => Decision::Worse,
        _ => Decision::Undecided,
    };
    let [interval_low, interval_high] = [0, 1].map(|end| interval.map(|interval| interval[end]));
    Some(Gain {
        percent: mean(differences.into_iter())?,
        interval_low,
        interval_high,
        tests: tests.len(),
        held_back,
        decision,
    })
}

/// The difference in points under the rule `ratio`. Negative scores have no meaningful ratio, so their
/// difference is taken as a percentage of the larger absolute value.
fn percent_ahead(scoring: &Scoring, pair: [Option<Score>; 2]) -> Option<f64> {
    match pair {
        [Some(ours), Some(theirs)] if ours.min(theirs) < Score::ZERO => {
            let size = ours.approximate().abs().max(theirs.approximate().abs());
            Some(100.0 * (scoring.goal.merit(ours - theirs).approximate() / size).clamp(-1.0, 1.0))
        }
        [ours, theirs] => lead(scoring, [&[ours], &[theirs]]),
    }
}
