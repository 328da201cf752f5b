//! Paired comparisons: whether a solver is significantly better than its baseline, and on which tests.

mod comparison;
mod difference;
mod race;
mod verdict;

pub(crate) use comparison::PairedComparison;
pub(super) use difference::lead;
use harness::store::Run;
pub use race::Scoreboard;
pub(super) use verdict::regression;

use super::baseline::Baseline;
use super::error::CompareError;
use super::grid::Comparison;
use super::statistics::{Decision, holm};

/// Every other solver against its baseline, in the order of the leaderboard.
pub(super) fn against(
    comparison: &Comparison,
    baseline: &Baseline,
) -> Result<Vec<PairedComparison>, CompareError> {
    let sides = baseline.pairs(comparison);
    if sides.is_empty() {
        return Err(CompareError::OnlyBaseline);
    }
    Ok(between(comparison, &sides, comparison.race().is_some()))
}

/// The first solver of each of `sides` against the second. A race needs the test that `is_sequential`.
pub(super) fn between(
    comparison: &Comparison,
    sides: &[[usize; 2]],
    is_sequential: bool,
) -> Vec<PairedComparison> {
    let tests = comparison.distinct_tests();
    let mut pairs =
        Vec::from_iter(sides.iter().map(|&pair| PairedComparison::new(comparison, &tests, pair)));
    if is_sequential {
        for (pair, (_, test)) in
            pairs.iter_mut().zip(Scoreboard::of(comparison, sides, false).pairs)
        {
            (pair.p_value, pair.p_corrected) = (test.p_value, test.p_corrected());
            (pair.ranks_lean_positive, pair.decision) = (test.leans_positive, test.decision);
        }
    } else {
        let corrected = holm(&Vec::from_iter(pairs.iter().map(|pair| pair.p_value)));
        for (pair, corrected) in pairs.iter_mut().zip(corrected) {
            pair.p_corrected = corrected;
            pair.decision = Decision::of(
                corrected,
                pair.ranks_lean_positive,
                pair.mean_difference.unwrap_or(0.0),
            );
        }
    }
    let has_all_tests = |run: &Run| run.manifest().compared_tests().len() == comparison.rows.len();
    let has_all_tests = comparison.runs.iter().all(has_all_tests);
    for pair in &mut pairs {
        pair.verdict = verdict::sentence(pair, comparison.scoring.rule, has_all_tests);
    }
    pairs
}
