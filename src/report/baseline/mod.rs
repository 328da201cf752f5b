//! Is it better than the baseline, is that luck, and on which tests?

mod choice;
mod duel;
mod verdict;

pub(crate) use choice::Baseline;
pub(super) use duel::Duel;
pub(super) use verdict::regression;

use super::comparison::Comparison;
use super::error::CompareError;
use super::statistics::holm;

/// Every other contender against its baseline, in the order of the leaderboard.
pub(super) fn duels(
    comparison: &Comparison,
    baseline: &Baseline,
) -> Result<Vec<Duel>, CompareError> {
    let pairs = baseline.pairs(comparison);
    if pairs.is_empty() {
        return Err(CompareError::OnlyBaseline);
    }
    let mut duels: Vec<Duel> = pairs.into_iter().map(|pair| Duel::new(comparison, pair)).collect();
    let corrected = holm(&duels.iter().map(|duel| duel.p_value).collect::<Vec<_>>());
    for (duel, corrected) in duels.iter_mut().zip(corrected) {
        duel.p_corrected = corrected;
        duel.verdict = verdict::sentence(duel);
    }
    Ok(duels)
}
