//! Wilcoxon's signed-rank test.

use std::f64::consts::SQRT_2;
use std::iter;

use statrs::function::erf::erfc;

/// Up to this many non-zero differences the p-value is exact. SciPy uses the same limit.
const MAX_EXACT: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SignedRank {
    /// Two-sided: the probability of rank sums at least this unequal, if the signs are random.
    pub p_value: f64,
    /// Whether the positive differences have the larger rank sum.
    pub leans_positive: bool,
}

/// Zeros are dropped, and differences of equal size share their mean rank. Sizes that differ by at most
/// `tolerance` are equal, because rounding errors would otherwise rank all the wins above all the losses.
pub(crate) fn signed_rank(differences: &[f64], tolerance: f64) -> SignedRank {
    let mut sorted: Vec<f64> = differences.iter().copied().filter(|&value| value != 0.0).collect();
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that shared ranks are integers too.
    let mut ranks: Vec<usize> = Vec::with_capacity(sorted.len());
    for tied in sorted.chunk_by(|a, b| a.abs() == b.abs() || b.abs() - a.abs() <= tolerance) {
        ranks.extend(iter::repeat_n(2 * ranks.len() + tied.len() + 1, tied.len()));
    }
    let positive: usize =
        ranks.iter().zip(&sorted).filter(|&(_, &value)| value > 0.0).map(|(rank, _)| rank).sum();
    let negative = ranks.iter().sum::<usize>() - positive;
    let tail = if ranks.len() <= MAX_EXACT { exact_tail } else { normal_tail };
    let p_value = (2.0 * tail(&ranks, positive.min(negative))).min(1.0);
    SignedRank { p_value, leans_positive: positive > negative }
}

/// The probability that a random subset of `ranks` sums to at most `sum`.
fn exact_tail(ranks: &[usize], sum: usize) -> f64 {
    let mut subsets = vec![0_u64; sum + 1];
    subsets[0] = 1;
    for &rank in ranks {
        for total in (rank..=sum).rev() {
            subsets[total] += subsets[total - rank];
        }
    }
    subsets.iter().sum::<u64>() as f64 / (1_u64 << ranks.len()) as f64
}

/// The normal approximation of [`exact_tail`]. Computing the variance from the ranks corrects for ties.
fn normal_tail(ranks: &[usize], sum: usize) -> f64 {
    let mean = ranks.iter().sum::<usize>() as f64 / 2.0;
    let variance = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>() / 4.0;
    erfc((mean - sum as f64) / variance.sqrt() / SQRT_2) / 2.0
}

#[cfg(test)]
mod tests {
    use crate::model::statistics::samples::*;

    fn signed_rank(differences: &[f64]) -> super::SignedRank {
        super::signed_rank(differences, 0.0)
    }

    /// `scipy.stats.wilcoxon(values, method="exact")`
    #[test]
    fn small_samples_agree_with_scipy() {
        assert_eq!(signed_rank(&DISTINCT).p_value, 0.037109375);
        let fifty = (0..50).map(|i| f64::from(i * 37 % 101 - 42) + f64::from(i) / 1000.0);
        assert_close(signed_rank(&fifty.collect::<Vec<_>>()).p_value, 0.07556206690378708);
    }

    /// `method=PermutationMethod(n_resamples=inf)`, without the zeros
    #[test]
    fn small_samples_with_ties_and_zeros_agree_with_scipy() {
        assert_eq!(signed_rank(&TIED).p_value, 0.0234375);
    }

    /// `method="asymptotic"`
    #[test]
    fn large_samples_agree_with_scipy() {
        assert_close(signed_rank(&cycling(120)).p_value, 0.0010459424481291002);
        let all_wins: Vec<f64> = (1..=200).map(f64::from).collect();
        assert_close(signed_rank(&all_wins).p_value, 1.4361464127613523e-34);
    }

    #[test]
    fn swapping_the_sides_changes_only_the_direction() {
        let (forth, back) = (signed_rank(&TIED), signed_rank(&TIED.map(|value| -value)));
        assert_eq!(forth.p_value, back.p_value);
        assert!(forth.leans_positive && !back.leans_positive);
    }

    #[test]
    fn no_evidence_gives_one() {
        for differences in [&[][..], &[0.0; 80], &[3.0], &[2.0, -2.0]] {
            assert_eq!(signed_rank(differences).p_value, 1.0);
        }
    }
}
