//! Is it better than the baseline, is that luck, and on which tests?

mod comparison;
mod verdict;

pub(crate) use comparison::PairedComparison;
pub(super) use verdict::regression;

use super::baseline::Baseline;
use super::error::CompareError;
use super::grid::Comparison;
use super::statistics::holm;

/// Every other solver against its baseline, in the order of the leaderboard.
pub(super) fn against(
    comparison: &Comparison,
    baseline: &Baseline,
) -> Result<Vec<PairedComparison>, CompareError> {
    let tests = comparison.distinct_tests();
    let compare = |pair| PairedComparison::new(comparison, &tests, pair);
    let mut pairs = Vec::from_iter(baseline.pairs(comparison).into_iter().map(compare));
    if pairs.is_empty() {
        return Err(CompareError::OnlyBaseline);
    }
    let corrected = holm(&Vec::from_iter(pairs.iter().map(|pair| pair.p_value)));
    for (pair, corrected) in pairs.iter_mut().zip(corrected) {
        pair.p_corrected = corrected;
        pair.verdict = verdict::sentence(pair, comparison.scoring.rule);
    }
    Ok(pairs)
}
