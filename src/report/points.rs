//! The contest's formula, and the distance from a bound.

use crate::problem::Score;

/// What the best score of a test earns. Over several tests, points are the mean.
pub(super) const FULL: f64 = 100.0;

/// The mean of `((score + 1) / (reference + 1))² × 100` over the repeats of a job, where a failed
/// repeat is `None` and earns nothing.
///
/// The sum is exact, so neither the order nor the number of equal repeats can break a tie.
pub(super) fn points(scores: &[Option<Score>], reference: Score) -> f64 {
    let square = |score: Score| (u128::from(score) + 1).saturating_pow(2);
    let sum = scores.iter().flatten().map(|&score| square(score)).fold(0, u128::saturating_add);
    let count = scores.len().max(1) as u128;
    let mean = (sum / count) as f64 + (sum % count) as f64 / count as f64;
    mean / square(reference) as f64 * FULL
}

/// The mean of some tests' points, which is [`FULL`] only if each of them is.
pub(super) fn mean_points(points: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let mean = mean(points.clone())?;
    let is_perfect = points.into_iter().all(|points| points >= FULL);
    Some(if is_perfect { FULL } else { mean.min(FULL.next_down()) })
}

/// How far `score` is under `bound`, as a percentage of the bound.
pub(super) fn gap(score: f64, bound: Score) -> f64 {
    (bound as f64 - score) / bound.max(1) as f64 * 100.0
}

/// The arithmetic mean, if there are any values.
pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_usize), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

#[cfg(test)]
mod tests {
    use std::iter;

    use super::*;

    #[test]
    fn points_follow_the_statement() {
        assert_eq!(points(&[Some(49)], 99), 25.0);
        assert_eq!(points(&[Some(0)], 0), 100.0);
        assert_eq!(points(&[None], 0), 0.0);
        assert_eq!(points(&[Some(99), None], 99), 50.0);
    }

    #[test]
    fn equal_repeats_tie_with_a_single_job() {
        for score in [7, 123_456_789_012, 999_999_999_999_937] {
            assert_eq!(points(&[Some(score); 7], score + 5), points(&[Some(score)], score + 5));
        }
    }

    #[test]
    fn one_unit_lost_among_many_tests_is_not_a_perfect_score() {
        let near_miss = points(&[Some(99_999_999_999_999)], 100_000_000_000_000);
        assert!(mean_points(iter::repeat_n(FULL, 100_000).chain([near_miss])).unwrap() < FULL);
        assert_eq!(mean_points(iter::repeat_n(FULL, 3)), Some(FULL));
        assert_eq!(mean_points(iter::empty()), None);
    }

    #[test]
    fn a_bound_of_zero_leaves_no_gap() {
        assert_eq!(gap(0.0, 0), 0.0);
        assert_eq!(gap(75.0, 100), 25.0);
    }
}
