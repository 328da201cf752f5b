//! The mean and its confidence interval.

use statrs::distribution::{ContinuousCDF, StudentsT};

const CONFIDENCE: f64 = 0.95;

/// The arithmetic mean, if there are any values.
pub(crate) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_usize), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

/// The 95 % confidence interval for the mean, from Student's t distribution. `None` if there are fewer
/// than two values, or if their squares overflow.
pub(crate) fn confidence_interval(values: &[f64]) -> Option<[f64; 2]> {
    let (mean, count) = (mean(values.iter().copied())?, values.len() as f64);
    let student = StudentsT::new(0.0, 1.0, count - 1.0).ok()?;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let margin = student.inverse_cdf((1.0 + CONFIDENCE) / 2.0) * (variance / count).sqrt();
    margin.is_finite().then_some([mean - margin, mean + margin])
}

#[cfg(test)]
mod tests {
    use super::confidence_interval;
    use crate::model::statistics::samples::*;

    /// `scipy.stats.ttest_1samp(values, 0).confidence_interval()`
    #[test]
    fn intervals_agree_with_scipy() {
        for (values, low, high) in [
            (vec![1.0, 3.0], -10.706204736174694, 14.706204736174694),
            (DISTINCT.to_vec(), 0.25641191317654544, 2.6935880868234547),
            (TIED.to_vec(), 0.3027196891763293, 2.5544231679665277),
            (cycling(120), 0.43218455328028693, 1.5844821133863798),
            (cycling(100_000), 0.9804099367225698, 1.0196100632774303),
        ] {
            let interval = confidence_interval(&values).unwrap();
            assert_close(interval[0], low);
            assert_close(interval[1], high);
        }
    }

    #[test]
    fn one_value_has_no_interval_and_equal_values_a_point() {
        assert_eq!(confidence_interval(&[]), None);
        assert_eq!(confidence_interval(&[1.0]), None);
        assert_eq!(confidence_interval(&[1e300, -1e300]), None);
        assert_eq!(confidence_interval(&[0.0; 5]), Some([0.0, 0.0]));
    }
}
