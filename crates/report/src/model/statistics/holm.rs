//! The Holm-Bonferroni correction for multiple comparisons.

/// The adjusted p-values, in the same order. Comparing them with a significance level keeps the
/// probability of any false positive below that level.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut ascending: Vec<usize> = (0..p_values.len()).collect();
    ascending.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut floor) = (vec![0.0; p_values.len()], 0.0_f64);
    for (smaller, &index) in ascending.iter().enumerate() {
        floor = floor.max(p_values[index] * (p_values.len() - smaller) as f64).min(1.0);
        corrected[index] = floor;
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::holm;

    #[test]
    fn the_smallest_is_raised_most_and_the_order_is_kept() {
        assert_eq!(holm(&[0.15625, 0.03125, 0.125, 0.75]), [0.375, 0.125, 0.375, 0.75]);
        assert_eq!(holm(&[0.75, 0.625]), [1.0, 1.0]);
        assert_eq!(holm(&[0.25]), [0.25]);
    }
}
